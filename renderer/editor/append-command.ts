import { EditorState, Selection, type Command, type Transaction } from 'prosemirror-state';

/**
 * Runs a command on the document that a transaction has made so far, and adds the command's steps
 * to that transaction, so that both are one undo. Returns the selection that the command left, or
 * undefined if it did nothing.
 */
export function appendCommand(tr: Transaction, command: Command, selection = tr.selection) {
  let selectionAfter: Selection | undefined;
  command(EditorState.create({ doc: tr.doc, selection }), (made) => {
    for (const step of made.steps) tr.step(step);
    selectionAfter = Selection.fromJSON(tr.doc, made.selection.toJSON());
  });
  return selectionAfter;
}
