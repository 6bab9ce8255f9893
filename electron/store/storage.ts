import type { Sqlite } from '../../node/sqlite.js';
import { createCheckpointer } from './checkpointer.js';
import { databasePath, prepareDataFolder, refuseKnownDamage } from './data-folder.js';
import { createDamageAlarm, explainDamage } from './damage.js';
import { openDatabase } from './database.js';
import { lockDataFolder } from './lock.js';
import { ensureIndexTables } from './note-index/tables.js';
import { createSettingsStorage } from './settings.js';
import { createSpaces } from './spaces.js';
import { createUpdateLog } from './update-log.js';
import { createWriter } from './writer.js';

/** Takes ownership of a data folder, and opens what the rest of the host stands on. */
export function openStorage(dataDir: string, now: () => number) {
  prepareDataFolder(dataDir);
  const unlock = lockDataFolder(dataDir);
  const damage = createDamageAlarm();
  let opened: Sqlite | undefined;
  try {
    refuseKnownDamage(dataDir);
    const db = (opened = openDatabase(dataDir, damage.emit));
    ensureIndexTables(db);
    const writer = createWriter(db, `${databasePath(dataDir)}-wal`);
    const checkpointer = createCheckpointer(db, databasePath(dataDir));
    const settings = createSettingsStorage(db, writer);
    const log = createUpdateLog(db, writer, damage.emit);
    const spaces = createSpaces(log, now);
    return {
      ...{ dataDir, now, db, writer, checkpointer, settings, log, spaces, damage },
      close() {
        spaces.close();
        writer.close();
        checkpointer.close();
        db.close();
        unlock();
      },
    };
  } catch (error) {
    opened?.close();
    unlock();
    throw explainDamage(error, damage, dataDir);
  }
}

export type Storage = ReturnType<typeof openStorage>;
