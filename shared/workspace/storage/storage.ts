import type * as Y from 'yjs';
import type { Codecs } from '../ports/codecs.js';
import type { Database } from '../ports/database.js';
import type { Durability } from '../ports/durability.js';
import type { Timers } from '../ports/timers.js';
import { createScheduler, type Scheduler } from '../scheduler.js';
import type { DocName } from './doc-key.js';
import { followInLedger, LEDGER_TABLES, upgradeLedgerTables } from './ledger.js';
import type { UpdateLog } from './log-types.js';
import { createOutbox, OUTBOX_TABLES, type Outbox } from './outbox.js';
import { addColumn } from './schema-changes.js';
import { createUpdateLog } from './update-log.js';
import { createUpdateTable, UPDATES_TABLE } from './update-table.js';
import { createWriter, type Writer } from './writer.js';

/** Makes whichever of the library's tables are missing. */
export const STORAGE_TABLES = UPDATES_TABLE + OUTBOX_TABLES + LEDGER_TABLES;

/** What storage needs of a runtime. */
export type StoragePorts = {
  /** It has `STORAGE_TABLES`, and no other program writes to it. */
  db: Database;
  durability: Durability;
  codecs: Codecs;
  timers: Timers;
  /** Called when something stored does not match its checksum. */
  onDamage: () => void;
};

/** Docs on the disk, and all that sync needs to carry them. It knows nothing of what they hold. */
export type DocStorage = Pick<StoragePorts, 'db' | 'durability' | 'codecs'> & {
  scheduler: Scheduler;
  writer: Writer;
  log: UpdateLog;
  outbox: Outbox;
};

/** @param createDoc makes a doc with whatever every doc of its kind starts from */
export function createDocStorage(
  { db, durability, codecs, timers, onDamage }: StoragePorts,
  createDoc: (doc: DocName) => Y.Doc,
): DocStorage {
  addColumn(db, 'updates', 'crc', 'INTEGER');
  upgradeLedgerTables(db);

  const scheduler = createScheduler(timers);
  const writer = createWriter(db, durability, scheduler);
  const table = createUpdateTable(db, codecs, onDamage);
  const log = createUpdateLog({ table, writer, createDoc });
  const outbox = createOutbox(db);
  log.onWrite(outbox.follow);
  log.onWrite((write) => followInLedger(db, write));
  return { db, durability, codecs, scheduler, writer, log, outbox };
}
