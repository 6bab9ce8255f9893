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

  function onPress(event: MouseEvent) {
    // On the scroll bars, and in the text being edited, the browser knows best.
    const { clientLeft, clientWidth, clientHeight } = view.scroller;
    const isOnBar =
      event.target === view.scroller &&
      (event.offsetX < clientLeft ||
        event.offsetX >= clientLeft + clientWidth ||
        event.offsetY >= clientHeight);
    if (isOnBar || event.target === editor.field) return;
    event.preventDefault();
    const { cell, isOnNumber } = view.locate(event);
    const isOnGrid = event.target instanceof Node && view.table.contains(event.target);
    editor.commit();
    editor.field.focus({ preventScroll: true });
    if (!isOnGrid || (event.button !== 0 && isWithin(selection.area, cell))) return;
    dragging = isOnNumber ? 'rows' : 'cells';
    if (isOnNumber && cell.row === 0) {
      selection.set({ row: 0, column: 0 }, { row: grid.last('row'), column: grid.last('column') });
    } else {
      select(event, event.shiftKey);
    }
    if (event.detail === 2 && event.button === 0 && !isOnNumber) editor.revise();
    if (event.button !== 0 || editor.isEditing || (isOnNumber && cell.row === 0)) {
      dragging = undefined;
    }
  }

  view.scroller.addEventListener('mousedown', onPress, { signal });
  window.addEventListener('mousemove', (event) => dragging && select(event, true), { signal });
  window.addEventListener('mouseup', () => (dragging = undefined), { signal });
}
