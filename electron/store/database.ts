import {
  databasePath,
  DataFolderError,
  FORMAT_VERSION,
  messageOf,
  refuseNewerFormat,
} from './data-folder.js';
import { openSqlite, type Sqlite } from './sqlite.js';

// What cannot be derived again. The index's tables are in note-index/tables.ts.
const TABLES = `
  CREATE TABLE updates (
    id INTEGER PRIMARY KEY,
    space TEXT NOT NULL,
    doc TEXT NOT NULL, -- 'workspace', or a note's id
    bytes BLOB NOT NULL
  ) STRICT;
  CREATE INDEX updates_by_doc ON updates (space, doc);

  -- Docs with updates that the index has not seen.
  CREATE TABLE unindexed (
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;

  -- This device's own state, as JSON.
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;

function setUp(db: Sqlite, dataDir: string) {
  const version = db.value<number>('PRAGMA user_version') ?? 0;
  refuseNewerFormat(dataDir, version);
  db.useWal();
  db.exec('PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON');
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
