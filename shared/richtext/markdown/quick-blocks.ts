// Everyday blocks, many times quicker than micromark and with the same result. At anything else,
// such as HTML, a definition or a line that is not indented as far as its item, it gives up:
// each function here then returns `undefined`.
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
const TABLE_ROW = /^\|[^\\\t]+\|$/;
const TABLE_RULE = /^\|(?: *:?-+:? *\|)+$/;
const CHECKBOX = /^\[([ xX])\] /;
/** A start of an item's text that may be a checkbox in another spelling, or a table. */
const DOUBTFUL_ITEM_START = /^\\?\[(?:[\sxX]?\\?\]|\s*$|&)|^[&|]/;
/** The start of an item, a quote or a code block, which may directly follow a paragraph. */
const INTERRUPTS_PARAGRAPH = /^(?: {0,3}(?:[-+*]|1\.) |> |```)/;
const FIRST_MARKER = /^ *\S+ ?/;
const MAX_NESTING = 8;

const isProse = (line: string) => !NOT_PROSE.test(line);
/** The bullet of an `ITEM`, or the `.` or `)` after its number. */
const markerOf = (item: RegExpExecArray) => item[2] ?? item[4];

/** Whether a text is one paragraph wherever it stands, but for a checkbox at an item's start. */
export const isOneParagraph = (text: string) =>
  text.includes('\n') ? text.split('\n').every(isProse) : isProse(text);

/** Only a block whose own text is unusual is left to micromark. */
function parseInline(text: string, prefix = ''): PhrasingContent[] {
  const quick = /[ \t]/.test(text.at(-1) ?? '') ? undefined : parseQuickInline(text);
  if (quick) return quick;
  const [block] = parseInPieces(prefix + text, []);
  return (block as { children: PhrasingContent[] }).children;
}

function parseRow(line: string): TableRow | undefined {
  if (!TABLE_ROW.test(line)) return undefined;
  const row: TableRow = { type: 'tableRow', children: [] };
  for (const cell of line.slice(1, -1).split('|')) {
    const hasUnusualSpace = /[^\S ]/.test(cell);
    if (!cell || hasUnusualSpace) return undefined;
    const children = parseQuickInline(cell.trim());
    if (!children) return undefined;
    row.children.push({ type: 'tableCell', children });
  }
  return row;
}

function alignmentOf([, leftColon, rightColon]: RegExpExecArray) {
  if (leftColon) return rightColon ? 'center' : 'left';
  return rightColon ? 'right' : null;
}

function parseTable([header = '', rule = '', ...body]: string[]): BlockContent | undefined {
  if (!TABLE_RULE.test(rule)) return undefined;
  const align = Array.from(rule.matchAll(/(:?)-+(:?)/g), alignmentOf);
  const children = [header, ...body].map(parseRow);
  const isWhole = children.every((row) => row !== undefined);
  if (!isWhole || children[0]?.children.length !== align.length) return undefined;
  return { type: 'table', align, children };
}

function parseItem(lines: string[], depth: number): ListItem | undefined {
  const [first = ''] = lines;
  const box = CHECKBOX.exec(first)?.[1];
  const text = box ? first.slice('[ ] '.length) : first;
  lines[0] = text;
  // Telling a checkbox from what only looks like one takes source positions, which micromark has.
  if ((box && !isProse(text)) || DOUBTFUL_ITEM_START.test(text)) return undefined;
  const parsed = parseBlocks(lines, depth + 1);
  return parsed && { type: 'listItem', checked: box ? box !== ' ' : null, ...parsed };
}

/** `spread` is whether there is a blank line between two of the blocks. */
function parseBlocks(lines: string[], depth: number) {
  if (depth > MAX_NESTING) return undefined;
  const children: BlockContent[] = [];
  let at = 0;
  let spread = false;

  function takeWhile(isTaken: (line: string) => boolean) {
    const from = at;
    while (at < lines.length && isTaken(lines[at] ?? '')) at += 1;
    return lines.slice(from, at);
  }

  function takeLine() {
    at += 1;
    return lines[at - 1];
  }

  function skipBlankLines() {
    while (lines[at] === '') at += 1;
  }

  function parseList(first: RegExpExecArray) {
    const start = first[3] ? Number(first[3]) : null;
    const list: List = { type: 'list', ordered: start !== null, start, children: [] };
    if (start !== null && start !== 1 && depth > 0) return undefined;
    let match: RegExpExecArray | null = first;
    while (match) {
      if (markerOf(match) !== markerOf(first) || RULE.test(match.input)) return undefined;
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
      match = ITEM.exec(lines[at] ?? '');
    }
    return list;
  }

  /** Gives up on a block that is directly followed by a line which may belong to it. */
  const ifEnded = (block: BlockContent | undefined) =>
    !lines[at] || !lines[at - 1] || HEADING.test(lines[at] ?? '') ? block : undefined;

  function parseBlock(line: string): BlockContent | undefined {
    if (line.startsWith('|')) return parseTable(takeWhile(Boolean));
    if (isProse(line)) {
      const text = takeWhile(isProse).join('\n');
      const next = lines[at] ?? '';
      const paragraph = { type: 'paragraph' as const, children: parseInline(text) };
      const isInterrupted =
        INTERRUPTS_PARAGRAPH.test(next) && isProse(next.replace(FIRST_MARKER, ''));
      return isInterrupted ? paragraph : ifEnded(paragraph);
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
    return takeLine() === '```' ? { type: 'code', lang, value } : undefined;
  }

  skipBlankLines();
  while (at < lines.length) {
    spread ||= children.length > 0 && !lines[at - 1];
    const block = parseBlock(lines[at] ?? '');
    if (!block) return undefined;
    children.push(block);
    skipBlankLines();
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
