import type * as Y from 'yjs';
import type { Row, TableDefinition, UnreadableRow } from './define-table.js';
import { createRowStore, type Fields, type RowChange } from './row-store.js';
import { parse } from './schema.js';
import type { Unsubscribe } from './signal.js';

/** Reads see valid rows only, migrated to the latest version. Reading never writes. */
export type Table<TRow extends Row> = {
  get: (id: TRow['id']) => TRow | undefined;
  getAll: () => TRow[];
  /** As `getAll`, but each row is read only when it is asked for. */
  values: () => Generator<TRow, void>;
  filter: (predicate: (row: TRow) => boolean) => TRow[];
  find: (predicate: (row: TRow) => boolean) => TRow | undefined;
  has: (id: TRow['id']) => boolean;
  count: () => number;
  /** The rows that the other reads leave out, each with the reason. */
  getUnreadable: () => UnreadableRow[];
  /** Whether anything is stored under this id, readable or not. */
  isStored: (id: TRow['id']) => boolean;
  /** The value that a device gave a field while another deleted the row, if that happened. */
  getLateChange: (id: TRow['id'], field: keyof TRow & string) => unknown;
  /** Names the write that added the row: the same on each device, and new if it is added again. */
  getWriteId: (id: TRow['id']) => string | undefined;
  /** Adds or replaces a row. Throws if it is invalid, or would overwrite an unreadable one. */
  set: (row: TRow) => void;
  /** Changes some fields and returns the row, or `undefined` if there is none. Throws as `set`. */
  update: (id: TRow['id'], changes: Partial<Omit<TRow, 'id'>>) => TRow | undefined;
  delete: (id: TRow['id']) => void;
  /** Calls back once per transaction, with the ids of the rows added, changed or deleted. */
  observe: (
    listener: (ids: ReadonlySet<TRow['id']>, source: Omit<RowChange, 'ids'>) => void,
  ) => Unsubscribe;
};

export function createTable<TRow extends Row>(
  ydoc: Y.Doc,
  name: string,
  definition: Pick<TableDefinition<TRow>, 'read' | 'latest'>,
): Table<TRow> {
  const store = createRowStore(ydoc, name);
  const origin = `table:${name}`;

  function read(id: string) {
    const stored = store.read(id);
    return stored && definition.read(stored);
  }

  function get(id: string) {
    const result = read(id);
    return result && 'row' in result ? result.row : undefined;
  }

  function getForWriting(id: string) {
    const result = read(id);
    if (result && 'unreadable' in result) {
      throw new Error(`Row ${id} of ${name} was left as it is: ${result.unreadable.problem}.`);
    }
    return result?.row;
  }

  function* rows() {
    for (const id of store.ids()) {
      const row = get(id);
      if (row) yield row;
    }
  }

  /**
   * Every device migrates a base to the same value, so it does not matter whose copy wins, and
   * a migration's defaults never compete with a field that someone really changed.
   */
  function migrateBase(row: TRow) {
    const base = store.readBase(row.id);
    if (!base || base._v === (row as Fields)._v) return;
    const result = definition.read(base);
    if ('row' in result) store.writeBase(result.row);
  }

  function write(candidate: TRow) {
    const row = parse(definition.latest, candidate, `row for ${name}`);
    ydoc.transact(() => {
      migrateBase(row);
      store.write(row);
    }, origin);
    return row;
  }

  return {
    get,
    getAll: () => [...rows()],
    values: rows,
    filter: (predicate) => [...rows()].filter(predicate),
    find(predicate) {
      for (const row of rows()) if (predicate(row)) return row;
      return undefined;
    },
    has: (id) => get(id) !== undefined,
    count: () => [...rows()].length,
    getUnreadable: () =>
      [...store.ids()].flatMap((id) => {
        const result = read(id);
        return result && 'unreadable' in result ? [result.unreadable] : [];
      }),
    isStored: store.has,
    getLateChange: (id, field) => (store.has(id) ? undefined : store.readOverride(id, field)),
    getWriteId: store.readWriteId,
    set(row) {
      getForWriting(row.id);
      write(row);
    },
    update(id, changes) {
      const row = getForWriting(id);
      return row && write({ ...row, ...changes, id });
    },
    delete: (id) => ydoc.transact(() => store.delete(id), origin),
    observe: (listener) => store.observe(({ ids, ...source }) => listener(ids, source)),
  };
}
