import { messageOf } from '../../shared/errors.js';
import { databasePath, DataFolderError, FORMAT_VERSION, refuseNewerFormat } from './data-folder.js';
import { openSqlite, type Sqlite } from '../../node/sqlite.js';

// What cannot be derived again. The index's tables are in note-index/tables.ts.
const TABLES = `
  CREATE TABLE updates (
    id INTEGER PRIMARY KEY,
    space TEXT NOT NULL,
    doc TEXT NOT NULL, -- 'workspace', or a note's id
    bytes BLOB NOT NULL
  ) STRICT;
  CREATE INDEX updates_by_doc ON updates (space, doc);

  -- Earlier states of notes. They follow a note from space to space.
  CREATE TABLE versions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    doc TEXT NOT NULL,
    time INTEGER NOT NULL,
    reason TEXT NOT NULL,
    state BLOB NOT NULL -- a Yjs update, deflated
  ) STRICT;
  CREATE INDEX versions_by_doc ON versions (doc);

  -- Docs with updates that the index has not seen.
  CREATE TABLE unindexed (
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- The spaces that sync, and under which secret.
  CREATE TABLE sync_spaces (space TEXT PRIMARY KEY, public_id TEXT NOT NULL) STRICT, WITHOUT ROWID;

  -- Their updates that the relay has not confirmed. Ids are never used twice.
  CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    bytes BLOB -- NULL where the doc's whole state is due
  ) STRICT;
  CREATE INDEX outbox_by_doc ON outbox (space, doc);
  CREATE INDEX outbox_in_order ON outbox (space, id);

  -- Docs that lost entries after their notes had left the space. They are due if the notes return.
  CREATE TABLE withheld (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- Each room's state vector, as far as this device has read it.
  CREATE TABLE sync_clocks (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    PRIMARY KEY (space, room, client)
  ) STRICT, WITHOUT ROWID;

  -- The sealed entries that each room holds, without their content.
  CREATE TABLE sync_entries (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    doc TEXT NOT NULL, -- '' if it could not be read
    size INTEGER NOT NULL,
    is_unwanted INTEGER NOT NULL, -- to be deleted from the room
    part_of TEXT, -- with the next column, for part of an update whose other parts have not come
    part BLOB,
    UNIQUE (space, room, client, clock)
  ) STRICT;
  CREATE INDEX sync_entries_by_doc ON sync_entries (space, doc, room);
  CREATE INDEX sync_entries_unwanted ON sync_entries (space) WHERE is_unwanted;

  -- This device's own state, as JSON.
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;

function setUp(db: Sqlite, dataDir: string) {
  const version = db.value<number>('PRAGMA user_version') ?? 0;
  refuseNewerFormat(dataDir, version);
  db.useWal();
  db.exec(
    'PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 2000',
  );
  if (version === FORMAT_VERSION) return;
  db.transaction(() => db.exec(`${TABLES} PRAGMA user_version = ${FORMAT_VERSION};`));
  // An older Russet reads the version from the main file.
  db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
}

export function openDatabase(dataDir: string) {
  let db: Sqlite | undefined;
  try {
    db = openSqlite(databasePath(dataDir), { busyTimeoutMs: 20 });
    setUp(db, dataDir);
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof DataFolderError) throw error;
    throw new DataFolderError(`Russet cannot open ${databasePath(dataDir)}: ${messageOf(error)}.`);
  }
}
