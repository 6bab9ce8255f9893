import type { Area, Axis, Cell, Grid } from './grid.js';

export type Selection = {
  /** The cell where typing goes. */
  active: Cell;
  /** The far corner of the range that starts at the active cell. */
  corner: Cell;
  /** The rectangle between those two. */
  area: Area;
  /** Keeps both cells within the sheet. With no corner, it selects one cell. */
  set: (active: Cell, corner?: Cell) => void;
};

export function createSelection(grid: Grid, start: Cell, onChange: () => void): Selection {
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
    get area() {
      return {
        first: {
          row: Math.min(active.row, corner.row),
          column: Math.min(active.column, corner.column),
        },
        last: {
          row: Math.max(active.row, corner.row),
          column: Math.max(active.column, corner.column),
        },
      };
    },
    set(nextActive, nextCorner = nextActive) {
      active = clamp(nextActive);
      corner = clamp(nextCorner);
      onChange();
    },
  };
}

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
