import { messageOf } from '../shared/workspace/errors.js';
import { databasePath, DataFolderError, FORMAT_VERSION, refuseNewerFormat } from './data-folder.js';
import { failureKind, openSqlite, type Sqlite } from '../node/sqlite.js';
import { isDiskFull } from '../node/writing.js';

/** Enough for the indexes that a list or a search of 100,000 notes reads. It fills only with use. */
const CACHE_KB = 24 * 1024;

// What cannot be derived again. The index's tables are in note-index/tables.ts.
export const TABLES = `
  CREATE TABLE IF NOT EXISTS updates (
    id INTEGER PRIMARY KEY,
    space TEXT NOT NULL,
    doc TEXT NOT NULL, -- 'workspace', or a note's id
    bytes BLOB NOT NULL,
    crc INTEGER -- of the bytes, as SQLite keeps no checksums
  ) STRICT;
  CREATE INDEX IF NOT EXISTS updates_by_doc ON updates (space, doc);

  -- Earlier states of notes. They follow a note from space to space.
  CREATE TABLE IF NOT EXISTS versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    doc TEXT NOT NULL,
    time INTEGER NOT NULL,
    reason TEXT NOT NULL,
    state BLOB NOT NULL -- a Yjs update, deflated
  ) STRICT;
  CREATE INDEX IF NOT EXISTS versions_by_doc ON versions (doc);

  -- Every attachment that each note has held. It is trusted if this device's user put it there.
  CREATE TABLE IF NOT EXISTS file_uses (
    hash TEXT NOT NULL, space TEXT NOT NULL, doc TEXT NOT NULL, is_trusted INTEGER NOT NULL,
    PRIMARY KEY (hash, space, doc)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX IF NOT EXISTS file_uses_by_doc ON file_uses (doc);

  -- For notes that were imported under an id that their file gave: what that file held.
  CREATE TABLE IF NOT EXISTS imported (doc TEXT PRIMARY KEY, fingerprint TEXT NOT NULL) STRICT, WITHOUT ROWID;

  -- Docs with updates that the index has not seen.
  CREATE TABLE IF NOT EXISTS unindexed (
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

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

  -- Docs that lost entries after their notes had left the space. They are due if the notes return.
  CREATE TABLE IF NOT EXISTS withheld (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- Each room's state vector, as far as this device has read it.
  CREATE TABLE IF NOT EXISTS sync_clocks (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    PRIMARY KEY (space, room, client)
  ) STRICT, WITHOUT ROWID;

  -- The sealed entries that each room holds, without their content.
  CREATE TABLE IF NOT EXISTS sync_entries (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    doc TEXT NOT NULL, -- '' if it could not be read
    size INTEGER NOT NULL,
    is_unwanted INTEGER NOT NULL, -- to be deleted from the room
    part_of TEXT, -- with the next three columns, for part of an update whose other parts have not come
    part BLOB,
    part_index INTEGER,
    part_count INTEGER,
    UNIQUE (space, room, client, clock)
  ) STRICT;
  CREATE INDEX IF NOT EXISTS sync_entries_by_doc ON sync_entries (space, doc, room);
  CREATE INDEX IF NOT EXISTS sync_entries_unwanted ON sync_entries (space) WHERE is_unwanted;

  -- Docs of which some parts of a long update have come, and the rest have not.
  CREATE TABLE IF NOT EXISTS incomplete (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- What this device has yet to tell its user. Ids are never used twice.
  CREATE TABLE IF NOT EXISTS notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    doc TEXT NOT NULL,
    UNIQUE (doc, kind)
  ) STRICT;

  -- This device's own state, as JSON.
  CREATE TABLE IF NOT EXISTS settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;

function addIntegerColumn(db: Sqlite, table: string, column: string) {
  if (db.value('SELECT 1 FROM pragma_table_info(?) WHERE name = ?', table, column)) return;
  db.exec(`ALTER TABLE ${table} ADD COLUMN ${column} INTEGER`);
}

function setUp(db: Sqlite, dataDir: string) {
  const version = db.value<number>('PRAGMA user_version') ?? 0;
  refuseNewerFormat(dataDir, version);
  db.useWal();
  db.exec(
    'PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 2000',
  );
  db.exec(`PRAGMA cache_size = -${CACHE_KB}`);
  if (version === FORMAT_VERSION) {
    // A table or column that an older Russet can ignore needs no new format.
    db.exec(TABLES);
    addIntegerColumn(db, 'updates', 'crc');
    addIntegerColumn(db, 'sync_entries', 'part_index');
    addIntegerColumn(db, 'sync_entries', 'part_count');
    return;
  }
  db.transaction(() => db.exec(`${TABLES} PRAGMA user_version = ${FORMAT_VERSION};`));
  // An older Russet reads the version from the main file.
  db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
}

export function openDatabase(dataDir: string, onCorrupt: () => void) {
  let db: Sqlite | undefined;
  try {
    db = openSqlite(databasePath(dataDir), { busyTimeoutMs: 20, onCorrupt });
    setUp(db, dataDir);
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof DataFolderError || failureKind(error) === 'corrupt') throw error;
    const reason = isDiskFull(dataDir) ? 'the disk is full' : messageOf(error);
    throw new DataFolderError(`Russet cannot open ${databasePath(dataDir)}: ${reason}.`);
  }
}
