import type { Version, VersionReason } from '../../notes/versions.js';
import type { NoteId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';

export const VERSIONS_TABLE = `
  -- Earlier states of notes. They follow a note from space to space.
  CREATE TABLE IF NOT EXISTS versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    doc TEXT NOT NULL,
    time INTEGER NOT NULL,
    reason TEXT NOT NULL,
    state BLOB NOT NULL -- a Yjs update, deflated
  ) STRICT;
  CREATE INDEX IF NOT EXISTS versions_by_doc ON versions (doc);
`;

/** `state` is a Yjs update, deflated. */
export type StoredVersion = { doc: NoteId; time: number; reason: VersionReason; state: Uint8Array };

/** Owns the `versions` table. Whoever writes to it holds the transaction. */
export type VersionTable = {
  /** Newest first. */
  list: (doc: NoteId) => Version[];
  hasAny: (doc: NoteId) => boolean;
  stateOf: (doc: NoteId, id: number) => Uint8Array | undefined;
  /** The id of the note's newest version, if that has this very state. */
  findNewestWith: (doc: NoteId, state: Uint8Array) => number | undefined;
  insert: (version: StoredVersion) => void;
  setReason: (id: number, reason: VersionReason) => void;
  /** Gives a version another doc and state. It keeps its id, and so its place in the order. */
  replace: (id: number, doc: NoteId, state: Uint8Array) => void;
  /** Gives one note each version of another that it lacks. */
  copy: (from: NoteId, to: NoteId) => void;
  remove: (id: number) => void;
  removeAllFor: (doc: NoteId) => void;
};

export function createVersionTable(db: Database): VersionTable {
  return {
    list: (doc) =>
      db.all('SELECT id, time, reason FROM versions WHERE doc = ? ORDER BY id DESC', doc),
    hasAny: (doc) => db.value('SELECT 1 FROM versions WHERE doc = ? LIMIT 1', doc) === 1,
    stateOf: (doc, id) => db.value('SELECT state FROM versions WHERE doc = ? AND id = ?', doc, id),
    findNewestWith(doc, state) {
      const newest = 'SELECT max(id) FROM versions WHERE doc = ?';
      return db.value(`SELECT id FROM versions WHERE id = (${newest}) AND state = ?`, doc, state);
    },
    insert({ doc, time, reason, state }) {
      const sql = 'INSERT INTO versions (doc, time, reason, state) VALUES (?, ?, ?, ?)';
      db.run(sql, doc, time, reason, state);
    },
    setReason: (id, reason) => db.run('UPDATE versions SET reason = ? WHERE id = ?', reason, id),
    replace(id, doc, state) {
      db.run('UPDATE versions SET doc = ?, state = ? WHERE id = ?', doc, state, id);
    },
    copy(from, to) {
      db.run(
        `INSERT INTO versions (doc, time, reason, state)
         SELECT ?1, time, reason, state FROM versions
         WHERE doc = ?2 AND state NOT IN (SELECT state FROM versions WHERE doc = ?1) ORDER BY id`,
        to,
        from,
      );
    },
    remove: (id) => db.run('DELETE FROM versions WHERE id = ?', id),
    removeAllFor: (doc) => db.run('DELETE FROM versions WHERE doc = ?', doc),
  };
}
