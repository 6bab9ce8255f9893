// Attributes and marks. Yjs stores a mark as a marker at each of its ends.
import * as Y from 'yjs';
import { childItems, deleteItem, keyOf } from './items.js';
import type { Recorder } from './recorder.js';
import {
  isRun,
  isSameValue,
  readRuns,
  readShell,
  splitRuns,
  styleChanges,
  type Node,
  type Run,
  type Source,
  type Style,
} from './tree.js';

export function writeAttributes(element: Y.XmlElement, style: Style) {
  for (const [name, value] of styleChanges(readShell(element).style, style)) {
    if (value === null) element.removeAttribute(name);
    else element.setAttribute(name, value as string);
  }
}

/** Gives the characters from `offset` on the marks of `runs`, and leaves alone those that have them. */
export function writeMarks(text: Y.XmlText, runs: readonly Run[], offset = 0) {
  const held = readRuns(text);
  const formats: { at: number; length: number; changes: string; marks: Style }[] = [];
  let index = -1;
  let heldEnd = 0;
  let at = offset;
  for (const run of runs) {
    for (const end = at + run.text.length; at < end; at = Math.min(end, heldEnd)) {
      while (heldEnd <= at) heldEnd += held[(index += 1)]?.text.length ?? Infinity;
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

const isLiveMarker = ({ deleted, content }: Y.Item) =>
  !deleted && content instanceof Y.ContentFormat;

/** Call it before changing some texts, and its result afterwards, to record the markers that went. */
export function watchMarkers(recorder: Recorder, texts: readonly Y.XmlText[]) {
  const marked = texts.filter((text) => text._hasFormatting);
  const markers = marked.flatMap((text) => [...childItems(text)].filter(isLiveMarker));
  return () => {
    for (const { id, content } of markers.filter(({ deleted }) => deleted)) {
      recorder.add({
        kind: 'marked',
        from: id,
        length: 1,
        detail: (content as Y.ContentFormat).key,
      });
    }
  };
}

/** Records which of a line's characters are meant to get other marks. `kept` has one run for each. */
export function recordMarks(recorder: Recorder, held: readonly Node[], kept: readonly Node[]) {
  const idOfNode = ({ source }: Node) => (source as Source).id;
  const styles = new Map(splitRuns(held).map((node) => [keyOf(idOfNode(node)), node.style]));
  const changes = kept.filter(isRun).flatMap((run) => {
    const from = idOfNode(run);
    return styleChanges(styles.get(keyOf(from)) ?? {}, run.style).map(([name]) => ({ from, name }));
  });
  // Only spans that follow one another are joined.
  changes.sort((a, b) => a.name.localeCompare(b.name));
  for (const { from, name } of changes)
    recorder.add({ kind: 'marked', from, length: 1, detail: name });
}

/**
 * Deletes the markers that mark no character. Other devices would do so, and would then take
 * away a mark that had reused one. Yjs's `cleanupYTextFormatting` only finds those at the start.
 */
export function removeIdleMarkers(transaction: Y.Transaction, text: Y.XmlText) {
  if (!text._hasFormatting) return;
  const marks = new Map<string, unknown>();
  /** For each mark, its last marker since the last character. */
  const pending = new Map<string, { item: Y.Item; value: unknown }>();

  function settlePending() {
    for (const [name, { item, value }] of pending) {
      if (isSameValue(marks.get(name), value)) deleteItem(transaction, item.id);
      else marks.set(name, value);
    }
    pending.clear();
  }

  for (const item of childItems(text)) {
    if (item.deleted) continue;
    if (!(item.content instanceof Y.ContentFormat)) {
      settlePending();
      continue;
    }
    const { key, value } = item.content;
    const overridden = pending.get(key);
    if (overridden) deleteItem(transaction, overridden.item.id);
    pending.set(key, { item, value });
  }
  settlePending();
}
