// The diff of two lists of strings, such as lines, words or blocks. Every other diff is built on
// it.
import fastDiff from 'fast-diff';

/** Replace `removed` items at `index` of the old sequence by `inserted`. */
export type Edit<TInserted> = { index: number; removed: number; inserted: TInserted };

/** Character codes from here on are surrogates, which fast-diff would take in pairs. */
const FIRST_SURROGATE = 0xd800;

/** How many items two lists or texts share at their start, and how many more at their end. */
export function sharedEnds<TItem>(a: ArrayLike<TItem>, b: ArrayLike<TItem>) {
  const shorter = Math.min(a.length, b.length);
  let start = 0;
  while (start < shorter && a[start] === b[start]) start += 1;
  let end = 0;
  while (end < shorter - start && a[a.length - end - 1] === b[b.length - end - 1]) end += 1;
  return { start, end };
}

/**
 * Gives a character to each distinct item that both lists have. A very long list uses up the
 * characters, and different items then share a character.
 */
function assignCodes(before: readonly string[], after: readonly string[]) {
  const inBefore = new Set(before);
  const codes = new Map<string, string>();
  for (const item of after) {
    if (inBefore.has(item) && !codes.has(item)) {
      codes.set(item, String.fromCharCode(codes.size % FIRST_SURROGATE));
    }
  }
  return codes;
}

/**
 * Joins the items' codes into one text, leaving out items that have no code. `indexes` gives, for
 * each character of that text, the index of its item in the list.
 */
function encode(items: readonly string[], codes: ReadonlyMap<string, string>) {
  const indexes = items.flatMap((item, index) => (codes.has(item) ? [index] : []));
  const text = indexes.map((index) => codes.get(items[index] ?? '')).join('');
  return { text, indexes };
}

/** The edits, in order, that turn one list into another. */
export function diffSequences(before: readonly string[], after: readonly string[]) {
  // fast-diff compares texts, so each item stands as one character.
  const codes = assignCodes(before, after);
  const oldCoded = encode(before, codes);
  const newCoded = encode(after, codes);

  const edits: Edit<string[]>[] = [];
  /** The first item of each list after the last match. */
  let nextOld = 0;
  let nextNew = 0;

  /** Whatever lies between the last match and this one is an edit. */
  function addMatch(oldIndex: number, newIndex: number) {
    if (oldIndex > nextOld || newIndex > nextNew) {
      const inserted = after.slice(nextNew, newIndex);
      edits.push({ index: nextOld, removed: oldIndex - nextOld, inserted });
    }
    nextOld = oldIndex + 1;
    nextNew = newIndex + 1;
  }

  let oldOffset = 0;
  let newOffset = 0;
  for (const [kind, { length }] of fastDiff(oldCoded.text, newCoded.text)) {
    const matchCount = kind === fastDiff.EQUAL ? length : 0;
    for (let at = 0; at < matchCount; at += 1) {
      const oldIndex = oldCoded.indexes[oldOffset + at] ?? 0;
      const newIndex = newCoded.indexes[newOffset + at] ?? 0;
      // Two different items may share a code.
      if (before[oldIndex] === after[newIndex]) addMatch(oldIndex, newIndex);
    }
    if (kind !== fastDiff.INSERT) oldOffset += length;
    if (kind !== fastDiff.DELETE) newOffset += length;
  }
  addMatch(before.length, after.length);
  return edits;
}
