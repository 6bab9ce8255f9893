// Says which old line or block each new one continues, so that an edited one can keep its identity.
import { diffSequences, sharedEnds } from './sequence.js';
import { wordSimilarity, wordsOf } from './words.js';

/** For each new item, the index of the old one that it continues, or `undefined` if it is new. */
export type Alignment = (number | undefined)[];

/** Two blocks with the same `key` count as unchanged. Other blocks are compared by `text`. */
export type TextBlock = { key: string; text: string };

/**
 * The old items from `oldStart` up to `oldEnd`, and the new items from `newStart` up to `newEnd`
 * that have replaced them.
 */
type Hunk = { oldStart: number; oldEnd: number; newStart: number; newEnd: number };

/** Past this many possible pairs, blocks are aligned as lines are, by their ends. */
const MAX_WORD_COMPARISONS = 10_000;

/**
 * Aligns equal items with each other, and calls `alignHunk` for each stretch that differs. The old
 * indexes that `alignHunk` returns count from the start of its hunk.
 */
function align(
  before: readonly string[],
  after: readonly string[],
  alignHunk: (hunk: Hunk) => Alignment,
) {
  const alignment: Alignment = [];
  let nextOld = 0;

  function keepUpTo(end: number) {
    for (; nextOld < end; nextOld += 1) alignment.push(nextOld);
  }

  for (const { index, removed, inserted } of diffSequences(before, after)) {
    keepUpTo(index);
    const newStart = alignment.length;
    const hunk = {
      oldStart: index,
      oldEnd: index + removed,
      newStart,
      newEnd: newStart + inserted.length,
    };
    for (const offset of alignHunk(hunk)) {
      alignment.push(offset === undefined ? undefined : index + offset);
    }
    nextOld = hunk.oldEnd;
  }
  keepUpTo(before.length);
  return alignment;
}

function sharedEndsLength(a = '', b = '') {
  const { start, end } = sharedEnds(a, b);
  return start + end;
}

/** Pairs lines in order. Where one side has more, a line is skipped if the next fits better. */
function alignByEnds(before: readonly string[], after: readonly string[]) {
  const alignment: Alignment = [];
  let oldIndex = 0;
  while (alignment.length < after.length) {
    const newIndex = alignment.length;
    const oldLeft = before.length - oldIndex;
    const newLeft = after.length - newIndex;
    const fit = sharedEndsLength(before[oldIndex], after[newIndex]);
    const isInserted =
      newLeft > oldLeft && sharedEndsLength(before[oldIndex], after[newIndex + 1]) > fit;
    const isRemoved =
      oldLeft > newLeft && sharedEndsLength(before[oldIndex + 1], after[newIndex]) > fit;
    if (oldLeft <= 0 || isInserted) {
      alignment.push(undefined);
      continue;
    }
    if (!isRemoved) alignment.push(oldIndex);
    oldIndex += 1;
  }
  return alignment;
}

/** The pairing, in order, that has the most words in common. */
function alignByWords(before: readonly string[], after: readonly string[]) {
  const oldWords = before.map(wordsOf);
  const newWords = after.map(wordsOf);

  // A table of the best total score for the old texts from `i` on and the new ones from `j` on.
  const scores = new Float64Array((before.length + 1) * (after.length + 1));
  const cell = (i: number, j: number) => i * (after.length + 1) + j;
  const best = (i: number, j: number) => scores[cell(i, j)] ?? 0;
  const bestIfPaired = (i: number, j: number) =>
    wordSimilarity(oldWords[i] ?? new Set(), newWords[j] ?? new Set()) + best(i + 1, j + 1);
  for (let i = before.length - 1; i >= 0; i -= 1) {
    for (let j = after.length - 1; j >= 0; j -= 1) {
      scores[cell(i, j)] = Math.max(bestIfPaired(i, j), best(i + 1, j), best(i, j + 1));
    }
  }

  const alignment: Alignment = [];
  let i = 0;
  while (alignment.length < after.length) {
    const j = alignment.length;
    const hasOld = i < before.length;
    if (hasOld && best(i, j) === bestIfPaired(i, j)) {
      alignment.push(i);
      i += 1;
    } else if (hasOld && best(i, j) === best(i + 1, j)) {
      i += 1;
    } else {
      alignment.push(undefined);
    }
  }
  return alignment;
}

/** A line continues an old one that is equal to it, or that it has rewritten in place. */
export function alignLines(before: readonly string[], after: readonly string[]) {
  return align(before, after, ({ oldStart, oldEnd, newStart, newEnd }) =>
    alignByEnds(before.slice(oldStart, oldEnd), after.slice(newStart, newEnd)),
  );
}

/** A block continues an old one that has its key, or else the one with which it shares most words. */
export function alignBlocks(before: readonly TextBlock[], after: readonly TextBlock[]) {
  const oldKeys = before.map(({ key }) => key);
  const newKeys = after.map(({ key }) => key);
  return align(oldKeys, newKeys, ({ oldStart, oldEnd, newStart, newEnd }) => {
    const oldTexts = before.slice(oldStart, oldEnd).map(({ text }) => text);
    const newTexts = after.slice(newStart, newEnd).map(({ text }) => text);
    const isTooLarge = oldTexts.length * newTexts.length > MAX_WORD_COMPARISONS;
    return isTooLarge ? alignLines(oldTexts, newTexts) : alignByWords(oldTexts, newTexts);
  });
}
