import { isMac } from '../shortcuts.js';
import type { CellEditor } from './cell-editor.js';
import type { Axis, Cell, Grid } from './grid.js';
import type { LineCommandId } from './operations.js';
import { isSameCell, shifted, type Selection } from './selection.js';

const ARROWS: Record<string, [Axis, -1 | 1, LineCommandId]> = {
  ArrowUp: ['row', -1, 'moveRowUp'],
  ArrowDown: ['row', 1, 'moveRowDown'],
  ArrowLeft: ['column', -1, 'moveColumnLeft'],
  ArrowRight: ['column', 1, 'moveColumnRight'],
};

/** Returns a handler that says whether it has dealt with a key. Other keys type into the cell. */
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
  /** Where a run of Tabs began, which is the column that Enter returns to. */
  let tabs: { from: number; at: Cell } | undefined;
  const homeColumn = () =>
    tabs && isSameCell(tabs.at, selection.active) ? tabs.from : selection.active.column;
  const end = (axis: Axis) => Math.max(0, grid.last(axis));

  function destination(key: string, from: Cell, hasMod: boolean): Cell | undefined {
    const [axis, onScreen] = ARROWS[key] ?? [];
    if (axis && onScreen) {
      const by = axis === 'column' && isMirrored() ? -onScreen : onScreen;
      return hasMod ? { ...from, [axis]: by < 0 ? 0 : end(axis) } : shifted(from, axis, by);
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
    const from = homeColumn();
    editor.commit();
    const [{ row, column }, width] = [selection.active, grid.count('column')];
    const next = Math.max(0, Math.min(row * width + column + by, grid.count('row') * width - 1));
    selection.set({ row: Math.floor(next / width), column: next % width });
    tabs = { from: selection.active.row === row ? from : 0, at: selection.active };
  }

  function enter({ shiftKey, altKey }: KeyboardEvent) {
    if (!editor.isEditing) return editor.revise();
    if (shiftKey || altKey) {
      editor.revise();
      // Only this deprecated call types as a key would.
      return void document.execCommand('insertText', false, '\n');
    }
    const column = homeColumn();
    editor.commit();
    selection.set({ row: selection.active.row + 1, column });
  }

  return (event: KeyboardEvent) => {
    const { key, shiftKey, altKey } = event;
    const hasMod = isMac ? event.metaKey : event.ctrlKey;
    const target = destination(key, shiftKey ? selection.corner : selection.active, hasMod);
    const move = altKey && !hasMod ? ARROWS[key]?.[2] : undefined;
    const isInText =
      editor.isRevising || (editor.isEditing && (shiftKey || altKey || !ARROWS[key]));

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
