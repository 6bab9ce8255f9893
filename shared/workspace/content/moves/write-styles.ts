// Attributes and marks. Yjs stores a mark as a marker at each of its ends.
import * as Y from 'yjs';
import { childItems, deleteItem } from './items.js';
import { isSameValue, readRuns, readShell, styleChanges, type Run, type Style } from './tree.js';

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
