// Attributes and marks. Yjs stores a mark as a marker at each of its ends.
import type * as Y from 'yjs';
import { deleteItem } from '../../yjs/edit-items.js';
import { keyOf } from '../../yjs/ids.js';
import { holdsMarker, markerIn } from '../../yjs/item-content.js';
import { childItems, mayHaveMarkers, type Item } from '../../yjs/items.js';
import { skipMarkerCleanup } from '../../yjs/transactions.js';
import type { Recorder } from './recorder.js';
import {
  isRun,
  isSameValue,
  readRuns,
  readWithoutChildren,
  sourceId,
  styleChanges,
  type Node,
  type Run,
  type Style,
} from './tree.js';

export function writeAttributes(element: Y.XmlElement, style: Style) {
  for (const [name, value] of styleChanges(readWithoutChildren(element).style, style)) {
    if (value === null) element.removeAttribute(name);
    else element.setAttribute(name, value as string);
  }
}

/** Gives the characters from `offset` on the marks of `runs`, and leaves alone those that have them. */
export function writeMarks(text: Y.XmlText, runs: readonly Run[], offset = 0) {
  const held = readRuns(text);
  const formats: { at: number; length: number; changes: string; marks: Style }[] = [];
  /** The held run in which `at` lies, and where that run ends. */
  let index = -1;
  let heldEnd = 0;
  let at = offset;
  for (const run of runs) {
    const end = at + run.text.length;
    for (; at < end; at = Math.min(end, heldEnd)) {
      while (heldEnd <= at) {
        index += 1;
        heldEnd += held[index]?.text.length ?? Infinity;
      }
      const marks = Object.fromEntries(styleChanges(held[index]?.style ?? {}, run.style));
      const changes = JSON.stringify(marks);
      const length = Math.min(end, heldEnd) - at;
      const last = formats.at(-1);
      if (last?.changes === changes) last.length += length;
      else formats.push({ at, length, changes, marks });
    }
  }
  for (const { at, length, changes, marks } of formats) {
    if (changes !== '{}') text.format(at, length, marks);
  }
}

const isLiveMarker = (item: Item) => !item.deleted && holdsMarker(item);

/**
 * Call it before changing some texts. It returns a function to call afterwards, which records the
 * markers that went.
 */
export function watchMarkers(recorder: Recorder, texts: readonly Y.XmlText[]) {
  const marked = texts.filter(mayHaveMarkers);
  const markers = marked.flatMap((text) => [...childItems(text)].filter(isLiveMarker));
  return () => {
    for (const item of markers) {
      if (!item.deleted) continue;
      recorder.add({ kind: 'marked', from: item.id, length: 1, detail: markerIn(item)?.key });
    }
  };
}

/**
 * Records which of a line's characters are meant to get other marks. In both `held` and `kept`,
 * each run must be a single character.
 */
export function recordMarks(recorder: Recorder, held: readonly Node[], kept: readonly Node[]) {
  const styles = new Map(held.map((node) => [keyOf(sourceId(node)), node.style]));
  const changes = kept.filter(isRun).flatMap((run) => {
    const from = sourceId(run);
    return styleChanges(styles.get(keyOf(from)) ?? {}, run.style).map(([name]) => ({ from, name }));
  });
  // Only spans that follow one another are joined.
  changes.sort((a, b) => a.name.localeCompare(b.name));
  for (const { from, name } of changes) {
    recorder.add({ kind: 'marked', from, length: 1, detail: name });
  }
}

/**
 * Stops Yjs from deleting unused markers after another device's change. Such a deletion would leave
 * no record. It would also remove a mark that someone had made meanwhile by reusing one of those
 * markers.
 */
export function keepMarkers(ydoc: Y.Doc) {
  ydoc.on('afterTransaction', skipMarkerCleanup);
  return ydoc;
}

/**
 * Deletes the markers that mark no character. If they stayed, an older version would delete them
 * with no record. Yjs's `cleanupYTextFormatting` is not enough, as it finds only the unused markers
 * at the start of a text.
 */
export function removeUnusedMarkers(transaction: Y.Transaction, text: Y.XmlText) {
  if (!mayHaveMarkers(text)) return;
  const marks = new Map<string, unknown>();
  /** For each mark, its last marker since the last character. */
  const pending = new Map<string, { item: Item; value: unknown }>();

  function settlePending() {
    for (const [name, { item, value }] of pending) {
      if (isSameValue(marks.get(name), value)) deleteItem(transaction, item.id);
      else marks.set(name, value);
    }
    pending.clear();
  }

  for (const item of childItems(text)) {
    if (item.deleted) continue;
    const marker = markerIn(item);
    if (!marker) {
      settlePending();
      continue;
    }
    const { key, value } = marker;
    const overridden = pending.get(key);
    if (overridden) deleteItem(transaction, overridden.item.id);
    pending.set(key, { item, value });
  }
  settlePending();
}
