// Carries a Y.UndoManager's steps from one copy of a text to a later one.
//
// A step names the characters that it inserted and deleted by their Yjs ids, which hold in every
// copy, whatever others have written since. Two things exist only in the copy that made the step:
// the deleted characters, which the host garbage-collects, and `redone`, which leads from deleted
// characters to the new ones that an undo put in their place. Both are saved with the steps, and
// written back onto the deleted items of the new copy. That makes no update, so nothing is stored.
import type * as Y from 'yjs';
import {
  readDeletedText,
  readUndoSteps,
  restoreDeletedText,
  writeUndoSteps,
  type DeletedText,
  type UndoSteps,
} from '../../shared/workspace/yjs/undo-stack.js';

export type TextHistory = UndoSteps & { deleted: DeletedText[] };

/** `undefined` if there is nothing to undo or redo. */
export function saveTextHistory(text: Y.Text, manager: Y.UndoManager): TextHistory | undefined {
  if (!manager.canUndo() && !manager.canRedo()) return undefined;
  return { ...readUndoSteps(manager), deleted: readDeletedText(text) };
}

/** Gives a new manager the steps that `saveTextHistory` saved from another copy of its text. */
export function restoreTextHistory(manager: Y.UndoManager, history: TextHistory) {
  manager.doc.transact((transaction) => {
    for (const deleted of history.deleted) restoreDeletedText(transaction, deleted);
  });
  writeUndoSteps(manager, history);
}
