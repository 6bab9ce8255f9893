import { isMac } from '../shortcuts.js';
import type { CellEditor } from './cell-editor.js';
import type { Axis, Cell, Grid } from './grid.js';
import type { LineCommandId } from './operations.js';
import { isSameCell, shifted, type Selection } from './selection.js';

/** `by` is the direction on screen. `move` is what the arrow does with Alt. */
const ARROWS: Record<string, { axis: Axis; by: -1 | 1; move: LineCommandId }> = {
  ArrowUp: { axis: 'row', by: -1, move: 'moveRowUp' },
  ArrowDown: { axis: 'row', by: 1, move: 'moveRowDown' },
  ArrowLeft: { axis: 'column', by: -1, move: 'moveColumnLeft' },
  ArrowRight: { axis: 'column', by: 1, move: 'moveColumnRight' },
};

/**
 * Returns a handler that says whether it has dealt with a keystroke. A keystroke that it has not
 * dealt with goes on to the cell's text field.
 */
export function createKeys({
  grid,
  selection,
  editor,
  rowsPerPage,
  isMirrored,
  run,
}: {
  grid: Grid;
  selection: Selection;
  editor: CellEditor;
  rowsPerPage: () => number;
  isMirrored: () => boolean;
  run: (id: LineCommandId | 'clear') => void;
}) {
  /**
   * For a run of Tab presses: the column where the run began, which Enter returns to, and the cell
   * that the run has reached.
   */
  let tabRun: { startColumn: number; reached: Cell } | undefined;
  const homeColumn = () =>
    tabRun && isSameCell(tabRun.reached, selection.active)
      ? tabRun.startColumn
      : selection.active.column;
  const end = (axis: Axis) => Math.max(0, grid.last(axis));

  function destination(key: string, from: Cell, hasMod: boolean): Cell | undefined {
    const arrow = ARROWS[key];
    if (arrow) {
      const { axis } = arrow;
      const by = axis === 'column' && isMirrored() ? -arrow.by : arrow.by;
      if (!hasMod) return shifted(from, axis, by);
      return { ...from, [axis]: by < 0 ? 0 : end(axis) };
    }
    switch (key) {
      case 'Home':
        return { row: hasMod ? 0 : from.row, column: 0 };
      case 'End':
        return { row: hasMod ? end('row') : from.row, column: end('column') };
      case 'PageUp':
      case 'PageDown':
        return shifted(from, 'row', rowsPerPage() * (key === 'PageUp' ? -1 : 1));
      default:
        return undefined;
    }
  }

  function tab(by: -1 | 1) {
    const startColumn = homeColumn();
    editor.commit();
    const { row, column } = selection.active;
    const width = grid.count('column');
    // Cells are counted in reading order, so that Tab wraps from one row to the next.
    const lastIndex = grid.count('row') * width - 1;
    const next = Math.max(0, Math.min(row * width + column + by, lastIndex));
    selection.set({ row: Math.floor(next / width), column: next % width });
    const isSameRow = selection.active.row === row;
    tabRun = { startColumn: isSameRow ? startColumn : 0, reached: selection.active };
  }

  function enter({ shiftKey, altKey }: KeyboardEvent) {
    if (!editor.isEditing) return editor.revise();
    if (shiftKey || altKey) {
      editor.revise();
      // Only this deprecated call types as a keystroke would.
      document.execCommand('insertText', false, '\n');
      return;
    }
    const column = homeColumn();
    editor.commit();
    selection.set({ row: selection.active.row + 1, column });
  }

  return (event: KeyboardEvent) => {
    const { key, shiftKey, altKey } = event;
    const hasMod = isMac ? event.metaKey : event.ctrlKey;
    const target = destination(key, shiftKey ? selection.corner : selection.active, hasMod);
    const move = altKey && !hasMod ? ARROWS[key]?.move : undefined;
    // A bare arrow ends an edit that began by typing. Other keystrokes are for the field's text.
    const isBareArrow = Boolean(ARROWS[key]) && !shiftKey && !altKey;
    const isInText = editor.isRevising || (editor.isEditing && !isBareArrow);

    if (key === 'Tab') {
      tab(shiftKey ? -1 : 1);
    } else if (key === 'Enter') {
      enter(event);
    } else if (key === 'F2') {
      editor.revise();
    } else if (key === 'Escape' && editor.isEditing) {
      editor.cancel();
    } else if (isInText) {
      return false;
    } else if (move) {
      run(move);
    } else if (target) {
      editor.commit();
      selection.set(shiftKey ? selection.active : target, target);
    } else if (key === 'Delete' || key === 'Backspace') {
      run('clear');
    } else if (hasMod && key.toLowerCase() === 'a') {
      selection.set({ row: 0, column: 0 }, { row: end('row'), column: end('column') });
    } else {
      return false;
    }
    return true;
  };
}
