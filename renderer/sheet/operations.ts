import type { TableCommandId } from '../../shared/commands.js';
import { parseTsv, toTsv, widthOf } from '../../shared/richtext/sheet-text.js';
import { directionOfSheet } from './direction.js';
import { span, type Axis, type Grid } from './grid.js';
import { shifted, type Selection } from './selection.js';

export type Operation = { isPossible: () => boolean; run: () => void };

/** The Table menu's commands that also work in a sheet. A line is a row or a column. */
export type LineCommandId = Extract<
  TableCommandId,
  | 'addRowAbove'
  | 'addRowBelow'
  | 'addColumnLeft'
  | 'addColumnRight'
  | 'moveRowUp'
  | 'moveRowDown'
  | 'moveColumnLeft'
  | 'moveColumnRight'
  | 'deleteRow'
  | 'deleteColumn'
>;

/** What can be done to the selected cells, rows and columns. */
export type Operations = {
  lines: Record<LineCommandId, Operation>;
  /** The selected rows or columns, without the names and the blank row. `to` is included. */
  linesOf: (axis: Axis) => { from: number; to: number; length: number };
  clear: () => void;
  /** The selected cells, as tab-separated text. */
  copy: () => string;
  /** A range goes in from the selection's first cell. A single value fills the selection. */
  paste: (text: string) => void;
};

/** Row 0 holds the column names. */
const firstDataLine = (axis: Axis) => (axis === 'row' ? 1 : 0);

export function createOperations(grid: Grid, selection: Selection): Operations {
  function linesOf(axis: Axis) {
    const { first, last } = selection.area;
    const from = Math.max(first[axis], firstDataLine(axis));
    const to = Math.min(last[axis], grid.last(axis));
    return { from, to, length: Math.max(0, to - from + 1) };
  }

  const add = (axis: Axis, side: 'before' | 'after'): Operation => ({
    // No row can go above the names.
    isPossible: () => axis === 'column' || side === 'after' || selection.area.first.row > 0,
    run() {
      const { from, to, length } = linesOf(axis);
      const { active } = selection;
      const at = side === 'before' ? from : to + 1;
      grid.insert(axis, at, length || 1);
      selection.set({ ...active, [axis]: at });
    },
  });

  /** Moves the selected lines by moving their neighbour to their other side. */
  function move(axis: Axis, by: -1 | 1): Operation {
    function neighbour() {
      const { from, to, length } = linesOf(axis);
      const at = by < 0 ? from - 1 : to + 1;
      const isStored = length > 0 && at >= firstDataLine(axis) && at <= grid.last(axis);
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
      const { from, to } = linesOf(axis);
      const { active } = selection;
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
  };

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
    paste(text) {
      const records = parseTsv(text);
      const { area, active, corner } = selection;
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
