import type { KvStorage } from '../kv.js';
import type { Database } from '../ports/database.js';
import { createSignal } from '../signal.js';
import type { Writer } from './writer.js';

export const SETTINGS_TABLE = `
  -- This device's own state, as JSON.
  CREATE TABLE IF NOT EXISTS settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;

/** Owns the `settings` table: this device's own key-value state, held in memory and written through. */
export function createSettingsStorage(db: Database, writer: Writer): KvStorage {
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
        run() {
          if (value === undefined) db.run('DELETE FROM settings WHERE key = ?', key);
          else db.run('REPLACE INTO settings VALUES (?, ?)', key, JSON.stringify(value));
        },
      });
      changes.emit(key);
    },
    observe: changes.subscribe,
  };
}
