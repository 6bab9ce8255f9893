// The insides of a Y.UndoManager's steps, as plain data.
import * as Y from 'yjs';
import type { Id } from './ids.js';
import { hasId } from './store.js';

type StackItem = Y.UndoManager['undoStack'][number];

/** For each client, ranges of clocks. */
type IdRanges = Map<number, { clock: number; len: number }[]>;

/** The ids that one step inserted and deleted. The ids are valid in every copy of the doc. */
export type UndoStep = { insertions: IdRanges; deletions: IdRanges };

export type UndoSteps = { undo: UndoStep[]; redo: UndoStep[] };

/**
 * Deleted characters. If an undo has inserted new characters in their place, `redone` is the id of
 * the first new character.
 */
export type DeletedText = { id: Id; text: string; redone: Id | null };

function toStep({ insertions, deletions }: StackItem): UndoStep {
  return { insertions: insertions.clients, deletions: deletions.clients };
}

function toDeleteSet(ranges: IdRanges) {
  const set = Y.createDeleteSet();
  set.clients = ranges;
  return set;
}

function toStackItem({ insertions, deletions }: UndoStep): StackItem {
  return {
    insertions: toDeleteSet(insertions),
    deletions: toDeleteSet(deletions),
    meta: new Map(),
  };
}

export function readUndoSteps(manager: Y.UndoManager): UndoSteps {
  return { undo: manager.undoStack.map(toStep), redo: manager.redoStack.map(toStep) };
}

/** Replaces a manager's steps. */
export function writeUndoSteps(manager: Y.UndoManager, { undo, redo }: UndoSteps) {
  manager.undoStack = undo.map(toStackItem);
  manager.redoStack = redo.map(toStackItem);
}

/** A text's deleted characters that have not been collected, such as those that a manager keeps. */
export function readDeletedText(text: Y.Text) {
  const deleted: DeletedText[] = [];
  for (let item = text._start; item; item = item.right) {
    if (item.deleted && item.content instanceof Y.ContentString) {
      deleted.push({ id: item.id, text: item.content.str, redone: item.redone });
    }
  }
  return deleted;
}

/**
 * Gives collected items their characters back, and keeps them from being collected. It makes no
 * update.
 */
export function restoreDeletedText(transaction: Y.Transaction, { id, text, redone }: DeletedText) {
  // The id `redone` may not have arrived yet: when a note moves to another space, its last
  // keystrokes can arrive after the note has opened there.
  const hasRedone = redone && hasId(transaction.doc, redone);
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
