import type { NoteId } from '../../../shared/notes/workspace.js';
import type { Database } from '../../../shared/workspace/ports/database.js';

export const IMPORTED_TABLE = `
  -- For notes that were imported under an id that their file gave: what that file held.
  CREATE TABLE IF NOT EXISTS imported (doc TEXT PRIMARY KEY, fingerprint TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;

export function wasImportedFrom(db: Database, id: NoteId, fingerprint: string) {
  const sql = 'SELECT 1 FROM imported WHERE doc = ? AND fingerprint = ?';
  return db.value(sql, id, fingerprint) === 1;
}

export function recordImport(db: Database, id: NoteId, fingerprint: string) {
  db.run('REPLACE INTO imported VALUES (?, ?)', id, fingerprint);
}
