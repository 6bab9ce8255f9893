import type { Codecs } from '../ports/codecs.js';
import type { Database } from '../ports/database.js';
import type { DocKey, SpaceId } from './doc-key.js';

export const UPDATES_TABLE = `
  CREATE TABLE IF NOT EXISTS updates (
    id INTEGER PRIMARY KEY,
    space TEXT NOT NULL,
    doc TEXT NOT NULL, -- 'workspace', or a content doc's id
    bytes BLOB NOT NULL,
    crc INTEGER -- of the bytes, as SQLite keeps no checksums
  ) STRICT;
  CREATE INDEX IF NOT EXISTS updates_by_doc ON updates (space, doc);
`;

/** A query for the `space` and `doc` of every stored doc, for other tables' owners to fill from. */
export const STORED_DOCS = 'SELECT DISTINCT space, doc FROM updates';

const OF_DOC = 'FROM updates WHERE space = ? AND doc = ?';

/** An older version wrote rows with no checksum, which are taken on trust. */
export function isIntact({ crc32 }: Codecs, bytes: Uint8Array, crc: number | null) {
  return crc === null || crc32(bytes) === crc;
}

/** Where an update log keeps its updates. */
export type UpdateTable = {
  transaction: Database['transaction'];
  insert: (key: DocKey, update: Uint8Array) => void;
  /** Oldest first. Throws if any is damaged. */
  read: (key: DocKey) => Uint8Array[];
  count: (key: DocKey) => number;
  sizeOf: (key: DocKey) => number;
  deleteDoc: (key: DocKey) => void;
  deleteSpace: (space: SpaceId) => void;
  spaces: () => SpaceId[];
  contentDocsAfter: (after: DocKey | undefined, limit: number) => DocKey[];
};

/** Owns the `updates` table. Whoever writes to it holds the transaction. */
export function createUpdateTable(db: Database, codecs: Codecs, onDamage: () => void): UpdateTable {
  return {
    transaction: (change) => db.transaction(change),

    insert({ space, doc }, update) {
      const sql = 'INSERT INTO updates (space, doc, bytes, crc) VALUES (?, ?, ?, ?)';
      db.run(sql, space, doc, update, codecs.crc32(update));
    },

    read({ space, doc }) {
      const sql = `SELECT bytes, crc ${OF_DOC} ORDER BY id`;
      const rows = db.all<{ bytes: Uint8Array; crc: number | null }>(sql, space, doc);
      if (!rows.every(({ bytes, crc }) => isIntact(codecs, bytes, crc))) {
        onDamage();
        throw new Error('What is stored does not match its checksum.');
      }
      return rows.map(({ bytes }) => bytes);
    },

    count({ space, doc }) {
      return db.value<number>(`SELECT count(*) ${OF_DOC}`, space, doc) ?? 0;
    },

    sizeOf({ space, doc }) {
      return db.value<number>(`SELECT total(length(bytes)) ${OF_DOC}`, space, doc) ?? 0;
    },

    deleteDoc({ space, doc }) {
      db.run(`DELETE ${OF_DOC}`, space, doc);
    },

    deleteSpace(space) {
      db.run('DELETE FROM updates WHERE space = ?', space);
    },

    spaces() {
      return db.column<SpaceId>("SELECT DISTINCT space FROM updates WHERE doc = 'workspace'");
    },

    contentDocsAfter(after, limit) {
      return db.all<DocKey>(
        `${STORED_DOCS} WHERE (space, doc) > (?, ?) AND doc <> 'workspace'
         ORDER BY space, doc LIMIT ?`,
        after?.space ?? '',
        after?.doc ?? '',
        limit,
      );
    },
  };
}
