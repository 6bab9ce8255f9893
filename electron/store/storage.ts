import { join } from 'node:path';
import { tryLock } from '../../node/lock.js';
import type { Sqlite } from '../../node/sqlite.js';
import { databasePath, DataFolderBusyError, prepareDataFolder } from './data-folder.js';
import { openDatabase } from './database.js';
import { ensureIndexTables } from './note-index/tables.js';
import { createSettingsStorage } from './settings.js';
import { createSpaces } from './spaces.js';
import { createUpdateLog } from './update-log.js';
import { createWriter } from './writer.js';

/** Takes ownership of a data folder, and opens what the rest of the host stands on. */
export function openStorage(dataDir: string, now: () => number) {
  prepareDataFolder(dataDir);
  const unlock = tryLock(join(dataDir, 'russet.lock'));
  if (!unlock) throw new DataFolderBusyError(`Another Russet is using the notes in ${dataDir}.`);
  let opened: Sqlite | undefined;
  try {
    const db = (opened = openDatabase(dataDir));
    ensureIndexTables(db);
    const writer = createWriter(db, `${databasePath(dataDir)}-wal`);
    const settings = createSettingsStorage(db, writer);
    const log = createUpdateLog(db, writer);
    const spaces = createSpaces(log, now);
    return {
      ...{ dataDir, now, db, writer, settings, log, spaces },
      close() {
        spaces.close();
        writer.close();
        db.close();
        unlock();
      },
    };
  } catch (error) {
    opened?.close();
    unlock();
    throw error;
  }
}

export type Storage = ReturnType<typeof openStorage>;
