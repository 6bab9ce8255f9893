import type * as Y from 'yjs';
import { requireSheetSize, widthOf } from '../../shared/richtext/sheet-text.js';
import { reorders, type Sheet } from '../../shared/workspace/content/sheet.js';
import { hasChangedDeeply } from '../../shared/workspace/yjs/transactions.js';
import { sortedIndexes, type SortDirection } from './sorting.js';
import { createUndo, type Cell, type SheetUndo, type UndoOptions } from './undo.js';

export type { Cell };
export type Axis = keyof Cell;
/** Both ends are included. */
export type Area = { first: Cell; last: Cell };

export type GridChange = {
  isOwn: boolean;
  /** If rows or columns came, went or moved: where a cell is now, or the nearest if it has gone. */
  follow?: (cell: Cell) => { cell: Cell; gone: Axis[] };
};

/** The whole numbers from `from` to `to`, both included. */
export const span = (from: number, to: number) =>
  Array.from({ length: Math.max(0, to - from + 1) }, (_, at) => from + at);

/**
 * A sheet by position. Row 0 holds the column names. One blank row follows the last, and is stored
 * only once something is written in it.
 */
export type Grid = {
  undo: SheetUndo;
  get: (cell: Cell) => string;
  /** An area's text, row by row. */
  read: (area: Area) => string[][];
  /** Writes records from a cell on, and adds the rows and columns that they need. */
  write: (start: Cell, records: readonly (readonly string[])[]) => void;
  /**
   * Makes several edits as one change. Throughout `edit`, rows and columns keep the positions that
   * they had before the change.
   */
  change: (edit: () => void) => void;
  /** How many rows or columns are on show, with the names and the blank row. */
  count: (axis: Axis) => number;
  /** The position of the last row or column that is stored, or -1. */
  last: (axis: Axis) => number;
  idAt: (axis: Axis, at: number) => string | undefined;
  /** The position of the row or column with an id, or -1. */
  indexOf: (axis: Axis, id: string) => number;
  /** Throws if the sheet would grow too large, as `write` does. */
  insert: (axis: Axis, at: number, length: number) => void;
  /** Both ends are included. */
  remove: (axis: Axis, from: number, to: number) => void;
  move: (axis: Axis, from: number, to: number) => void;
  /** Sorts the rows by a column's cells. The names stay on top. */
  sort: (column: number, direction: SortDirection) => void;
  destroy: () => void;
};

export function createGrid(
  sheet: Sheet,
  onChange: (change: GridChange) => void,
  undoOptions: UndoOptions = {},
): Grid {
  const ydoc = sheet.rows.doc as Y.Doc;
  const origin = {};
  const undo = createUndo(sheet, origin, undoOptions);
  const readIds = () => ({
    row: ['names', ...sheet.getRowIds()],
    column: sheet.getColumns().map(({ id }) => id),
  });
  let ids = readIds();

  function followFrom(before: typeof ids) {
    function along(axis: Axis, at: number) {
      const id = before[axis][at];
      const found = id === undefined ? ids[axis].length : ids[axis].indexOf(id);
      return { at: Math.min(found < 0 ? at : found, count(axis) - 1), isGone: found < 0 };
    }
    return (cell: Cell) => {
      const row = along('row', cell.row);
      const column = along('column', cell.column);
      const gone: Axis[] = [];
      if (row.isGone) gone.push('row');
      if (column.isGone) gone.push('column');
      return { cell: { row: row.at, column: column.at }, gone };
    };
  }

  function afterTransaction(transaction: Y.Transaction) {
    const lines = [sheet.rows, sheet.columns];
    if (!lines.some((each) => hasChangedDeeply(transaction, each))) return;
    const isReordered = lines.some((each) => reorders(transaction, each));
    const before = ids;
    if (isReordered) ids = readIds();
    onChange({
      isOwn: transaction.origin === origin,
      follow: isReordered ? followFrom(before) : undefined,
    });
  }
  // Changes are reported on `afterAllTransactions`. By then Yjs has finished with the change, so a
  // listener can safely make another.
  const onIdle = (_: Y.Doc, transactions: Y.Transaction[]) =>
    transactions.forEach(afterTransaction);
  ydoc.on('afterAllTransactions', onIdle);

  const change = (edit: () => void) => ydoc.transact(edit, origin);
  const count = (axis: Axis) => (axis === 'row' ? ids.row.length + 1 : ids.column.length || 1);

  function get({ row, column }: Cell) {
    const columnId = ids.column[column] ?? '';
    if (row === 0) return sheet.columns.get(columnId)?.get('name') ?? '';
    return sheet.getCell(ids.row[row] ?? '', columnId);
  }

  function add(axis: Axis, at: number, length: number) {
    if (length <= 0) return [];
    if (axis === 'row') return sheet.insertRows(at - 1, length);
    return sheet.insertColumns(at, Array<string>(length).fill(''));
  }

  function requireRoom(rows: number, columns: number) {
    if (rows > 0 || columns > 0) {
      requireSheetSize(
        ids.row.length - 1 + Math.max(0, rows),
        ids.column.length + Math.max(0, columns),
      );
    }
  }

  function write(start: Cell, records: readonly (readonly string[])[]) {
    const moreRows = start.row + records.length - ids.row.length;
    const moreColumns = start.column + widthOf(records) - ids.column.length;
    requireRoom(moreRows, moreColumns);
    change(() => {
      const columnIds = ids.column.concat(add('column', ids.column.length, moreColumns));
      const rowIds = moreRows > 0 ? ids.row.concat(add('row', ids.row.length, moreRows)) : ids.row;
      records.forEach((cells, down) =>
        cells.forEach((text, across) => {
          const row = start.row + down;
          const columnId = columnIds[start.column + across] ?? '';
          if (row === 0) sheet.renameColumn(columnId, text);
          else sheet.setCell(rowIds[row] ?? '', columnId, text);
        }),
      );
    });
  }

  return {
    undo,
    get,
    write,
    change,
    count,
    last: (axis: Axis) => ids[axis].length - 1,
    idAt: (axis: Axis, at: number) => ids[axis][at],
    indexOf: (axis: Axis, id: string) => ids[axis].indexOf(id),
    read: ({ first, last }: Area) =>
      span(first.row, last.row).map((row) =>
        span(first.column, last.column).map((column) => get({ row, column })),
      ),
    insert(axis: Axis, at: number, length: number) {
      requireRoom(axis === 'row' ? length : 0, axis === 'column' ? length : 0);
      change(() => add(axis, at, length));
    },
    remove(axis: Axis, from: number, to: number) {
      const remove = axis === 'row' ? sheet.deleteRow : sheet.deleteColumn;
      change(() => ids[axis].slice(from, to + 1).forEach((id) => remove(id)));
    },
    move(axis: Axis, from: number, to: number) {
      const id = ids[axis][from] ?? '';
      change(() => (axis === 'row' ? sheet.moveRow(id, to - 1) : sheet.moveColumn(id, to)));
    },
    sort(column: number, direction: SortDirection) {
      const cells = span(1, ids.row.length - 1).map((row) => get({ row, column }));
      const order = sortedIndexes(cells, direction);
      if (order.every((index, place) => index === place)) return;
      change(() => sheet.reorderRows(order.map((index) => ids.row[index + 1] ?? '')));
    },
    destroy() {
      ydoc.off('afterAllTransactions', onIdle);
      undo.destroy();
    },
  };
}

/** A, B, … Z, AA, as spreadsheets name columns. */
export function columnLetters(column: number): string {
  const leading = column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : '';
  return leading + String.fromCharCode(65 + (column % 26));
}
