import { createSignal, type KvStorage } from '../index.js';
import type { Sqlite } from '../../../node/sqlite.js';
import type { Writer } from './writer.js';

/** This device's own key-value state, held in memory and written through. */
export function createSettingsStorage(db: Sqlite, writer: Writer): KvStorage {
  const changes = createSignal<string>();
  const rows = db.all<{ key: string; value: string }>(
    'SELECT * FROM settings WHERE json_valid(value)',
  );
  const values = new Map(rows.map(({ key, value }) => [key, JSON.parse(value) as unknown]));

  return {
    get: (key) => values.get(key),
    set(key, value) {
      values.set(key, value);
      writer.enqueue({
        run: () =>
          value === undefined
            ? db.run('DELETE FROM settings WHERE key = ?', key)
            : db.run('REPLACE INTO settings VALUES (?, ?)', key, JSON.stringify(value)),
      });
      changes.emit(key);
    },
    observe: changes.subscribe,
  };
}
