import type { SecretStore } from '../../shared/host/ports/secrets.js';
import type { Database } from '../../shared/workspace/ports/database.js';
import type { Durability } from '../../shared/workspace/ports/durability.js';

export const SECRETS_TABLE = `
  -- The last row is in use. Those before it were asked to be kept.
  CREATE TABLE IF NOT EXISTS secrets (id INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT;
`;

/** A page has no keyring, so its secrets are as safe as its notes are. */
export function createWebSecrets(db: Database, durability: Durability): SecretStore {
  const latest = () => db.value<string>('SELECT text FROM secrets ORDER BY id DESC LIMIT 1');

  return {
    exists: () => latest() !== undefined,
    async read() {
      const text = latest();
      return text === undefined ? { state: 'none' } : { state: 'open', text };
    },
    async write(text, { keepsOld }) {
      db.transaction(() => {
        if (!keepsOld) db.run('DELETE FROM secrets WHERE id = (SELECT max(id) FROM secrets)');
        db.run('INSERT INTO secrets (text) VALUES (?)', text);
      });
      await durability.syncToDisk();
    },
  };
}
