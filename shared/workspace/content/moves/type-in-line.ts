// The fast path for a keystroke, which changes one text and copies nothing.
import * as Y from 'yjs';
import { deleteItem } from '../../yjs/edit-items.js';
import { offsetId } from '../../yjs/ids.js';
import { idOf } from '../../yjs/items.js';
import type { Recorder } from './recorder.js';
import { readRuns, sliceRun, sourceId, type Run } from './tree.js';
import { insertRuns, isOnlyChild } from './write-line.js';
import { removeUnusedMarkers, watchMarkers, writeMarks } from './write-styles.js';

/**
 * Replaces the characters from `from` to `to` in a line by a run. Returns what it did, or
 * `undefined` if the edit needs `writeLine`: when the range is not within one text, or starts a text
 * that is not the line's only child.
 */
export function typeInLine(
  recorder: Recorder,
  line: Y.XmlElement,
  { from, to }: { from: number; to: number },
  run: Run,
) {
  let start = 0;
  let left = idOf(line);
  for (const child of line.toArray()) {
    const length = child instanceof Y.XmlText ? child.length : 1;
    if (child instanceof Y.XmlText && from >= start && to <= start + length) {
      if (from === start && !isOnlyChild(child)) return undefined;
      const held = readRuns(child);
      const removed = sliceRuns(held, from - start, to - start);
      const before = sliceRuns(held, from - start - 1, from - start)[0]?.source?.id;
      left = before ?? left;
      for (const each of removed) {
        deleteItem(recorder.transaction, sourceId(each), each.text.length);
      }
      if (removed.length > 0) {
        recorder.see(line);
        const recordRemovedMarkers = watchMarkers(recorder, [child]);
        removeUnusedMarkers(recorder.transaction, child);
        recordRemovedMarkers();
      }
      if (run.text === '') return { left, removed, inserted: [] };
      const last = insertRuns(recorder, child, before, [run]);
      writeMarks(child, [run], from - start);
      const id = offsetId(last, 1 - run.text.length);
      return { left, removed, inserted: [{ ...run, source: { id } }] };
    }
    start += length;
  }
  return undefined;
}

/** The characters of some runs from the index `from` up to `to`. */
function sliceRuns(runs: readonly Run[], from: number, to: number) {
  const sliced: Run[] = [];
  let start = 0;
  for (const run of runs) {
    const end = start + run.text.length;
    if (Math.max(from, start) < Math.min(to, end)) {
      sliced.push(sliceRun(run, Math.max(from - start, 0), to - start));
    }
    start = end;
  }
  return sliced;
}
