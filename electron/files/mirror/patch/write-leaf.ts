// Writes a paragraph, heading, code block, table or rule. Of an edited one, the lines that the edit
// left alone are kept.
import type { Node } from 'prosemirror-model';
import { writeCodeBlock } from '../../../../shared/richtext/markdown/write-blocks.js';
import {
  writeParagraph,
  type Place,
} from '../../../../shared/richtext/markdown/write-paragraph.js';
import { writeTable } from '../../../../shared/richtext/markdown/write-table.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { openingOf, type Habits } from './habits.js';
import type { Line } from './lines.js';
import type { Speller } from './link-spellings.js';
import { mergeWords } from './merge-words.js';
import type { Prefix, Source } from './sources.js';
import { spellTable } from './spell-table.js';

/** The file that is being patched. `labels` are those of its link definitions. */
export type File = { lines: readonly Line[]; habits: Habits; labels: string[]; speller: Speller };

const CODE_INDENT = '    ';
const FENCE = /^(`{3,}|~{3,})/;

function codeLines(node: Node, source: Source | undefined, { lines, habits }: File) {
  const fenced = writeCodeBlock(node).split('\n');
  const code = fenced.slice(1, -1);
  const ownFence = source && FENCE.exec(openingOf(source, lines))?.[0];
  const canBeIndented = !node.attrs.language && code[0]?.trim() && code.at(-1)?.trim();
  if (source && !ownFence && canBeIndented) return code;
  const fence = ownFence ?? habits.fence.repeat(3);
  if (node.textContent.includes(fence)) return fenced;
  return [fenced[0]?.replace(FENCE, fence) ?? '', ...code, fence];
}

function paragraphLines(node: Node, source: Source | undefined, place: Place, file: File) {
  const level = node.attrs.level as number | null;
  const text = writeParagraph(node, level ? 'top' : place, file.labels, file.habits.emphasis);
  if (!level) return text.split('\n');
  const wasUnderlined = source?.node.attrs.level === level && source.last > source.first;
  if (wasUnderlined && text) return [text, level === 1 ? '===' : '---'];
  return [`${'#'.repeat(level)} ${text}`.trimEnd()];
}

/** A block's lines, with `russet://` addresses in its links. */
function linesOf(node: Node, source: Source | undefined, place: Place, file: File) {
  switch (node.type) {
    case schema.nodes.code_block:
      return codeLines(node, source, file);
    case schema.nodes.table:
      return writeTable(node, file.labels, file.habits.emphasis).split('\n');
    case schema.nodes.horizontal_rule:
      // In an item, dashes could make one rule with the bullet.
      return [place === 'item' ? '___' : file.habits.rule];
    default:
      return paragraphLines(node, source, place, file);
  }
}

/** For each of a block's new lines, the index of the file's line that says the same, if one does. */
function findKept(node: Node, source: Source, place: Place, file: File) {
  // Whether a habit can be followed depends on the whole paragraph, so none is.
  const plainFile = { ...file, habits: { ...file.habits, emphasis: undefined } };
  const old = linesOf(source.node, source, place, plainFile);
  if (old.length !== source.last - source.first + 1) return [];
  const unused = new Map<string, number[]>();
  for (const [at, text] of old.entries()) {
    const indexes = unused.get(text) ?? [];
    indexes.push(source.first + at);
    unused.set(text, indexes);
  }
  return linesOf(node, source, place, plainFile).map((text, at) => {
    const index = unused.get(text)?.shift();
    // A block's first line has another prefix than its others.
    return (index === source.first) === (at === 0) ? index : undefined;
  });
}

/** A source's first line, in a place where its prefix may differ. */
export function withPrefix(source: Source, first: string, lines: readonly Line[]): Line {
  const opening = openingOf(source, lines);
  const line = lines[source.first];
  if (line && first === source.prefix.first) return line;
  return { text: opening ? first + opening : first.trimEnd(), end: line?.end };
}

/** A paragraph's lines, in another container than they were in. */
export function withIndentation(source: Source, { first, rest }: Prefix, lines: readonly Line[]) {
  const outer = source.prefix.rest;
  const later = lines.slice(source.first + 1, source.last + 1).map(({ text, end }) => ({
    text: rest + (text.startsWith(outer) ? text.slice(outer.length) : text.replace(/^[\s>]+/, '')),
    end,
  }));
  return [withPrefix(source, first, lines), ...later];
}

export function writeLeaf(
  node: Node,
  source: Source | undefined,
  prefix: Prefix,
  place: Place,
  file: File,
) {
  const { lines, speller } = file;
  const isCode = node.type === schema.nodes.code_block;
  const isTable = node.type === schema.nodes.table;
  const plain = linesOf(node, source, place, file);
  const kept = source ? findKept(node, source, place, file) : [];

  if (source) speller.goTo(source.first);
  let texts = plain;
  if (isTable) {
    const old = source && { source, written: linesOf(source.node, source, place, file) };
    texts = spellTable(plain, old, lines[kept[1] ?? -1]?.text ?? '', file);
  } else if (!isCode) {
    texts = plain.map((text) => speller.spell(text, false));
  }
  // The prefix of indented code includes its indentation, which a fence must not have.
  const wasIndented = isCode && source && !FENCE.test(openingOf(source, lines));
  const outdent = (text: string) =>
    wasIndented && FENCE.test(plain[0] ?? '')
      ? text.replace(new RegExp(`(${CODE_INDENT}|\t)$`), '')
      : text;

  return texts.map((text, at): Line => {
    const index = kept[at];
    if (source && index === source.first) return withPrefix(source, prefix.first, lines);
    const lead = outdent(at === 0 ? prefix.first : prefix.rest);
    const replaced =
      source && source.first + at <= source.last ? lines[source.first + at] : undefined;
    return lines[index ?? -1] ?? { text: text ? lead + text : lead.trimEnd(), end: replaced?.end };
  });
}

/** Writes an edited paragraph or heading, and changes only the words of its source that the edit changed. */
export function writeWords(node: Node, source: Source, prefix: Prefix, place: Place, file: File) {
  const { lines, speller } = file;
  function write(paragraph: Node) {
    speller.goTo(source.first);
    return paragraphLines(paragraph, source, place, file).map(
      (text, at) => (at === 0 ? prefix.first : prefix.rest) + speller.spell(text, false),
    );
  }
  const later = lines.slice(source.first + 1, source.last + 1);
  return mergeWords(
    write(source.node),
    [withPrefix(source, prefix.first, lines), ...later],
    write(node),
  );
}
