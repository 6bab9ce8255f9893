// Edits that cross while a note is sealed are merged only when it is next read, all at once. This does
// for them what the update log and history do for any others: it replays them, keeps what could not
// be placed in a version, and tells the user.
import * as Y from 'yjs';
import type { History } from '../../notes/library.js';
import type { Notices } from '../../notes/notices.js';
import type { NoteId } from '../../notes/workspace.js';
import { mergeAndReplay } from '../../workspace/content/moves/merge.js';
import { createContentHandle } from '../../workspace/index.js';
import { decodeUpdate, deletionsIn } from '../../workspace/yjs/decoded-updates.js';
import { isDeletedIn, type DeleteSet } from '../../workspace/yjs/delete-sets.js';
import { holdsPlainValues, mapValueIn, stringIn } from '../../workspace/yjs/item-content.js';
import { isItem, mapKeyOf, type Item, type Struct } from '../../workspace/yjs/items.js';
import { hasId, itemAt } from '../../workspace/yjs/store.js';
import { applyAll, emptyDoc } from '../../workspace/yjs/updates.js';
import { columnOf } from '../history/sheet-impact.js';

export type Merged = {
  ydoc: Y.Doc;
  hasReplayed: boolean;
  mayBeDoubled: boolean;
  /** Text that someone wrote, that nobody deleted, and that may not be in the note. */
  unplaced: string[];
};

/** The text that a struct gives a cell, a column's name or an attribute. */
function valueIn(struct: Struct) {
  const isValue = isItem(struct) && holdsPlainValues(struct) && mapKeyOf(struct) !== 'order';
  const value = isValue && mapValueIn(struct);
  return typeof value === 'string' ? value : undefined;
}

/** The lines of text that updates insert, whether or not they have a place in any doc. */
export function linesInsertedBy(
  updates: readonly Uint8Array[],
  { withCells }: { withCells: boolean },
) {
  function textOf(struct: Struct) {
    const text = isItem(struct) ? stringIn(struct) : undefined;
    return text ?? `\n${(withCells && valueIn(struct)) || ''}\n`;
  }
  const { structs } = decodeUpdate(Y.mergeUpdates([...updates]));
  return structs.map(textOf).join('').split('\n').filter(Boolean);
}

/** Whether a cell's value is out of sight for a reason that its own update did not know of. */
function isOutOfSight(ydoc: Y.Doc, { lastId }: Item, ownDeletions: DeleteSet) {
  if (!hasId(ydoc, lastId)) return false;
  const item = itemAt(ydoc, lastId);
  if (!item || item.deleted) return !item || mapKeyOf(item) !== 'order';
  const column = columnOf(item);
  return column?.deleted === true && !isDeletedIn(ownDeletions, column.id);
}

/**
 * The values that lost to another edit of the same cell, or went with a row or column whose deleter
 * never saw them. A value that someone did see go is in the deletions of their update.
 */
export function findLostCells(ydoc: Y.Doc, updates: readonly Uint8Array[]) {
  if (updates.length <= 1 || !hasSheet(ydoc)) return [];
  const decoded = updates.map(decodeUpdate);
  const deletions = decoded.map(deletionsIn);
  const lost = decoded.flatMap((update) =>
    update.structs.filter(isItem).flatMap((struct) => {
      const value = valueIn(struct);
      if (!value || !isOutOfSight(ydoc, struct, deletionsIn(update))) return [];
      return deletions.some((set) => isDeletedIn(set, struct.lastId)) ? [] : value;
    }),
  );
  return [...new Set(lost)];
}

export const hasSheet = (ydoc: Y.Doc) =>
  createContentHandle(ydoc).timeline.entries.some(({ mode }) => mode === 'sheet');

/** The body that a locked note's updates add up to. */
export function mergeOpened(id: NoteId, updates: readonly Uint8Array[]): Merged {
  const ydoc = applyAll(emptyDoc(id), updates.slice(0, 1), null);
  const { error, hasReplayed, mayBeDoubled, hasUnplaced } = mergeAndReplay(
    ydoc,
    updates.slice(1),
    null,
  );
  if (error) console.error('Could not replay edits that crossed:', error);
  const lines = hasUnplaced || error ? linesInsertedBy(updates, { withCells: false }) : [];
  return { ydoc, hasReplayed, mayBeDoubled, unplaced: [...lines, ...findLostCells(ydoc, updates)] };
}

export function bodyOfLines(id: NoteId, lines: readonly string[]) {
  const body = createContentHandle(emptyDoc(id));
  body.write(lines.join('\n'));
  return body;
}

export function reportCrossing(
  { history, notices }: { history: History; notices: Notices },
  noteId: NoteId,
  { mayBeDoubled, unplaced }: Pick<Merged, 'mayBeDoubled' | 'unplaced'>,
) {
  if (mayBeDoubled) notices.add({ kind: 'doubled', noteId });
  if (unplaced.length === 0) return;
  history.keepRejected(noteId, bodyOfLines(noteId, unplaced));
  notices.add({ kind: 'unplaced', noteId });
}
