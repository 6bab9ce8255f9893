// Compares texts word by word.
import { diffByLines, offsetEdits, toTextEdits } from './pieces.js';
import { diffSequences, sharedEnds } from './sequence.js';

/** Past this many characters, a stretch that differs is compared only at its ends. */
const MAX_COMPARED = 12_000;

/** Scripts that put no spaces between words. Each of their characters counts as a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}]){1,200}`;
/** A token is a word, or any other single character. */
const TOKENS = new RegExp(`${WORD}|[^]`, 'gu');

const splitTokens = (text: string): string[] => text.match(TOKENS) ?? [];

export const wordsOf = (text: string) =>
  new Set(splitTokens(text).filter((token) => /[\p{L}\p{N}]/u.test(token)));

function diffTokens(before: string, after: string) {
  const oldTokens = splitTokens(before);
  const newTokens = splitTokens(after);
  const { start, end } = sharedEnds(oldTokens, newTokens);
  const from = oldTokens.slice(start, oldTokens.length - end);
  const to = newTokens.slice(start, newTokens.length - end);
  const isTooLong = from.join('').length + to.join('').length > MAX_COMPARED;
  const edits = isTooLong
    ? [{ index: 0, removed: from.length, inserted: to }]
    : diffSequences(from, to);
  return toTextEdits(oldTokens, offsetEdits(edits, start));
}

/**
 * The edits, in order, that turn one text into another. They take words whole: a new word that
 * borrowed letters from its neighbour would be broken by someone else's edit to that neighbour.
 */
export const diffWords = (before: string, after: string) => diffByLines(before, after, diffTokens);

/**
 * The share of their words that two texts have in common, from 0 to 1. It is never quite 0, so that
 * a block rewritten in place still continues the old one.
 */
export function wordSimilarity(a: ReadonlySet<string>, b: ReadonlySet<string>) {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared += 1;
  return 0.001 + (2 * shared) / (a.size + b.size || 1);
}

/** The words in `text` that `other` lacks. */
export function wordsOnlyIn(text: string, other: string) {
  const otherLines = new Set(other.split('\n'));
  const ownLines = text.split('\n').filter((line) => !otherLines.has(line));
  const words = wordsOf(ownLines.join('\n'));
  if (words.size === 0) return [];
  const otherWords = wordsOf(other);
  return [...words].filter((word) => !otherWords.has(word));
}
