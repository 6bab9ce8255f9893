import type { TableCommandId } from '../../shared/commands.js';
import { parseTsv, toTsv, widthOf } from '../../shared/notes/sheet-text.js';
import { directionOfSheet } from './direction.js';
import { span, type Axis, type Grid } from './grid.js';
import { shifted, type Selection } from './selection.js';

export type Operation = { isPossible: () => boolean; run: () => void };

/** What can be done to the selected cells, rows and columns. */
export function createOperations(grid: Grid, selection: Selection) {
  /** The selected rows or columns, without the names and the blank row. */
  function linesOf(axis: Axis) {
    const { first, last } = selection.area;
    const from = Math.max(first[axis], axis === 'row' ? 1 : 0);
    const to = Math.min(last[axis], grid.last(axis));
    return { from, to, length: Math.max(0, to - from + 1) };
  }

  const add = (axis: Axis, side: 'before' | 'after'): Operation => ({
    isPossible: () => axis === 'column' || side === 'after' || selection.area.first.row > 0,
    run() {
      const { from, to, length } = linesOf(axis);
      const [{ active }, at] = [selection, side === 'before' ? from : to + 1];
      grid.insert(axis, at, length || 1);
      selection.set({ ...active, [axis]: at });
    },
  });

  function move(axis: Axis, by: -1 | 1): Operation {
    function neighbour() {
      const { from, to, length } = linesOf(axis);
      const at = by < 0 ? from - 1 : to + 1;
      const isStored = length > 0 && at >= (axis === 'row' ? 1 : 0) && at <= grid.last(axis);
      return isStored ? { at, target: by < 0 ? to : from } : undefined;
    }
    return {
      isPossible: () => neighbour() !== undefined,
      run() {
        const other = neighbour();
        if (other) grid.move(axis, other.at, other.target);
      },
    };
  }

  const remove = (axis: Axis): Operation => ({
    isPossible: () => linesOf(axis).length > 0,
    run() {
      const [{ from, to }, { active }] = [linesOf(axis), selection];
      grid.remove(axis, from, to);
      selection.set({ ...active, [axis]: from });
    },
  });

  /** Left and right are as the user sees them, and a right-to-left sheet starts on the right. */
  function bySide(usual: Operation, mirrored: Operation): Operation {
    const current = () => (directionOfSheet(grid) === 'rtl' ? mirrored : usual);
    return { isPossible: () => current().isPossible(), run: () => current().run() };
  }

  const lines = {
    addRowAbove: add('row', 'before'),
    addRowBelow: add('row', 'after'),
    addColumnLeft: bySide(add('column', 'before'), add('column', 'after')),
    addColumnRight: bySide(add('column', 'after'), add('column', 'before')),
    moveRowUp: move('row', -1),
    moveRowDown: move('row', 1),
    moveColumnLeft: bySide(move('column', -1), move('column', 1)),
    moveColumnRight: bySide(move('column', 1), move('column', -1)),
    deleteRow: remove('row'),
    deleteColumn: remove('column'),
  } satisfies Partial<Record<TableCommandId, Operation>>;

  function fill(text: string) {
    const { first, last } = selection.area;
    // Clearing the blank row must not store it.
    const end = (axis: Axis) => (text ? last[axis] : Math.min(last[axis], grid.last(axis)));
    const cells = span(first.column, end('column')).map(() => text);
    const records = span(first.row, end('row')).map(() => cells);
    if (records.length > 0 && cells.length > 0) grid.write(first, records);
  }

  return {
    lines,
    linesOf,
    clear: () => fill(''),
    copy: () => toTsv(grid.read(selection.area)),
    /** A range goes in from the selection's first cell. A single value fills the selection. */
    paste(text: string) {
      const [records, { area, active, corner }] = [parseTsv(text), selection];
      const width = widthOf(records);
      if (records.length === 1 && width === 1) {
        fill(records[0]?.[0] ?? '');
        return selection.set(active, corner);
      }
      grid.write(area.first, records);
      const last = shifted(shifted(area.first, 'row', records.length - 1), 'column', width - 1);
      selection.set(area.first, last);
    },
  };
}

export type Operations = ReturnType<typeof createOperations>;
export type LineCommandId = keyof Operations['lines'];
