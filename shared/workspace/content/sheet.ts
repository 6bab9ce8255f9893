import * as Y from 'yjs';
import { createId } from '../id.js';
import { byOrder, placeAt } from '../order.js';
import type { Unsubscribe } from '../signal.js';
import { hasChanged, hasChangedKeyInChild, isInTransaction } from '../yjs/transactions.js';

/** Columns or rows by id. Each has an `order`; a column has a `name`, a row a cell per column id. */
export type SheetLines = Y.Map<Y.Map<string>>;

export type SheetColumn = { id: string; name: string };

/** A live grid. Edits to different cells, and moves of their rows and columns, all merge. */
export type Sheet = {
  columns: SheetLines;
  rows: SheetLines;
  getColumns: () => SheetColumn[];
  getRowIds: () => readonly string[];
  getCell: (rowId: string, columnId: string) => string;
  setCell: (rowId: string, columnId: string, value: string) => void;
  /** Returns the new columns' ids. */
  insertColumns: (index: number, names: readonly string[]) => string[];
  /** Returns the new rows' ids. */
  insertRows: (index: number, count: number) => string[];
  renameColumn: (id: string, name: string) => void;
  moveColumn: (id: string, index: number) => void;
  moveRow: (id: string, index: number) => void;
  /** Puts all the rows in this order. If two people do so at once, one's order wins whole. */
  reorderRows: (ids: readonly string[]) => void;
  deleteColumn: (id: string) => void;
  deleteRow: (id: string) => void;
  observe: (listener: () => void) => Unsubscribe;
};

const sorted = (lines: SheetLines) =>
  [...lines.entries()]
    .map(([id, line]) => ({ id, order: line.get('order') ?? 'a0' }))
    .sort(byOrder);

/** Whether a transaction may have added, removed or moved any of these lines. */
export const reorders = (transaction: Y.Transaction, lines: SheetLines) =>
  hasChanged(transaction, lines) || hasChangedKeyInChild(transaction, lines, 'order');

const orders = new WeakMap<SheetLines, { ids?: readonly string[] }>();

/** Sorts again only after a change of order, as a long sheet is read after each keystroke. */
function idsInOrder(lines: SheetLines) {
  const ydoc = lines.doc as Y.Doc;
  const sort = () => sorted(lines).map(({ id }) => id);
  // The cached order is dropped only after a transaction, so during one it may be out of date.
  if (isInTransaction(ydoc)) return sort();
  const known = orders.get(lines) ?? {};
  if (!orders.has(lines)) {
    orders.set(lines, known);
    ydoc.on('afterTransaction', (transaction) => {
      if (reorders(transaction, lines)) known.ids = undefined;
    });
  }
  known.ids ??= sort();
  return known.ids;
}

export function createSheet(columns: SheetLines, rows: SheetLines): Sheet {
  const transact = <TResult>(change: () => TResult) =>
    (columns.doc as Y.Doc).transact(change, 'content');

  /**
   * Returns `count` order keys for a position. If the neighbours' keys leave no room for them, the
   * neighbours are given new keys.
   */
  function makeRoom(lines: SheetLines, index: number, count: number, movingId?: string) {
    const siblings = sorted(lines).filter(({ id }) => id !== movingId);
    const { keys, moved } = placeAt(siblings, Math.min(index, siblings.length), count);
    for (const { id, order } of moved) lines.get(id)?.set('order', order);
    return keys;
  }

  const insert = (lines: SheetLines, index: number, count: number) =>
    makeRoom(lines, index, count).map((order) => {
      const id = createId();
      lines.set(id, new Y.Map<string>([['order', order]]));
      return id;
    });

  const move = (lines: SheetLines, id: string, index: number) =>
    transact(() =>
      makeRoom(lines, index, 1, id).forEach((key) => lines.get(id)?.set('order', key)),
    );

  function setField(line: Y.Map<string> | undefined, key: string, value: string) {
    if (!line || (line.get(key) ?? '') === value) return;
    transact(() => {
      if (value === '') line.delete(key);
      else line.set(key, value);
    });
  }

  return {
    columns,
    rows,
    getColumns: () =>
      sorted(columns).map(({ id }) => ({ id, name: columns.get(id)?.get('name') ?? '' })),
    getRowIds: () => idsInOrder(rows),
    getCell: (rowId, columnId) => rows.get(rowId)?.get(columnId) ?? '',
    setCell: (rowId, columnId, value) => setField(rows.get(rowId), columnId, value),
    insertColumns: (index, names) =>
      transact(() => {
        const ids = insert(columns, index, names.length);
        ids.forEach((id, at) => setField(columns.get(id), 'name', names[at] ?? ''));
        return ids;
      }),
    insertRows: (index, count) => transact(() => insert(rows, index, count)),
    renameColumn: (id, name) => setField(columns.get(id), 'name', name),
    moveColumn: (id, index) => move(columns, id, index),
    moveRow: (id, index) => move(rows, id, index),
    reorderRows(ids) {
      const { keys } = placeAt([], 0, ids.length);
      transact(() => keys.forEach((key, at) => rows.get(ids[at] ?? '')?.set('order', key)));
    },
    deleteColumn: (id) =>
      transact(() => {
        columns.delete(id);
        for (const row of rows.values()) row.delete(id);
      }),
    deleteRow: (id) => transact(() => rows.delete(id)),
    observe(listener) {
      for (const lines of [columns, rows]) lines.observeDeep(listener);
      return () => [columns, rows].forEach((lines) => lines.unobserveDeep(listener));
    },
  };
}
