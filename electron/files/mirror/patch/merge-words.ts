// An edited paragraph keeps its file's spelling of all that the edit did not touch: entities, HTML,
// indentation, the style of its links. That takes a merge of three texts:
//
//   base     The old paragraph, as Russet would write it.
//   inFile   The old paragraph, as the file has it.
//   edited   The new paragraph, as Russet would write it.
import { diffSequences, type Edit } from '../../../../shared/workspace/content/diff/sequence.js';
import type { Line } from './lines.js';

/** A word, the two spaces that make a break, or any other single character. */
const TOKEN = /[\p{L}\p{N}\p{M}]+| {2}(?=\n|$)|[^]/gu;

/** In characters. A diff's time can grow with the square of the length. */
export const MAX_DIFFED = 20_000;

type Change = Edit<string[]>;

export const tokensOf = (text: string) => text.match(TOKEN) ?? [];
const endOf = ({ index, removed }: Change) => index + removed;
const overlap = (a: Change, b: Change) => a.index < endOf(b) && b.index < endOf(a);
export const touch = (a: Change, b: Change) => a.index <= endOf(b) && b.index <= endOf(a);

/** The changes must not overlap. Of those that insert at one place, the earlier in the list goes first. */
export function applyChanges(tokens: readonly string[], changes: readonly Change[]) {
  const parts: (readonly string[])[] = [];
  let next = 0;
  for (const change of changes.toSorted((a, b) => a.index - b.index || a.removed - b.removed)) {
    parts.push(tokens.slice(next, change.index), change.inserted);
    next = endOf(change);
  }
  return [...parts.flat(), ...tokens.slice(next)];
}

/** Where the edit touches what the file spells in its own way, the edit wins. */
function mergeText(base: string, inFile: string, edited: string) {
  const tokens = tokensOf(base);
  const edits = diffSequences(tokens, tokensOf(edited));
  const spellings = diffSequences(tokens, tokensOf(inFile)).filter(
    (spelling) => !edits.some((edit) => overlap(spelling, edit)),
  );

  // Where both insert at one place, the file's indentation goes before the new words, and anything else,
  // such as the spaces at a line's end, after them.
  const startsLine = ({ index }: Change) => index === 0 || tokens[index - 1] === '\n';
  const changes = [
    ...spellings.filter(startsLine),
    ...edits,
    ...spellings.filter((spelling) => !startsLine(spelling)),
  ];
  return applyChanges(tokens, changes).join('');
}

/** The lines to write. A line that the edit left alone stays, with its end. */
export function mergeWords(
  base: readonly string[],
  inFile: readonly Line[],
  edited: readonly string[],
) {
  // A file may break its lines elsewhere, as inside a code span. Then they cannot be paired.
  const changes =
    base.length === inFile.length
      ? diffSequences(base, edited)
      : [{ index: 0, removed: Infinity, inserted: edited }];
  const merged: Line[][] = [];
  let next = 0;
  for (const { index, removed, inserted } of changes) {
    merged.push(inFile.slice(next, index));
    next = index + removed;
    if (inserted.length === 0) continue;
    const old = inFile.slice(index, next);
    const oldText = old.map(({ text }) => text).join('\n');
    const texts = mergeText(base.slice(index, next).join('\n'), oldText, inserted.join('\n'));
    merged.push(texts.split('\n').map((text, at) => ({ text, end: old[at]?.end })));
  }
  return [...merged.flat(), ...inFile.slice(next)];
}
