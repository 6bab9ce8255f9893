// The parser decides whether text needs escaping: a precaution is dropped if the paragraph reads
// back the same without it. HTML that was kept as text reads back the same unescaped, so it is
// written exactly as it was read.
import type { Node } from 'prosemirror-model';
import { escapePipes, MAY_BE_SYNTAX } from './escape.js';
import { toRichFootnotes } from './footnote-labels.js';
import { FENCES } from './foreign-syntax.js';
import { isOneParagraph } from './quick-blocks.js';
import { parseQuickInline } from './quick-inline.js';
import { readMarkdown } from './read-blocks.js';
import { readInline } from './read-inline.js';
import { findReferences } from './link-definitions.js';
import { finishLiterals, isLineEdge, isSameRuns, toRuns } from './spans.js';
import { BREAK } from './html-tags.js';
import { writeInline, type Delimiters } from './write-inline.js';

/**
 * Where a paragraph is, as far as that changes how it reads: at the `start` of the note, elsewhere
 * at its `top` level, first in an `item` or a `task`, in a `cell`, or otherwise `nested` in a
 * container.
 */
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

/**
 * A paragraph that is put after the Markdown being tried. If that Markdown leaves a comment, maths
 * or front matter open, this paragraph becomes part of it, and the trial fails.
 */
const SENTINEL = `+++\n+${FENCES.join('')}`;
const NO_REFERENCES = findReferences([]);

/** What `readBack` would give, if that can be told without parsing blocks. */
function readBackQuickly(markdown: string, level: number, place: Place, labels: string[]) {
  if (labels.length > 0 && markdown.includes('[')) return undefined;
  if (/[\s#]/.test(markdown.at(-1) ?? '') || !isOneParagraph(markdown)) return undefined;
  if (place === 'cell' && /[|\n]/.test(markdown)) return undefined;
  const mayBeCheckbox = place !== 'cell' && !level && /^\[[\sxX]\]/.test(markdown);
  if (mayBeCheckbox) return undefined;
  const content = parseQuickInline(markdown);
  return content && readInline(content, NO_REFERENCES);
}

/** The content of the paragraph that Markdown gives in its place, if it gives just that. */
function readBack(markdown: string, level: number, place: Place, labels: string[]) {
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
    return undefined;
  }
  if (rest) {
    const container = place === 'nested' ? blocks[0] : blocks[0]?.firstChild;
    if (blocks.length > 1 || (place === 'item' && container?.attrs.checked !== null)) {
      return undefined;
    }
    blocks = container?.children ?? [];
  }
  if (place === 'cell') {
    const cells = blocks[0]?.type.name === 'table' ? blocks[0].child(0).children : [];
    blocks = [...cells.flatMap((cell) => cell.children), ...blocks.slice(1)];
  }
  const [block, next] = blocks;
  const isAlone = blocks.length === 2 && next?.textContent === SENTINEL.replace('\\', '');
  const isSameKind = block?.type.name === 'paragraph' && (block.attrs.level ?? 0) === level;
  return isAlone && isSameKind ? block.children : undefined;
}

/** The text of a paragraph that has only words, which is most of them. */
function plainWords({ childCount, firstChild }: Node) {
  if (childCount !== 1 || firstChild?.marks.length !== 0) return undefined;
  const { text } = firstChild;
  if (!text || MAY_BE_SYNTAX.test(text) || /[\n\0]/.test(text)) return undefined;
  return isOneParagraph(text) && !/[\s#]/.test(text.at(-1) ?? '') ? text : undefined;
}

/**
 * A paragraph's Markdown, or a heading's without its `#`, with no more escapes than it needs.
 * @param preferred these are used in place of the usual ones, if the paragraph then needs no escape
 */
export function writeParagraph(
  paragraph: Node,
  place: Place,
  labels: string[],
  preferred?: Delimiters,
) {
  const words = plainWords(paragraph);
  if (words) return words;
  const runs = toRuns(paragraph.children);
  const level = (paragraph.attrs.level as number | null) ?? 0;
  const isOneLine = level > 0 || place === 'cell';
  // As in a browser, one <br> alone is an empty line.
  if (runs.every(({ kind }) => kind === 'break')) {
    return BREAK.repeat(runs.length + (isOneLine ? 0 : 1));
  }
  // The width of a tab depends on its column, which a trial does not reproduce.
  const hasTabs =
    PREFIXES[place][1] !== '' &&
    runs.some(({ text }, at) => isLineEdge(runs[at - 1]) && /^ *\t/.test(text));
  const asked = new Set<string>();
  function write(
    source: typeof runs,
    isTaken: (precaution: string) => boolean,
    delimiters?: Delimiters,
  ) {
    const shouldTake = (precaution: string) => {
      asked.add(precaution);
      return (precaution === 'space' && hasTabs) || isTaken(precaution);
    };
    const markdown = writeInline(source, shouldTake, isOneLine, delimiters);
    return place === 'cell' ? escapePipes(markdown) : markdown;
  }
  function readsBackSame(markdown: string) {
    const read =
      readBackQuickly(markdown, level, place, labels) ?? readBack(markdown, level, place, labels);
    return read !== undefined && isSameRuns(runs, toRuns(read), isOneLine);
  }

  const asPreferred = preferred && write(runs, () => false, preferred);
  if (asPreferred && readsBackSame(asPreferred)) return asPreferred;
  const plain = write(runs, () => false);
  if (readsBackSame(plain)) return plain;
  if (plain.startsWith('[^')) {
    const escaped = write(
      runs,
      (precaution) => precaution !== 'marker' && !precaution.startsWith('tag '),
    );
    const footnote = [plain, escaped].map(toRichFootnotes).find(readsBackSame);
    if (footnote) return footnote;
  }

  // An escape inside maths would change it, so that is the last resort.
  const finished = finishLiterals(runs);
  const source = finished && readsBackSame(write(finished, () => true)) ? finished : runs;
  const dropped = new Set<string>();
  let best = write(source, () => true);
  // Start with every precaution, and try to drop each in turn.
  // Precautions about marks are tried first, so that they are the likeliest to be dropped: it is
  // better to escape a `*` than to write bold as a tag.
  const isAboutMarks = (name: string) => Number(/^(tag|not) /.test(name));
  const order = [...asked].sort((a, b) => isAboutMarks(b) - isAboutMarks(a));
  for (const precaution of order) {
    const trial = write(source, (name) => name !== precaution && !dropped.has(name));
    const isNeeded = trial !== best && (trial === plain || !readsBackSame(trial));
    if (isNeeded) continue;
    dropped.add(precaution);
    best = trial;
  }
  return best;
}
