// A right-to-left table has its first column on the right. prosemirror-tables takes "right" to mean
// "next", so for such a table its sideways arrows and its resizing are replaced by those here.
import { Plugin, Selection, type Command } from 'prosemirror-state';
import {
  cellAround,
  CellSelection,
  columnResizingPluginKey,
  nextCell,
  updateColumnsOnResize,
} from 'prosemirror-tables';
import type { EditorView } from 'prosemirror-view';
import { directionAt } from '../block-attributes.js';
import { cellPos, gridAt } from './grid.js';

/** How near to a column's edge the pointer takes hold of it, in pixels. */
const HANDLE_WIDTH = 5;

const isRightToLeft = (view: EditorView, pos: number) =>
  directionAt(view.nodeDOM(pos) as Element | null) === 'rtl';

export function isInRightToLeftTable(view: EditorView) {
  const grid = gridAt(view.state.selection);
  return grid !== undefined && isRightToLeft(view, grid.pos);
}

/** Runs `usual`, or `mirrored` in a right-to-left table. */
export const bySide =
  (usual: Command, mirrored: Command): Command =>
  (state, dispatch, view) =>
    (view && isInRightToLeftTable(view) ? mirrored : usual)(state, dispatch, view);

/** Whether the cursor can go no further to one side in its cell, whose text may run either way. */
function isAtCellEdge(view: EditorView, isLeft: boolean) {
  const { doc, selection } = view.state;
  const { $head } = selection;
  const $cell = cellAround($head);
  if (!$cell?.nodeAfter || !$head.parent.isTextblock) return false;
  const isForward = isLeft === isRightToLeft(view, $head.before());
  const $edge = doc.resolve($cell.pos + (isForward ? $cell.nodeAfter.nodeSize - 1 : 1));
  return Selection.near($edge, isForward ? -1 : 1).head === $head.pos;
}

/**
 * Handles the left or right arrow in a right-to-left table. Movement within a cell is left to the
 * browser.
 */
export function moveSideways(view: EditorView, { key, shiftKey }: KeyboardEvent) {
  const { doc, selection, tr } = view.state;
  const isLeft = key === 'ArrowLeft';
  const by = isLeft ? 1 : -1;
  const isCells = selection instanceof CellSelection;
  const $cell = isCells ? selection.$headCell : cellAround(selection.$head);
  if (!$cell?.nodeAfter) return false;
  if (!isCells) {
    const leavesCell = (selection.empty || shiftKey) && isAtCellEdge(view, isLeft);
    if (!leavesCell) return false;
  }

  if (shiftKey) {
    const $next = nextCell($cell, 'horiz', by) ?? $cell;
    tr.setSelection(new CellSelection(isCells ? selection.$anchorCell : $cell, $next));
  } else if (isCells) {
    tr.setSelection(Selection.near($cell));
  } else {
    const $beyond = doc.resolve($cell.pos + (isLeft ? $cell.nodeAfter.nodeSize : 0));
    tr.setSelection(Selection.near($beyond, by));
  }
  view.dispatch(tr.scrollIntoView());
  return true;
}

function rightToLeftCell({ target }: MouseEvent) {
  const cell = target instanceof Element ? target.closest('td') : null;
  return cell && directionAt(cell) === 'rtl' ? cell : undefined;
}

/** The cell whose left edge, where its column ends, is under the pointer. */
function cellAtHandle(cell: HTMLTableCellElement, { clientX }: MouseEvent) {
  const { left, right } = cell.getBoundingClientRect();
  if (clientX - left <= HANDLE_WIDTH) return cell;
  return right - clientX <= HANDLE_WIDTH ? cell.previousElementSibling : null;
}

/** Resizes the columns of right-to-left tables. It goes before the library's plugin. */
export function mirroredResizing(widths: { cellMinWidth: number; defaultCellMinWidth: number }) {
  function drag(view: EditorView, down: MouseEvent, startWidth: number) {
    const listening = new AbortController();
    const { signal } = listening;
    const widthAt = ({ clientX }: MouseEvent) =>
      Math.round(Math.max(widths.cellMinWidth, startWidth + down.clientX - clientX));

    /** Others' edits may have moved or removed the column since the drag began. */
    function heldColumn() {
      const handle = columnResizingPluginKey.getState(view.state)?.activeHandle ?? -1;
      if (handle < 0 || view.isDestroyed) return undefined;
      const $cell = view.state.doc.resolve(handle);
      return { table: $cell.node(-1), pos: $cell.before(-1), column: $cell.index() };
    }

    function preview(event: MouseEvent) {
      const held = heldColumn();
      const element = held && (view.nodeDOM(held.pos) as Element).querySelector('table');
      if (!held || !element) return;
      const group = element.firstChild as HTMLTableColElement;
      const { defaultCellMinWidth } = widths;
      updateColumnsOnResize(
        held.table,
        group,
        element,
        defaultCellMinWidth,
        held.column,
        widthAt(event),
      );
    }

    function finish(event: MouseEvent) {
      listening.abort();
      const held = heldColumn();
      if (!held) return;
      const tr = view.state.tr.setMeta(columnResizingPluginKey, { setDragging: null });
      held.table.forEach(({ childCount }, _offset, row) => {
        if (held.column >= childCount) return;
        const pos = cellPos(tr.doc, held.pos, row, held.column);
        tr.setNodeAttribute(pos, 'colwidth', [widthAt(event)]);
      });
      view.dispatch(tr);
    }

    const setDragging = { startX: down.clientX, startWidth };
    view.dispatch(view.state.tr.setMeta(columnResizingPluginKey, { setDragging }));
    window.addEventListener('mousemove', preview, { signal });
    window.addEventListener('mouseup', finish, { signal });
  }

  return new Plugin({
    props: {
      handleDOMEvents: {
        mousemove(view, event) {
          const cell = rightToLeftCell(event);
          const resize = columnResizingPluginKey.getState(view.state);
          if (!cell || !view.editable || !resize || resize.dragging) return false;
          const held = cellAtHandle(cell, event);
          const setHandle = held ? view.posAtDOM(held, 0) - 1 : -1;
          if (setHandle !== resize.activeHandle) {
            view.dispatch(view.state.tr.setMeta(columnResizingPluginKey, { setHandle }));
          }
          return true;
        },
        mousedown(view, event) {
          const handle = columnResizingPluginKey.getState(view.state)?.activeHandle ?? -1;
          if (handle < 0 || !view.editable || !isRightToLeft(view, handle)) return false;
          event.preventDefault();
          drag(view, event, (view.nodeDOM(handle) as HTMLElement).offsetWidth);
          return true;
        },
      },
    },
  });
}
