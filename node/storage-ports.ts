import { existsSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf } from '../shared/workspace/errors.js';
import type { Timers } from '../shared/workspace/ports/timers.js';
import { FORMAT_VERSION } from '../shared/workspace/storage/format.js';
import type { StoragePorts } from '../shared/workspace/storage/storage.js';
import { createCheckpointer, type Checkpointer } from './checkpointer.js';
import { nodeCodecs } from './codecs.js';
import { createDamageAlarm, type DamageAlarm } from './damage.js';
import {
  DataFolderBusyError,
  DataFolderError,
  prepareFolderFor,
  refuseLostDatabase,
  refuseNewerFormat,
} from './data-folder.js';
import { tryLock } from './lock.js';
import { failureKind, openSqlite, type Sqlite } from './sqlite.js';
import { nodeTimers } from './timers.js';
import { isDiskFull } from './writing.js';

/** Enough for the indexes that a list or a search of 100,000 notes reads. It fills only with use. */
const CACHE_KB = 24 * 1024;

export type NodeStoragePorts = StoragePorts & {
  db: Sqlite;
  checkpointer: Checkpointer;
  damage: DamageAlarm;
  /** Closes the database, and lets another process own it. */
  close: () => void;
};

/** Takes ownership of a database, by a `.lock` file of its name. Returns the unlock function. */
export function lockDatabase(databaseFile: string) {
  const unlock = tryLock(databaseFile.replace(/\.db$/, '.lock'));
  if (unlock) return unlock;
  throw new DataFolderBusyError(`Another Russet is using the notes in ${dirname(databaseFile)}.`);
}

function setUp(db: Sqlite, databaseFile: string, tables: string) {
  const version = db.value<number>('PRAGMA user_version') ?? 0;
  refuseNewerFormat(databaseFile, version);
  db.useWal();
  db.exec(`PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON;
    PRAGMA wal_autocheckpoint = 2000; PRAGMA cache_size = -${CACHE_KB}`);
  if (version === FORMAT_VERSION) {
    // A table that an older version can ignore needs no new format.
    db.exec(tables);
    return;
  }
  db.transaction(() => db.exec(`${tables} PRAGMA user_version = ${FORMAT_VERSION};`));
  // An older version reads the format from the main file.
  db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
}

function openDatabase(databaseFile: string, tables: string, onCorrupt: () => void) {
  let db: Sqlite | undefined;
  try {
    // The folder may be one that others can read. SQLite gives the WAL the database's mode.
    if (!existsSync(databaseFile)) writeFileSync(databaseFile, '', { mode: 0o600 });
    db = openSqlite(databaseFile, { busyTimeoutMs: 20, onCorrupt });
    setUp(db, databaseFile, tables);
    return db;
  } catch (error) {
    db?.close();
    if (error instanceof DataFolderError || failureKind(error) === 'corrupt') throw error;
    const reason = isDiskFull(dirname(databaseFile)) ? 'the disk is full' : messageOf(error);
    throw new DataFolderError(`Russet cannot open ${databaseFile}: ${reason}.`);
  }
}

async function syncWal(databaseFile: string) {
  const file = await open(`${databaseFile}-wal`, 'r+');
  try {
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Takes ownership of a `.db` file, which it makes if need be. Throws a `DataFolderError` if it cannot. */
export function openStoragePorts(
  databaseFile: string,
  {
    tables,
    timers = nodeTimers,
    refuseKnownDamage = () => refuseLostDatabase(databaseFile),
  }: {
    /** SQL that makes whichever tables are missing. */
    tables: string;
    timers?: Timers;
    /** Runs under the lock, before the database is opened. */
    refuseKnownDamage?: () => void;
  },
): NodeStoragePorts {
  prepareFolderFor(databaseFile);
  const unlock = lockDatabase(databaseFile);
  const damage = createDamageAlarm(databaseFile);
  let db: Sqlite;
  try {
    refuseKnownDamage();
    db = openDatabase(databaseFile, tables, damage.raise);
  } catch (error) {
    unlock();
    throw damage.explain(error);
  }
  const checkpointer = createCheckpointer(db, databaseFile);

  return {
    db,
    durability: {
      syncToDisk: () => syncWal(databaseFile),
      runningCheckpoint: () => checkpointer.running,
    },
    codecs: nodeCodecs,
    timers,
    onDamage: damage.raise,
    checkpointer,
    damage,
    close() {
      checkpointer.close();
      db.close();
      unlock();
    },
  };
}
