import {
  Plugin,
  PluginKey,
  type Command,
  type EditorState,
  type Selection,
  type Transaction,
} from 'prosemirror-state';
import { ySyncPlugin, ySyncPluginKey, type ProsemirrorBinding } from 'y-prosemirror';
import type * as Y from 'yjs';
import { recordList } from '../../../shared/workspace/content/moves/records.js';
import { hasChanged, isInTransactionFrom } from '../../../shared/workspace/yjs/transactions.js';
import { isFromYjs } from '../undo-steps.js';
import { bindingOf } from './anchors.js';
import {
  createHistory,
  UNDO_ORIGIN,
  type Direction,
  type History,
  type SavedHistory,
} from './history.js';
import { selectionTracking, saveSelection } from './selection.js';
import { writeTransactions } from './write.js';

/** The transactions that have not reached Yjs yet, and the selection before the first. */
type Unwritten = { transactions: readonly Transaction[]; selection?: Selection };

const writingKey = new PluginKey<{ history: History; unwritten: Unwritten }>('writing');

const NOTHING_UNWRITTEN: Unwritten = { transactions: [] };

/** Takes over from y-prosemirror the writing of edits, and keeps the history of them. */
function writing(fragment: Y.XmlFragment, saved: SavedHistory) {
  const ydoc = fragment.doc as Y.Doc;
  const history = createHistory(fragment, saved);
  const written = new WeakSet<Unwritten>();

  function write(binding: ProsemirrorBinding, state: EditorState) {
    const { unwritten = NOTHING_UNWRITTEN } = writingKey.getState(state) ?? {};
    const { transactions, selection } = unwritten;
    if (!selection || written.has(unwritten)) return;
    written.add(unwritten);
    ydoc.transact((transaction) => {
      const start = history.isStepOpen() ? undefined : saveSelection(fragment, selection);
      const change = writeTransactions(transaction, binding, transactions, saved.clipboard);
      const isUndoable = transactions.some((tr) => tr.getMeta('addToHistory') !== false);
      if (isUndoable) history.add(change, start);
    }, ySyncPluginKey);
  }

  return new Plugin({
    key: writingKey,
    state: {
      init: () => ({ history, unwritten: NOTHING_UNWRITTEN }),
      apply(tr, value, before) {
        if (!tr.docChanged) return value;
        if (isFromYjs(tr)) return { history, unwritten: NOTHING_UNWRITTEN };
        const { transactions, selection } = written.has(value.unwritten)
          ? NOTHING_UNWRITTEN
          : value.unwritten;
        const unwritten = {
          transactions: [...transactions, tr],
          selection: selection ?? before.selection,
        };
        return { history, unwritten };
      },
    },
    view(view) {
      const binding = bindingOf(view.state) as ProsemirrorBinding;
      binding._prosemirrorChanged = () => write(binding, view.state);
      function onTransaction(transaction: Y.Transaction) {
        const hasSteps = history.can('undo') || history.can('redo');
        if (hasSteps && hasChanged(transaction, recordList(ydoc))) history.rememberRecords();
      }
      ydoc.on('afterTransaction', onTransaction);
      return { destroy: () => ydoc.off('afterTransaction', onTransaction) };
    },
  });
}

/** Binds an editor to a fragment. `mapping` is from y-prosemirror's first reading of it. */
export const yjsPlugins = (
  fragment: Y.XmlFragment,
  mapping: ProsemirrorBinding['mapping'],
  history: SavedHistory,
) => [selectionTracking(fragment), ySyncPlugin(fragment, { mapping }), writing(fragment, history)];

const historyCommand =
  (direction: Direction): Command =>
  (state, dispatch) => {
    const history = writingKey.getState(state)?.history;
    const binding = bindingOf(state);
    if (!binding || !history?.can(direction)) return false;
    if (dispatch) history.go(direction, saveSelection(binding.type, state.selection));
    return true;
  };

export const undo = historyCommand('undo');
export const redo = historyCommand('redo');

/** Makes the next change start a new undo step, as a pause would. */
export const endUndoStep = (state: EditorState) => writingKey.getState(state)?.history.endStep();

/** Whether the change that is reaching the editor from Yjs is an undo or a redo. */
export function isUndoing(state: EditorState) {
  const binding = bindingOf(state);
  return binding ? isInTransactionFrom(binding.doc, UNDO_ORIGIN) : false;
}
