// What this device has yet to give the relay. In a space that syncs, a local update enters the
// outbox in the transaction that stores it, whether sync is running or not. It leaves when the
// relay has sent it back.
import type { Database } from '../ports/database.js';
import type { DocKey, DocName, SpaceId } from './doc-key.js';
import type { LogWrite } from './log-types.js';
import { STORED_DOCS } from './update-table.js';

export const OUTBOX_TABLES = `
  -- The spaces that sync, and under which secret.
  CREATE TABLE IF NOT EXISTS sync_spaces (space TEXT PRIMARY KEY, public_id TEXT NOT NULL) STRICT, WITHOUT ROWID;

  -- Their updates that the relay has not confirmed. Ids are never used twice.
  CREATE TABLE IF NOT EXISTS outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    bytes BLOB -- NULL where the doc's whole state is due
  ) STRICT;
  CREATE INDEX IF NOT EXISTS outbox_by_doc ON outbox (space, doc);
  CREATE INDEX IF NOT EXISTS outbox_in_order ON outbox (space, id);

  -- Removed docs whose entries have gone from the relay. One that is restored is sent again.
  CREATE TABLE IF NOT EXISTS withheld (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- Docs that could not be sent, because they are damaged on this device.
  CREATE TABLE IF NOT EXISTS unsendable (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;
`;

/** When a doc is compacted, more unsent updates than this give way to its whole state. */
const MAX_UNSENT = 100;

const OF_DOC = 'FROM outbox INDEXED BY outbox_by_doc WHERE space = ? AND doc = ?';

/** `bytes` is `null` where the doc's whole state is due. */
export type OutboxRow = { id: number; doc: DocName; bytes: Uint8Array | null };

/** Owns the `sync_spaces`, `outbox`, `withheld` and `unsendable` tables. */
export type Outbox = {
  /** The public id of the secret under which the space syncs, or `undefined` if it never has. */
  publicIdOf: (space: SpaceId) => string | undefined;
  syncingSpaces: () => SpaceId[];
  /** Starts afresh under a secret that is new to this device. Every stored doc is due, the most urgent first. */
  restart: (space: SpaceId, publicId: string, urgencyOf?: (doc: DocName) => number) => void;

  add: (key: DocKey, update: Uint8Array) => void;
  /** Makes the doc's whole state due, as it will be when it is sent. */
  addWhole: (key: DocKey) => void;
  /** Notes that the doc is due whole, should it return to the space. */
  withhold: (key: DocKey) => void;
  /** Makes due each withheld doc that is no longer gone. */
  releaseWithheld: (space: SpaceId, isGone: (doc: DocName) => boolean) => void;
  /** Notes that a doc is damaged, so that its rows can be removed and the other docs can go. */
  markUnsendable: (key: DocKey) => void;
  /** Makes each such doc due again, as it may have been repaired. */
  retryUnsendable: (space: SpaceId) => void;
  countUnsendable: (space: SpaceId) => number;
  /** Removes a row that the relay has confirmed, or that cannot be sent. */
  removeRow: (id: number) => void;
  clear: (key: DocKey) => void;

  /** Oldest first. */
  rowsAfter: (space: SpaceId, afterId: number, limit: number) => OutboxRow[];
  isEmpty: (space: SpaceId) => boolean;
  countDocs: (space: SpaceId) => number;
  has: (key: DocKey) => boolean;
  isWholeDue: (key: DocKey) => boolean;

  /** Keeps the outbox in step with the update log, in the log's own transaction. */
  follow: (write: LogWrite) => void;
};

export function createOutbox(db: Database): Outbox {
  function addWhole({ space, doc }: DocKey) {
    db.run('INSERT INTO outbox (space, doc) VALUES (?, ?)', space, doc);
  }

  function clear({ space, doc }: DocKey) {
    db.run(`DELETE ${OF_DOC}`, space, doc);
  }

  function stopWithholding({ space, doc }: DocKey) {
    db.run('DELETE FROM withheld WHERE space = ? AND doc = ?', space, doc);
  }

  function addIfSyncing({ space, doc }: DocKey, update: Uint8Array) {
    db.run(
      'INSERT INTO outbox (space, doc, bytes) SELECT space, ?2, ?3 FROM sync_spaces WHERE space = ?1',
      space,
      doc,
      update,
    );
  }

  function shorten(key: DocKey) {
    const count = db.value<number>(`SELECT count(*) ${OF_DOC}`, key.space, key.doc) ?? 0;
    if (count <= MAX_UNSENT) return;
    clear(key);
    addWhole(key);
  }

  function forget(space: SpaceId) {
    db.run('DELETE FROM sync_spaces WHERE space = ?', space);
    db.run('DELETE FROM outbox WHERE space = ?', space);
    db.run('DELETE FROM withheld WHERE space = ?', space);
    db.run('DELETE FROM unsendable WHERE space = ?', space);
  }

  return {
    publicIdOf: (space) => db.value('SELECT public_id FROM sync_spaces WHERE space = ?', space),
    syncingSpaces: () => db.column('SELECT space FROM sync_spaces'),
    restart(space, publicId, urgencyOf = () => 0) {
      forget(space);
      db.run('INSERT INTO sync_spaces VALUES (?, ?)', space, publicId);
      const stored = db.column<DocName>(`SELECT doc FROM (${STORED_DOCS} WHERE space = ?)`, space);
      // The workspace goes first, so that rows arrive before their content.
      const docs = stored
        .map((doc) => ({ doc, urgency: doc === 'workspace' ? Infinity : urgencyOf(doc) }))
        .sort((a, b) => b.urgency - a.urgency)
        .map(({ doc }) => doc);
      db.run(
        'INSERT INTO outbox (space, doc) SELECT ?, value FROM json_each(?) ORDER BY key',
        space,
        JSON.stringify(docs),
      );
    },

    add({ space, doc }, update) {
      db.run('INSERT INTO outbox (space, doc, bytes) VALUES (?, ?, ?)', space, doc, update);
    },
    addWhole,
    withhold({ space, doc }) {
      db.run('INSERT OR IGNORE INTO withheld VALUES (?, ?)', space, doc);
    },
    releaseWithheld(space, isGone) {
      for (const doc of db.column<DocName>('SELECT doc FROM withheld WHERE space = ?', space)) {
        if (isGone(doc)) continue;
        addWhole({ space, doc });
        stopWithholding({ space, doc });
      }
    },
    markUnsendable({ space, doc }) {
      db.run('INSERT OR IGNORE INTO unsendable VALUES (?, ?)', space, doc);
    },
    retryUnsendable(space) {
      const docs = db.column<DocName>('SELECT doc FROM unsendable WHERE space = ?', space);
      if (docs.length === 0) return;
      db.transaction(() => {
        for (const doc of docs) addWhole({ space, doc });
        db.run('DELETE FROM unsendable WHERE space = ?', space);
      });
    },
    countUnsendable: (space) =>
      db.value('SELECT count(*) FROM unsendable WHERE space = ?', space) ?? 0,
    removeRow: (id) => db.run('DELETE FROM outbox WHERE id = ?', id),
    clear,

    rowsAfter(space, afterId, limit) {
      const sql =
        'SELECT id, doc, bytes FROM outbox WHERE space = ? AND id > ? ORDER BY id LIMIT ?';
      return db.all(sql, space, afterId, limit);
    },
    isEmpty: (space) => !db.value('SELECT 1 FROM outbox WHERE space = ? LIMIT 1', space),
    countDocs(space) {
      return db.value('SELECT count(DISTINCT doc) FROM outbox WHERE space = ?', space) ?? 0;
    },
    has: ({ space, doc }) => db.value(`SELECT 1 ${OF_DOC} LIMIT 1`, space, doc) === 1,
    isWholeDue({ space, doc }) {
      return db.value(`SELECT 1 ${OF_DOC} AND bytes IS NULL LIMIT 1`, space, doc) === 1;
    },

    follow(write) {
      switch (write.kind) {
        case 'local':
          addIfSyncing(write.key, write.update);
          break;
        case 'compacted':
          shorten(write.key);
          break;
        case 'removed':
          clear(write.key);
          stopWithholding(write.key);
          db.run(
            'DELETE FROM unsendable WHERE space = ? AND doc = ?',
            write.key.space,
            write.key.doc,
          );
          break;
        case 'space-removed':
          forget(write.space);
          break;
        case 'received':
          break;
      }
    },
  };
}
