// Everyday blocks, many times quicker than micromark and with the same result. At anything else,
// such as HTML, a definition or a line that is not indented as far as its item, it gives up.
import type { BlockContent, List, ListItem, PhrasingContent, TableRow } from 'mdast';
import { parseInPieces } from './chunks.js';
import { parseQuickInline } from './quick-inline.js';

/** A line that may be something other than a paragraph's. */
const NOT_PROSE =
  /^(?:[\s>]|$|(?:#+|[-+*]|\d+[.)])(?:\s|$)|[-+=*_|:\s]+$|```|~~~|\$\$|%%|\\\[\s*$|<(?!https?:|u>\S)|\[(?![^\]]*\](?!:))|\[.*\]:)/;
const HEADING = /^(#{1,6}) +([^\s#](?:.*[^\s#])?) *$/;
const FENCE = /^```([\w+#-]*)$/;
const ITEM = /^( {0,3})(?:([-+*])|(\d{1,9})([.)])) {1,4}(?=\S)/;
const RULE = /^ *([-*_])(?: *\1){2,} *$/;
const MAX_NESTING = 8;

const isProse = (line: string) => !NOT_PROSE.test(line);

/** Whether a text is one paragraph wherever it stands, but for a checkbox at an item's start. */
export const isOneParagraph = (text: string) =>
  text.includes('\n') ? text.split('\n').every(isProse) : isProse(text);

/** Only a block whose own text is unusual is left to micromark. */
function parseInline(text: string, prefix = ''): PhrasingContent[] {
  const quick = /[ \t]/.test(text.at(-1) ?? '') ? undefined : parseQuickInline(text);
  const [block] = quick ? [] : parseInPieces(prefix + text, []);
  return quick ?? (block as { children: PhrasingContent[] }).children;
}

function parseRow(line: string): TableRow | undefined {
  if (!/^\|[^\\\t]+\|$/.test(line)) return undefined;
  const row: TableRow = { type: 'tableRow', children: [] };
  for (const cell of line.slice(1, -1).split('|')) {
    const text = cell.trim();
    const children = cell && !/[^\S ]/.test(cell) && parseQuickInline(text);
    if (!children) return undefined;
    row.children.push({ type: 'tableCell', children });
  }
  return row;
}

function parseTable([header = '', rule = '', ...body]: string[]): BlockContent | undefined {
  if (!/^\|(?: *:?-+:? *\|)+$/.test(rule)) return undefined;
  const align = Array.from(rule.matchAll(/(:?)-+(:?)/g), ([, left, right]) =>
    left ? (right ? 'center' : 'left') : right ? 'right' : null,
  );
  const children = [header, ...body].map(parseRow);
  const isWhole = children.every((row) => row !== undefined);
  if (!isWhole || children[0]?.children.length !== align.length) return undefined;
  return { type: 'table', align, children };
}

function parseItem(lines: string[], depth: number): ListItem | undefined {
  const [first = ''] = lines;
  const box = /^\[([ xX])\] /.exec(first)?.[1];
  const own = (lines[0] = box ? first.slice(4) : first);
  // What only looks like a checkbox is told apart by its position in the source.
  if ((box && !isProse(own)) || /^\\?\[(?:[\sxX]?\\?\]|\s*$|&)|^[&|]/.test(own)) return undefined;
  const parsed = parseBlocks(lines, depth + 1);
  return parsed && { type: 'listItem', checked: box ? box !== ' ' : null, ...parsed };
}

/** `spread` is whether there is a blank line between two of the blocks. */
function parseBlocks(lines: string[], depth: number) {
  if (depth > MAX_NESTING) return undefined;
  const children: BlockContent[] = [];
  let [at, spread] = [0, false];

  function takeWhile(isTaken: (line: string) => boolean) {
    const from = at;
    while (at < lines.length && isTaken(lines[at] ?? '')) at += 1;
    return lines.slice(from, at);
  }

  function parseList(first: RegExpExecArray) {
    const start = first[3] ? Number(first[3]) : null;
    const list: List = { type: 'list', ordered: start !== null, start, children: [] };
    if (start !== null && start !== 1 && depth > 0) return undefined;
    for (let match: RegExpExecArray | null = first; match; match = ITEM.exec(lines[at] ?? '')) {
      if ((match[2] ?? match[4]) !== (first[2] ?? first[4]) || RULE.test(match.input)) {
        return undefined;
      }
      list.spread ||= match !== first && !lines[at - 1];
      at += 1;
      const indent = ' '.repeat(match[0].length);
      const rest = takeWhile((line) => !line || line.startsWith(indent));
      const item = parseItem(
        [match.input, ...rest].map((line) => line.slice(indent.length)),
        depth,
      );
      if (!item) return undefined;
      list.children.push(item);
    }
    return list;
  }

  /** A block that is directly followed by a line which may belong to it is not for here. */
  const ifEnded = (block: BlockContent | undefined) =>
    !lines[at] || !lines[at - 1] || HEADING.test(lines[at] ?? '') ? block : undefined;

  function parseBlock(line: string): BlockContent | undefined {
    if (line.startsWith('|')) return parseTable(takeWhile(Boolean));
    if (isProse(line)) {
      const text = takeWhile(isProse).join('\n');
      const next = lines[at] ?? '';
      const paragraph = { type: 'paragraph' as const, children: parseInline(text) };
      return /^(?: {0,3}(?:[-+*]|1\.) |> |```)/.test(next) && isProse(next.replace(/^ *\S+ ?/, ''))
        ? paragraph
        : ifEnded(paragraph);
    }
    if (RULE.test(line)) {
      at += 1;
      return line.startsWith(' ') ? undefined : { type: 'thematicBreak' };
    }
    const item = ITEM.exec(line);
    if (item) return ifEnded(parseList(item));
    if (line.startsWith('>')) {
      const inside = takeWhile((each) => each.startsWith('>')).map((each) =>
        each.replace(/^> ?/, ''),
      );
      const parsed = parseBlocks(inside, depth + 1);
      return parsed && ifEnded({ type: 'blockquote', children: parsed.children });
    }
    at += 1;
    const [, hashes, title] = HEADING.exec(line) ?? [];
    if (hashes && title) {
      return { type: 'heading', depth: hashes.length as 1, children: parseInline(title, '# ') };
    }
    const lang = FENCE.exec(line)?.[1];
    if (lang === undefined) return undefined;
    const value = takeWhile((each) => !each.includes('```')).join('\n');
    return lines[at++] === '```' ? { type: 'code', lang, value } : undefined;
  }

  for (takeWhile((line) => !line); at < lines.length; takeWhile((line) => !line)) {
    spread ||= children.length > 0 && !lines[at - 1];
    const block = parseBlock(lines[at] ?? '');
    if (!block) return undefined;
    children.push(block);
  }
  return { children, spread };
}

/** The blocks of normalized Markdown, without positions, or `undefined` if it is not that simple. */
export function parseQuickly(markdown: string) {
  // Obsidian indents lists with tabs. In code a tab has to stay one.
  const text =
    markdown.includes('\n\t') && !markdown.includes('```')
      ? markdown.replace(/(?<=\n)\t+/g, (tabs) => '    '.repeat(tabs.length))
      : markdown;
  return parseBlocks(text.split('\n'), 0)?.children;
}
