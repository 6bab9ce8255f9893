import { SvelteMap } from 'svelte/reactivity';
import type { Row, Unsubscribe } from '../index.js';

/** A table, or its stand-in on this side of IPC. */
export type TableSource<TRow extends Row> = {
  get: (id: TRow['id']) => TRow | undefined;
  getAll: () => TRow[];
  observe: (listener: (ids: ReadonlySet<TRow['id']>) => void) => Unsubscribe;
};

/** A table's rows by id, reactive row by row, until `destroy` is called. */
export function fromTable<TRow extends Row>(table: TableSource<TRow>) {
  const rows = new SvelteMap<TRow['id'], TRow>(table.getAll().map((row) => [row.id, row]));
  const destroy = table.observe((ids) => {
    for (const id of ids) {
      const row = table.get(id);
      if (row) rows.set(id, row);
      else rows.delete(id);
    }
  });
  return Object.assign(rows, { destroy });
}
