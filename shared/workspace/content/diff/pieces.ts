// Diffs a text by cutting it into pieces, such as lines or words.
import { diffSequences, type Edit } from './sequence.js';

/** Gives the edits, in order, that turn one text into another. */
export type TextDiff = (before: string, after: string) => Edit<string>[];

/** Turns edits to a list of pieces into edits to the text that those pieces make up. */
export function toTextEdits(pieces: readonly string[], edits: readonly Edit<string[]>[]) {
  let counted = 0;
  let offset = 0;

  /** The offset in the text at which a piece starts. `index` must not decrease between calls. */
  function offsetOf(index: number) {
    for (; counted < index; counted += 1) offset += pieces[counted]?.length ?? 0;
    return offset;
  }

  return edits.map(({ index, removed, inserted }): Edit<string> => {
    const start = offsetOf(index);
    const end = offsetOf(index + removed);
    return { index: start, removed: end - start, inserted: inserted.join('') };
  });
}

/** The same edits, for a sequence that has `count` more items in front. */
export const offsetEdits = <TInserted>(edits: readonly Edit<TInserted>[], count: number) =>
  edits.map((edit) => ({ ...edit, index: edit.index + count }));

/** Each line keeps its newline. */
const splitLines = (text: string) => text.split(/(?<=\n)/);

/**
 * Finds the lines that differ, and calls `diffWithin` to compare each stretch of them more finely.
 */
export function diffByLines(before: string, after: string, diffWithin: TextDiff) {
  const oldLines = splitLines(before);
  const lineEdits = diffSequences(oldLines, splitLines(after));
  return toTextEdits(oldLines, lineEdits).flatMap(({ index, removed, inserted }) => {
    const replaced = before.slice(index, index + removed);
    return offsetEdits(diffWithin(replaced, inserted), index);
  });
}
