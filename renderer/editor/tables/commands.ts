import type { Node } from 'prosemirror-model';
import { Selection, type Command, type Transaction } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { TableCommandId } from '../../../shared/commands.js';
import { schema } from '../../../shared/richtext/schema.js';
import { withinBlocks } from '../selection.js';
import {
  cellPos,
  emptyCell,
  goToCell,
  gridAt,
  hasRoomForTable,
  squareUp,
  type Grid,
} from './grid.js';
import { bySide } from './right-to-left.js';

export const MIN_COLUMN_WIDTH = 48;
const WIDTH_STEP = 32;
const NEW_SIZE = 3;

const toRow = (cells: readonly Node[]) => schema.node('table_row', null, cells);

/** A command on the table at the selection. Short rows are filled out before `change` is called. */
export const onGrid =
  (change: (tr: Transaction, grid: Grid, view?: EditorView) => unknown): Command =>
  (state, dispatch, view) => {
    if (!gridAt(state.selection)) return false;
    if (!dispatch) return true;
    const tr = squareUp(state.tr);
    change(tr, gridAt(tr.selection) as Grid, view);
    dispatch(tr.scrollIntoView());
    return true;
  };

const insertTable: Command = (state, dispatch) => {
  const { $to } = withinBlocks(state.selection);
  if (gridAt(state.selection) || !hasRoomForTable($to)) return false;
  const row = () => toRow(Array.from({ length: NEW_SIZE }, () => emptyCell()));
  const table = schema.node('table', null, Array.from({ length: NEW_SIZE }, row));
  const { isTextblock, content } = $to.parent;
  // An empty line ends up below the table, unless it is the title's.
  const isAbove = content.size === 0 && $to.pos > 1;
  let pos = $to.pos;
  if (isTextblock) pos = isAbove ? $to.before() : $to.after();
  const isLast = !state.doc.resolve(pos).nodeAfter;
  const tr = state.tr.insert(pos, isLast ? [table, schema.node('paragraph')] : table);
  dispatch?.(goToCell(tr, pos, 0, 0).scrollIntoView());
  return true;
};

export function addRow(tr: Transaction, { table, pos }: Grid, at: number, column: number) {
  const row = toRow(table.child(0).children.map((cell) => emptyCell(cell)));
  goToCell(tr.insert(tr.doc.resolve(pos + 1).posAtIndex(at), row), pos, at, column);
}

function addColumn(tr: Transaction, { pos, height, row }: Grid, at: number) {
  for (let rowIndex = 0; rowIndex < height; rowIndex += 1) {
    tr.insert(cellPos(tr.doc, pos, rowIndex, at), emptyCell());
  }
  goToCell(tr, pos, row, at);
}

const addColumnBefore = onGrid((tr, grid) => addColumn(tr, grid, grid.left));
const addColumnAfter = onGrid((tr, grid) => addColumn(tr, grid, grid.right));

/** Moves the run from `start` to `end` by some places. */
const shifted = (items: readonly Node[], start: number, end: number, by: number) =>
  items.toSpliced(start, end - start).toSpliced(start + by, 0, ...items.slice(start, end));

const setRows = (tr: Transaction, { pos, table }: Grid, rows: Node[]) =>
  tr.replaceWith(pos + 1, pos + 1 + table.content.size, rows);

export const moveRows = (by: number) =>
  onGrid((tr, grid) => {
    const { table, pos, top, bottom, row, column } = grid;
    if (top + by < 0 || bottom + by > grid.height) return;
    goToCell(setRows(tr, grid, shifted(table.children, top, bottom, by)), pos, row + by, column);
  });

export const moveColumns = (by: number) =>
  onGrid((tr, grid) => {
    const { table, pos, left, right, row, column } = grid;
    if (left + by < 0 || right + by > grid.width) return;
    const rows = table.children.map(({ children }) => toRow(shifted(children, left, right, by)));
    goToCell(setRows(tr, grid, rows), pos, row, column + by);
  });

export function removeTable(tr: Transaction, { pos, table }: Grid) {
  const isAlone = tr.doc.resolve(pos).parent.childCount === 1;
  tr.replaceWith(pos, pos + table.nodeSize, isAlone ? schema.node('paragraph') : []);
  tr.setSelection(Selection.near(tr.doc.resolve(pos)));
}

const deleteRow = onGrid((tr, grid) => {
  const { pos, top, bottom, column } = grid;
  const remaining = grid.height - (bottom - top);
  if (remaining === 0) return removeTable(tr, grid);
  const $table = tr.doc.resolve(pos + 1);
  tr.delete($table.posAtIndex(top), $table.posAtIndex(bottom));
  goToCell(tr, pos, Math.min(top, remaining - 1), column);
});

const deleteColumn = onGrid((tr, grid) => {
  const { pos, left, right, row } = grid;
  const remaining = grid.width - (right - left);
  if (remaining === 0) return removeTable(tr, grid);
  for (let rowIndex = 0; rowIndex < grid.height; rowIndex += 1) {
    tr.delete(cellPos(tr.doc, pos, rowIndex, left), cellPos(tr.doc, pos, rowIndex, right));
  }
  goToCell(tr, pos, row, Math.min(left, remaining - 1));
});

function setOnColumns(tr: Transaction, grid: Grid, name: string, value: unknown) {
  for (let row = 0; row < grid.height; row += 1) {
    for (let column = grid.left; column < grid.right; column += 1) {
      tr.setNodeAttribute(cellPos(tr.doc, grid.pos, row, column), name, value);
    }
  }
}

const align = (side: string) => onGrid((tr, grid) => setOnColumns(tr, grid, 'align', side));

const resize = (by: number) =>
  onGrid((tr, grid, view) => {
    // A column has no stored width until it is first resized.
    const cell = view?.nodeDOM(cellPos(tr.before, grid.pos, grid.row, grid.column));
    const shownWidth = (cell as HTMLElement | null | undefined)?.offsetWidth ?? 0;
    setOnColumns(tr, grid, 'colwidth', [Math.max(MIN_COLUMN_WIDTH, shownWidth + by)]);
  });

export const tableCommands = {
  insertTable,
  addRowAbove: onGrid((tr, grid) => addRow(tr, grid, grid.top, grid.column)),
  addRowBelow: onGrid((tr, grid) => addRow(tr, grid, grid.bottom, grid.column)),
  addColumnLeft: bySide(addColumnBefore, addColumnAfter),
  addColumnRight: bySide(addColumnAfter, addColumnBefore),
  moveRowUp: moveRows(-1),
  moveRowDown: moveRows(1),
  moveColumnLeft: bySide(moveColumns(-1), moveColumns(1)),
  moveColumnRight: bySide(moveColumns(1), moveColumns(-1)),
  alignColumnLeft: align('left'),
  alignColumnCenter: align('center'),
  alignColumnRight: align('right'),
  widenColumn: resize(WIDTH_STEP),
  narrowColumn: resize(-WIDTH_STEP),
  deleteRow,
  deleteColumn,
  deleteTable: onGrid(removeTable),
} satisfies Record<TableCommandId | 'insertTable', Command>;
