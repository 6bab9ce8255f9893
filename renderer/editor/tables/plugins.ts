import { keymap } from 'prosemirror-keymap';
import { Plugin, type StateField, type Transaction } from 'prosemirror-state';
import {
  CellSelection,
  columnResizing,
  handlePaste,
  pointsAtCell,
  ResizeState,
  tableEditing,
} from 'prosemirror-tables';
import { isFromYjs } from '../undo-steps.js';
import { MIN_COLUMN_WIDTH } from './commands.js';
import { guardTableEdge } from './edge-selection.js';
import { selectAsCells, squareUp } from './grid.js';
import { tableKeys } from './keys.js';
import { isInRightToLeftTable, mirroredResizing, moveSideways } from './right-to-left.js';

const DRAGGABLE = '.attachment, [data-note-link]';
const WIDTHS = { cellMinWidth: MIN_COLUMN_WIDTH, defaultCellMinWidth: 120 };

/**
 * The editing of prosemirror-tables ("the library"), without its repair of ragged tables after every
 * change: two devices would both add the missing cell, making the row too long, and so on without
 * end. A table is squared up only when the user does something that needs it square.
 */
function editing() {
  const { spec } = tableEditing();
  let isEditable = () => true;
  return new Plugin({
    ...spec,
    view(view) {
      isEditable = () => view.editable;
      return {};
    },
    props: {
      ...spec.props,
      handleDOMEvents: {
        mousedown(view, event) {
          // The library would select the cell, so a drag would move the cell, as a table, instead
          // of the attachment or link.
          const { target, shiftKey } = event;
          if (!shiftKey && target instanceof Element && target.closest(DRAGGABLE)) return false;
          return spec.props?.handleDOMEvents?.mousedown?.call(this, view, event);
        },
      },
      // The library would select the cell. As anywhere else, three clicks select the line.
      handleTripleClick: undefined,
      handleKeyDown(view, event) {
        const squared = event.key.startsWith('Arrow') ? squareUp(view.state.tr) : undefined;
        if (squared?.docChanged) {
          // In a ragged table the library would step into a missing cell, so a plain arrow is left
          // to the browser. The browser cannot select cells, so with Shift the table is squared up
          // first, and the library handles the arrow.
          if (!event.shiftKey) return false;
          view.dispatch(squared);
        }
        const isSideways = event.key === 'ArrowLeft' || event.key === 'ArrowRight';
        if (isSideways && isInRightToLeftTable(view)) return moveSideways(view, event);
        return spec.props?.handleKeyDown?.call(this, view, event);
      },
      handlePaste(view, event, slice) {
        const tr = squareUp(view.state.tr);
        if (tr.docChanged) view.dispatch(tr);
        return handlePaste(view, event, slice);
      },
    },
    appendTransaction(transactions, _before, state) {
      if (transactions.some(isFromYjs)) return null;
      // Told that the document is unchanged, the library only tidies the selection.
      const tidied =
        selectAsCells(state, isEditable()) ?? spec.appendTransaction?.(transactions, state, state);
      const { selection } = tidied ?? state;
      if (!(selection instanceof CellSelection) || !isEditable()) return tidied;
      const tr = squareUp(tidied ?? state.tr);
      return tr.docChanged ? tr : tidied;
    },
  });
}

/**
 * Finds the cell that is being resized after a change from Yjs. Such a change replaces the whole
 * document, so the old and new documents are compared.
 */
function followHandle({ before, doc }: Transaction, { activeHandle, dragging }: ResizeState) {
  const isMoved = (before.content.findDiffStart(doc.content) ?? Infinity) <= activeHandle;
  const pos = activeHandle + (isMoved ? doc.content.size - before.content.size : 0);
  const isCell = pos >= 0 && pos <= doc.content.size && pointsAtCell(doc.resolve(pos));
  return isCell ? new ResizeState(pos, dragging) : new ResizeState(-1, false);
}

/** The library's resizing, with a drag that outlasts someone else's typing. */
function resizing() {
  const { spec } = columnResizing(WIDTHS);
  const field = spec.state as StateField<ResizeState>;
  return new Plugin<ResizeState>({
    ...spec,
    state: {
      ...field,
      apply: (tr, value, ...states) =>
        value.activeHandle >= 0 && isFromYjs(tr)
          ? followHandle(tr, value)
          : field.apply(tr, value, ...states),
    },
  });
}

export const tablePlugins = () => [
  keymap(tableKeys),
  mirroredResizing(WIDTHS),
  resizing(),
  editing(),
  new Plugin({ appendTransaction: (_transactions, _before, state) => guardTableEdge(state) }),
];
