// Compares texts character by character.
import fastDiff from 'fast-diff';
import { diffByLines } from './pieces.js';
import { sharedEnds, type Edit } from './sequence.js';

// A diff takes time in proportion to the square of how much differs. Past this many characters
// of difference, a stretch is replaced whole.
const MAX_DIFFERING = 6000;

const isLowSurrogate = (text: string, index: number) =>
  (text.charCodeAt(index) & 0xfc00) === 0xdc00;

function diffCharacters(before: string, after: string): Edit<string>[] {
  let { start, end } = sharedEnds(before, after);
  if (isLowSurrogate(before, start) || isLowSurrogate(after, start)) start = Math.max(0, start - 1);
  if (end > 0 && isLowSurrogate(before, before.length - end)) end -= 1;

  const from = before.slice(start, before.length - end);
  const to = after.slice(start, after.length - end);
  if (from.length + to.length > MAX_DIFFERING) {
    return [{ index: start, removed: from.length, inserted: to }];
  }
  // The last argument turns on semantic clean-up, so a rewritten word is replaced whole. Otherwise,
  // letters that the old and new words share by chance would be kept.
  return joinIntoEdits(fastDiff(from, to, undefined, true), start);
}

/** Makes one edit of each run of insertions and deletions. The first part lies at `offset`. */
function joinIntoEdits(parts: fastDiff.Diff[], offset: number) {
  const edits: Edit<string>[] = [];
  let index = offset;
  let edit: Edit<string> | undefined;
  for (const [kind, text] of parts) {
    if (kind === fastDiff.EQUAL) {
      edit = undefined;
    } else {
      if (!edit) {
        edit = { index, removed: 0, inserted: '' };
        edits.push(edit);
      }
      if (kind === fastDiff.INSERT) edit.inserted += text;
      else edit.removed += text.length;
    }
    if (kind !== fastDiff.INSERT) index += text.length;
  }
  return edits;
}

/** The edits, in order, that turn one text into another. None splits a surrogate pair. */
export function diffText(before: string, after: string): Edit<string>[] {
  return before === after ? [] : diffByLines(before, after, diffCharacters);
}
