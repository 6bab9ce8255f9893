import type { EditorState, Transaction } from 'prosemirror-state';
import { ReplaceStep } from 'prosemirror-transform';
import { ySyncPluginKey } from 'y-prosemirror';

/** Whether a change came from the Y.Doc: from another editor, or from undo or redo. */
export const isFromYjs = (tr: Transaction) => tr.getMeta(ySyncPluginKey) !== undefined;

/** Whether a transaction only replaces text within one line. */
export function isTyping({ steps: [step, ...others], before }: Transaction) {
  return (
    step instanceof ReplaceStep &&
    others.length === 0 &&
    step.slice.content.content.every(({ isText }) => isText) &&
    before.resolve(step.from).parent.isTextblock &&
    before.resolve(step.from).sameParent(before.resolve(step.to))
  );
}

/** The step maps of these edits, or `undefined` if they were only typing, or any came from Yjs. */
export function mapsOfRestructuring(transactions: readonly Transaction[]) {
  const edits = transactions.filter(({ docChanged }) => docChanged);
  if (edits.every(isTyping) || edits.some(isFromYjs)) return undefined;
  return edits.flatMap(({ mapping }) => mapping.maps);
}

/**
 * Whether a transaction ends the current undo step, so that it is undone separately from the typing
 * before and after it.
 */
export function interruptsTyping(state: EditorState, tr: Transaction) {
  if (isFromYjs(tr) || tr.getMeta('composition') !== undefined) return false;
  if (!tr.docChanged) return tr.storedMarksSet || !tr.selection.eq(state.selection);
  return tr.getMeta('uiEvent') !== undefined || !isTyping(tr);
}
