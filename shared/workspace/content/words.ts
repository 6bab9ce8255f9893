import { diffLines, type Edit } from './diff.js';

/** Past this many characters, a stretch that differs is compared only at its ends. */
const MAX_COMPARED = 12_000;

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}]){1,200}`;
const TOKENS = new RegExp(`${WORD}|[^]`, 'gu');

const tokensOf = (text: string): string[] => text.match(TOKENS) ?? [];
export const wordsOf = (text: string) =>
  new Set(tokensOf(text).filter((each) => /[\p{L}\p{N}]/u.test(each)));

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
export function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>) {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared += 1;
  return 0.001 + (2 * shared) / (a.size + b.size || 1);
}
