import type { Area, Axis, Cell, Grid } from './grid.js';

/** The active cell, where typing goes, and the far corner of the range that starts there. */
export function createSelection(grid: Grid, start: Cell, onChange: () => void) {
  const clamp = ({ row, column }: Cell) => ({
    row: Math.max(0, Math.min(row, grid.count('row') - 1)),
    column: Math.max(0, Math.min(column, grid.count('column') - 1)),
  });
  let active = clamp(start);
  let corner = active;

  return {
    get active() {
      return active;
    },
    get corner() {
      return corner;
    },
    get area(): Area {
      const end = (pick: typeof Math.min) => ({
        row: pick(active.row, corner.row),
        column: pick(active.column, corner.column),
      });
      return { first: end(Math.min), last: end(Math.max) };
    },
    set(nextActive: Cell, nextCorner = nextActive) {
      [active, corner] = [clamp(nextActive), clamp(nextCorner)];
      onChange();
    },
  };
}

export type Selection = ReturnType<typeof createSelection>;

export const shifted = (cell: Cell, axis: Axis, by: number) => ({
  ...cell,
  [axis]: cell[axis] + by,
});

export const isSameCell = (a: Cell, b: Cell) => a.row === b.row && a.column === b.column;

export const isWithin = ({ first, last }: Area, { row, column }: Cell) =>
  row >= first.row && row <= last.row && column >= first.column && column <= last.column;

/** More than a sheet has columns, even after two devices have each filled it. */
const ROW_STRIDE = 65_536;

/** A cell as one number, which grows in reading order. */
export const placeOf = ({ row, column }: Cell) => row * ROW_STRIDE + column;

export const cellAt = (place: number) => ({
  row: Math.floor(place / ROW_STRIDE),
  column: place % ROW_STRIDE,
});
