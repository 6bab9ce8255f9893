import type { CellEditor } from './cell-editor.js';
import type { Grid } from './grid.js';
import { isWithin, type Selection } from './selection.js';
import type { View } from './view.js';

/** A click selects a cell, or a row by its number. Dragging and Shift extend; two clicks edit. */
export function followPointer({
  grid,
  selection,
  editor,
  view,
  signal,
}: {
  grid: Grid;
  selection: Selection;
  editor: CellEditor;
  view: View;
  signal: AbortSignal;
}) {
  let dragging: 'cells' | 'rows' | undefined;

  function select(event: MouseEvent, isExtending: boolean) {
    const { cell } = view.locate(event);
    const start = isExtending ? selection.active : cell;
    if (dragging === 'rows') {
      selection.set({ ...start, column: 0 }, { ...cell, column: grid.count('column') - 1 });
    } else {
      selection.set(start, cell);
    }
    if (isExtending && dragging === 'cells' && cell.row > 0) view.reveal(selection.corner);
  }

  function isOnScrollBar({ target, offsetX, offsetY }: MouseEvent) {
    if (target !== view.scroller) return false;
    const { clientLeft, clientWidth, clientHeight } = view.scroller;
    return offsetX < clientLeft || offsetX >= clientLeft + clientWidth || offsetY >= clientHeight;
  }

  function onPress(event: MouseEvent) {
    // A press on a scroll bar, or in the text being edited, is left to the browser.
    if (isOnScrollBar(event) || event.target === editor.field) return;
    event.preventDefault();
    const { cell, isOnNumber } = view.locate(event);
    const isOnGrid = event.target instanceof Node && view.table.contains(event.target);
    const isOnTopCorner = isOnNumber && cell.row === 0;
    const isMainButton = event.button === 0;
    editor.commit();
    editor.field.focus({ preventScroll: true });
    if (!isOnGrid) return;
    // A right click inside the selection keeps it, for the menu.
    if (!isMainButton && isWithin(selection.area, cell)) return;

    dragging = isOnNumber ? 'rows' : 'cells';
    if (isOnTopCorner) {
      selection.set({ row: 0, column: 0 }, { row: grid.last('row'), column: grid.last('column') });
    } else {
      select(event, event.shiftKey);
    }
    const isDoubleClick = isMainButton && event.detail === 2;
    if (isDoubleClick && !isOnNumber) editor.revise();
    if (!isMainButton || editor.isEditing || isOnTopCorner) dragging = undefined;
  }

  function onMove(event: MouseEvent) {
    if (dragging) select(event, true);
  }

  function onRelease() {
    dragging = undefined;
  }

  view.scroller.addEventListener('mousedown', onPress, { signal });
  window.addEventListener('mousemove', onMove, { signal });
  window.addEventListener('mouseup', onRelease, { signal });
}
