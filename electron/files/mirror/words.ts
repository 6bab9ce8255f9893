import { alignLines, diffLines, type Edit } from '../../../shared/workspace/content/diff.js';

/** Past this many characters, a stretch that differs is compared only at its ends. */
const MAX_COMPARED = 12_000;
/** Past this many possible pairs, blocks are paired by their ends alone. */
const MAX_PAIRINGS = 10_000;

type Block = { key: string; text: string };

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}]){1,200}`;
const TOKENS = new RegExp(`${WORD}|[^]`, 'gu');

const tokensOf = (text: string): string[] => text.match(TOKENS) ?? [];
const wordsOf = (text: string) =>
  new Set(tokensOf(text).filter((each) => /[\p{L}\p{N}]/u.test(each)));

/** The words in `text` that `other` lacks. */
export function wordsOnlyIn(text: string, other: string) {
  const lines = new Set(other.split('\n'));
  const words = wordsOf(
    text
      .split('\n')
      .filter((line) => !lines.has(line))
      .join('\n'),
  );
  const others = words.size > 0 ? wordsOf(other) : words;
  return [...words].filter((word) => !others.has(word));
}

/** Each edit of a list of pieces, as the text that it replaces and where that starts. */
function inText(pieces: readonly string[], edits: Edit<string[]>[], start: number) {
  let [at, offset] = [0, start];
  return edits.map(({ index, removed, inserted }) => {
    for (; at < index; at += 1) offset += pieces[at]?.length ?? 0;
    return { offset, from: pieces.slice(index, index + removed).join(''), to: inserted.join('') };
  });
}

function diffTokens(before: string[], after: string[]) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start += 1;
  while (end < shorter - start && before.at(-end - 1) === after.at(-end - 1)) end += 1;
  const [from, to] = [
    before.slice(start, before.length - end),
    after.slice(start, after.length - end),
  ];
  return from.join('').length + to.join('').length > MAX_COMPARED
    ? [{ index: start, removed: from.length, inserted: to }]
    : diffLines(from, to).map((edit) => ({ ...edit, index: edit.index + start }));
}

/**
 * The edits, in order, that turn one text into another. They take words whole: a new word that
 * borrowed letters from its neighbour would be broken by someone else's edit to that neighbour.
 */
export function diffWords(before: string, after: string): Edit<string>[] {
  const [oldLines, newLines] = [before.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  return inText(oldLines, diffLines(oldLines, newLines), 0)
    .flatMap(({ offset, from, to }) => {
      const tokens = tokensOf(from);
      return inText(tokens, diffTokens(tokens, tokensOf(to)), offset);
    })
    .map(({ offset, from, to }) => ({ index: offset, removed: from.length, inserted: to }));
}

/** From 0 to 1. Never quite 0, so that a block rewritten in place still continues the old one. */
function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>) {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared += 1;
  return 0.001 + (2 * shared) / (a.size + b.size || 1);
}

/** The pairing, in order, that has the most words in common. */
function pairByWords(before: readonly string[], after: readonly string[]) {
  const [left, right] = [before.map(wordsOf), after.map(wordsOf)];
  const scores = new Float64Array((left.length + 1) * (right.length + 1));
  const cell = (i: number, j: number) => i * (right.length + 1) + j;
  const best = (i: number, j: number) => scores[cell(i, j)] ?? 0;
  const paired = (i: number, j: number) =>
    likeness(left[i] ?? new Set(), right[j] ?? new Set()) + best(i + 1, j + 1);
  for (let i = left.length - 1; i >= 0; i -= 1)
    for (let j = right.length - 1; j >= 0; j -= 1)
      scores[cell(i, j)] = Math.max(paired(i, j), best(i + 1, j), best(i, j + 1));

  const sources: (number | undefined)[] = [];
  for (let i = 0, j = 0; j < right.length; j = sources.length) {
    if (i < left.length && best(i, j) === paired(i, j)) sources.push(i++);
    else if (i < left.length && best(i, j) === best(i + 1, j)) i += 1;
    else sources.push(undefined);
  }
  return sources;
}

/** For each new block, the index of the old one that it continues. Equal keys mean no change. */
export function alignBlocks(before: readonly Block[], after: readonly Block[]) {
  const sources: (number | undefined)[] = [];
  const keysOf = (blocks: readonly Block[]) => blocks.map(({ key }) => key);
  let next = 0;
  for (const { index, removed, inserted } of diffLines(keysOf(before), keysOf(after))) {
    while (next < index) sources.push(next++);
    const pair = removed * inserted.length > MAX_PAIRINGS ? alignLines : pairByWords;
    const from = before.slice(index, index + removed).map(({ text }) => text);
    const to = after
      .slice(sources.length, sources.length + inserted.length)
      .map(({ text }) => text);
    for (const at of pair(from, to)) sources.push(at === undefined ? at : index + at);
    next += removed;
  }
  while (next < before.length) sources.push(next++);
  return sources;
}
