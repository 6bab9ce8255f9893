import { equalityDeep } from 'lib0/function';
import type * as Y from 'yjs';
import { createSignal, type Unsubscribe } from './signal.js';
import { mapItemsOf } from './yjs/items.js';

export type Fields = Record<string, unknown>;
export type RowChange = { ids: ReadonlySet<string>; origin: unknown; isLocal: boolean };

type Row = Fields & { id: string };

export type RowStore = {
  /** A row with its overrides applied. */
  read: (id: string) => Row | undefined;
  /** A row as it was last stored whole, without its overrides. */
  readBase: (id: string) => Row | undefined;
  readOverride: (id: string, field: string) => unknown;
  /** Names the write that stored a row's base. It is the same on every device. */
  readWriteId: (id: string) => string | undefined;
  /** Replaces a row's base, and leaves its overrides as they are. */
  writeBase: (row: Row) => void;
  /** Adds a row, or overrides just the fields in which the stored row differs. */
  write: (row: Row) => void;
  delete: (id: string) => void;
  ids: () => IterableIterator<string>;
  has: (id: string) => boolean;
  /** Calls back once after each transaction that changes rows. */
  observe: (listener: (change: RowChange) => void) => Unsubscribe;
};

const SEPARATOR = '\t';

/**
 * Untyped rows that merge field by field. A row is stored once, whole, as its base; each later
 * change is an override of one field. That loads several times faster than a Y.Map per row.
 */
export function createRowStore(ydoc: Y.Doc, name: string): RowStore {
  const bases = ydoc.getMap<unknown>(`rows:${name}`);
  const overrides = ydoc.getMap<unknown>(`fields:${name}`);
  const changes = createSignal<RowChange>();
  const overriddenFields = new Set<string>();

  const keyOf = (id: string, field: string) => id + SEPARATOR + field;

  /** Notes the field that an override's key names, and returns its row's id. */
  function noteOverride(key: string) {
    const split = key.lastIndexOf(SEPARATOR);
    overriddenFields.add(key.slice(split + 1));
    return key.slice(0, split);
  }

  for (const key of overrides.keys()) noteOverride(key);

  // One event per transaction, however it is split between the two maps.
  const changedIds = new Set<string>();
  bases.observe(({ keysChanged }) => keysChanged.forEach((id: string) => changedIds.add(id)));
  overrides.observe(({ keysChanged }) =>
    keysChanged.forEach((key: string) => changedIds.add(noteOverride(key))),
  );
  ydoc.on('afterTransaction', ({ origin, local }) => {
    if (changedIds.size === 0) return;
    const ids = new Set(changedIds);
    changedIds.clear();
    changes.emit({ ids, origin, isLocal: local });
  });

  function readBase(id: string) {
    if (!bases.has(id)) return undefined;
    const base = bases.get(id);
    return { ...(typeof base === 'object' ? base : {}), id } as Row;
  }

  function read(id: string) {
    const row = readBase(id);
    if (!row) return undefined;
    for (const field of overriddenFields) {
      const key = keyOf(id, field);
      if (field === 'id' || !overrides.has(key)) continue;
      const value = overrides.get(key);
      if (value === undefined) Reflect.deleteProperty(row, field);
      else row[field] = value;
    }
    return row;
  }

  function writeBase({ id, ...fields }: Row) {
    bases.set(id, fields);
  }

  function clearOverrides(id: string) {
    for (const field of overriddenFields) overrides.delete(keyOf(id, field));
  }

  return {
    read,
    readBase,
    readOverride: (id, field) => overrides.get(keyOf(id, field)),
    readWriteId(id) {
      const item = bases.has(id) ? mapItemsOf(bases).get(id) : undefined;
      return item && `${item.id.client}:${item.id.clock}`;
    },
    writeBase,
    ids: () => bases.keys(),
    has: (id) => bases.has(id),
    observe: changes.subscribe,
    write(row) {
      const stored = read(row.id);
      if (!stored) {
        // An edit that raced a deletion can leave overrides behind.
        clearOverrides(row.id);
        writeBase(row);
        return;
      }
      for (const field of new Set([...Object.keys(stored), ...Object.keys(row)])) {
        if (equalityDeep(stored[field], row[field])) continue;
        overriddenFields.add(field);
        overrides.set(keyOf(row.id, field), row[field]);
      }
    },
    delete(id) {
      bases.delete(id);
      clearOverrides(id);
    },
  };
}
