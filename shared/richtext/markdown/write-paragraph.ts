// Whether text needs escaping is left to the parser: a precaution is dropped if the paragraph
// reads back the same without it. That is also how HTML comes out as it went in.
import { Mark, type Node } from 'prosemirror-model';
import { escapePipes } from './escape.js';
import { readMarkdown } from './read-blocks.js';
import { toLines, writeLines, type Run } from './write-inline.js';

/** Where a paragraph is, as far as that changes how it reads. */
export type Place = 'start' | 'top' | 'nested' | 'item' | 'task' | 'cell';

// What is put before the first line, and before the others, to try a paragraph in its place.
const PREFIXES = {
  start: ['', ''],
  top: ['***\n', ''],
  nested: ['> ', '> '],
  item: ['- ', '  '],
  task: ['- [ ] ', '  '],
  cell: ['| ', ''],
} satisfies Record<Place, [string, string]>;

/** A paragraph put after a trial, which an HTML comment or front matter left open would swallow. */
const SENTINEL = '+++';

const isSameLine = (a: Run[], b: Run[] = []) =>
  a.length === b.length &&
  a.every(
    ({ text, marks, isAtom }, at) =>
      text === b[at]?.text && isAtom === b[at].isAtom && Mark.sameSet(marks, b[at].marks),
  );

/** Whether the only marks are single ones around words, which read back for certain. */
const hasSimpleMarks = (runs: Run[]) =>
  runs.every(
    ({ text, marks, isAtom }, at) =>
      (marks.length === 0 && !isAtom) ||
      (marks.length === 1 && !runs[at + 1]?.marks.length && /^\w(.*\w)?$/.test(text)),
  );

function readsBack(
  markdown: string,
  lines: Run[][],
  level: number,
  place: Place,
  labels: string[],
) {
  const [first, rest] = PREFIXES[place];
  const heading = level ? `${'#'.repeat(level)} ` : '';
  const ending = place === 'cell' ? ' |\n| - |' : '';
  const source =
    first + `${heading}${markdown}${ending}\n\n${SENTINEL}`.replaceAll('\n', `\n${rest}`);
  let blocks: readonly Node[];
  try {
    blocks = readMarkdown(source, labels).slice(place === 'top' ? 1 : 0);
  } catch {
    // Unescaped, it is nested too deeply to read.
    return false;
  }
  if (rest) {
    const container = place === 'nested' ? blocks[0] : blocks[0]?.firstChild;
    if (blocks.length > 1 || (place === 'item' && container?.attrs.checked !== null)) return false;
    blocks = container?.children ?? [];
  }
  if (place === 'cell') {
    const cells = blocks[0]?.type.name === 'table' ? blocks[0].child(0).children : [];
    blocks = [...cells.flatMap((cell) => cell.children), ...blocks.slice(1)];
  }
  const [block, next] = blocks;
  if (blocks.length !== 2 || next?.textContent !== SENTINEL || block?.type.name !== 'paragraph') {
    return false;
  }
  const read = toLines(block);
  return (
    (block.attrs.level ?? 0) === level &&
    read.length === lines.length &&
    lines.every((line, at) => isSameLine(line, read[at]))
  );
}

/** A paragraph's Markdown, or a heading's without its `#`, with no more escapes than it needs. */
export function writeParagraph(paragraph: Node, place: Place, labels: string[]) {
  const lines = toLines(paragraph);
  const level = (paragraph.attrs.level as number | null) ?? 0;
  // The width of a tab depends on its column, which a trial does not reproduce.
  const hasTabs = PREFIXES[place][1] && lines.some((runs) => /^ *\t/.test(runs[0]?.text ?? ''));
  const asked = new Set<string>();
  const write = (isTaken: (precaution: string) => boolean) => {
    const markdown = writeLines(
      lines,
      (precaution) => {
        asked.add(precaution);
        return (precaution === 'space' && Boolean(hasTabs)) || isTaken(precaution);
      },
      level > 0 || place === 'cell',
    );
    return place === 'cell' ? escapePipes(markdown) : markdown;
  };
  const isRight = (markdown: string) => readsBack(markdown, lines, level, place, labels);

  const plain = write(() => false);
  const isCertain = [...asked].every((name) => name.startsWith('tag '));
  if ((isCertain && lines.every(hasSimpleMarks)) || isRight(plain)) return plain;

  const dropped = new Set<string>();
  let best = write(() => true);
  // The marks go first: better to escape a `*` than to write bold as a tag.
  const isAboutMarks = (name: string) => Number(/^(tag|not) /.test(name));
  const order = [...asked].sort((a, b) => isAboutMarks(b) - isAboutMarks(a));
  for (const precaution of order) {
    const trial = write((name) => name !== precaution && !dropped.has(name));
    if (trial !== best && (trial === plain || !isRight(trial))) continue;
    dropped.add(precaution);
    best = trial;
  }
  return best;
}
