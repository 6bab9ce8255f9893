import type { Sqlite } from '../../node/sqlite.js';
import { createCheckpointer } from '../../node/checkpointer.js';
import { databasePath, prepareDataFolder, refuseKnownDamage } from '../../electron/data-folder.js';
import { createDamageAlarm, explainDamage } from '../workspace/storage/damage.js';
import { openDatabase } from '../../electron/database.js';
import { lockDataFolder } from '../../electron/data-folder-lock.js';
import { ensureIndexTables } from './note-index/tables.js';
import { createSettingsStorage } from '../workspace/storage/settings.js';
import type { Timers } from '../workspace/ports/timers.js';
import { createScheduler } from '../workspace/scheduler.js';
import { createSpaces } from './spaces.js';
import { createUpdateLog } from '../workspace/storage/update-log.js';
import { createWriter } from '../workspace/storage/writer.js';

/** Takes ownership of a data folder, and opens what the rest of the host stands on. */
export function openStorage(dataDir: string, now: () => number, timers: Timers) {
  const scheduler = createScheduler(timers);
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
      ...{ dataDir, now, scheduler, db, writer, checkpointer, settings, log, spaces, damage },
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
