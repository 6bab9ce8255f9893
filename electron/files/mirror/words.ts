import { alignLines, diffLines } from '../../../shared/workspace/content/diff.js';
import { likeness, wordsOf } from '../../../shared/workspace/content/words.js';

/** Past this many possible pairs, blocks are paired by their ends alone. */
const MAX_PAIRINGS = 10_000;

type Block = { key: string; text: string };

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

/** The pairing, in order, that has the most words in common. */
function pairByWords(before: readonly string[], after: readonly string[]) {
  const [left, right] = [before.map(wordsOf), after.map(wordsOf)];
  const scores = new Float64Array((left.length + 1) * (right.length + 1));
  const cell = (i: number, j: number) => i * (right.length + 1) + j;
  const best = (i: number, j: number) => scores[cell(i, j)] ?? 0;
  const paired = (i: number, j: number) =>
    likeness(left[i] ?? new Set(), right[j] ?? new Set()) + best(i + 1, j + 1);
  for (let i = left.length - 1; i >= 0; i -= 1) {
    for (let j = right.length - 1; j >= 0; j -= 1) {
      scores[cell(i, j)] = Math.max(paired(i, j), best(i + 1, j), best(i, j + 1));
    }
  }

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
