// Carries a Y.UndoManager's steps from one copy of a text to a later one.
//
// A step names the characters that it inserted and deleted by their Yjs ids, which hold in every
// copy, whatever others have written since. Two things exist only in the copy that made the step:
// the deleted characters, which the host garbage-collects, and `redone`, which leads from deleted
// characters to the new ones that an undo put in their place. Both are saved with the steps, and
// written back onto the deleted items of the new copy. That makes no update, so nothing is stored.
import * as Y from 'yjs';

type StackItem = Y.UndoManager['undoStack'][number];
type IdRanges = StackItem['deletions']['clients'];
type Id = { client: number; clock: number };

type Step = { insertions: IdRanges; deletions: IdRanges };
type DeletedText = { id: Id; text: string; redone: Id | null };

export type TextHistory = { undo: Step[]; redo: Step[]; deleted: DeletedText[] };

function toStep({ insertions, deletions }: StackItem): Step {
  return { insertions: insertions.clients, deletions: deletions.clients };
}

function toDeleteSet(ranges: IdRanges) {
  const set = Y.createDeleteSet();
  set.clients = ranges;
  return set;
}

function toStackItem({ insertions, deletions }: Step): StackItem {
  return {
    insertions: toDeleteSet(insertions),
    deletions: toDeleteSet(deletions),
    meta: new Map(),
  };
}

/** `undefined` if there is nothing to undo or redo. */
export function saveTextHistory(text: Y.Text, manager: Y.UndoManager): TextHistory | undefined {
  if (!manager.canUndo() && !manager.canRedo()) return undefined;
  const deleted: DeletedText[] = [];
  for (let item = text._start; item; item = item.right) {
    if (item.deleted && item.content instanceof Y.ContentString) {
      deleted.push({ id: item.id, text: item.content.str, redone: item.redone });
    }
  }
  return { undo: manager.undoStack.map(toStep), redo: manager.redoStack.map(toStep), deleted };
}

function restoreDeletedText(transaction: Y.Transaction, { id, text, redone }: DeletedText) {
  // The last keys before a move to another space can arrive after the note has opened there.
  const hasRedone = redone && redone.clock < Y.getState(transaction.doc.store, redone.client);
  const range = toDeleteSet(new Map([[id.client, [{ clock: id.clock, len: text.length }]]]));
  // The range is several items if someone else has written inside it.
  Y.iterateDeletedStructs(transaction, range, (item) => {
    if (!(item instanceof Y.Item) || !item.deleted) return;
    const offset = item.id.clock - id.clock;
    item.content = new Y.ContentString(text.slice(offset, offset + item.length));
    item.keep = true;
    if (hasRedone) item.redone = Y.createID(redone.client, redone.clock + offset);
  });
}

/** Gives a new manager the steps that `saveTextHistory` saved from another copy of its text. */
export function restoreTextHistory(manager: Y.UndoManager, { undo, redo, deleted }: TextHistory) {
  manager.doc.transact((transaction) => {
    for (const each of deleted) restoreDeletedText(transaction, each);
  });
  manager.undoStack = undo.map(toStackItem);
  manager.redoStack = redo.map(toStackItem);
}
