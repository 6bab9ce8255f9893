import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { syncDirectoryNow } from '../../node/durable.js';
import { readFileIfPresent, writePrivateFile } from '../../node/private-file.js';
import type { SqlValue } from '../../node/sqlite.js';
import { isDiskFull, makeDirectory } from '../../node/writing.js';
import { databasePath, repairRequestPath } from '../data-folder.js';
import { lockDataFolder } from '../data-folder-lock.js';
import { openHost, type Host } from '../host.js';
import type { DocKey } from '../../shared/workspace/storage/update-log.js';
import { listBackups } from './backups.js';
import { reading } from './check.js';
import { rebuild, type Losses } from './rebuild.js';
import { isDocKey, salvage, type Salvage } from './salvage.js';

const MAX_NAMED = 10;
/** A second, in case the newest was taken from a file that had begun to fail. */
const BACKUPS_USED = 2;
const SCRATCH = 'repairing-';

export type RepairReport = Losses & {
  notes: number;
  /** The folder that has the damaged files, as they were. */
  keptIn: string;
  backup: string | null;
};

type Unsaved = (DocKey & { base64: string })[];

/** Has the data folder repaired before it is next opened, with the edits that could not be saved. */
export function requestRepair(
  dataDir: string,
  unsaved: readonly (DocKey & { update: Uint8Array })[] = [],
) {
  const saved: Unsaved = unsaved.map(({ update, ...key }) => ({
    ...key,
    base64: Buffer.from(update).toString('base64'),
  }));
  if (saved.length > 0 || !existsSync(repairRequestPath(dataDir))) {
    writePrivateFile(repairRequestPath(dataDir), JSON.stringify(saved));
  }
}

/** The request lies on the disk that damaged the database, so it may be damaged too. */
function readUnsaved(dataDir: string): Unsaved {
  try {
    const all = JSON.parse(readFileIfPresent(repairRequestPath(dataDir)) || '[]') as Unsaved;
    return all.filter((each) => typeof each?.base64 === 'string' && isDocKey(each.space, each.doc));
  } catch {
    return [];
  }
}

function addUnsaved({ docs }: Salvage, dataDir: string) {
  for (const { base64, ...key } of readUnsaved(dataDir)) {
    const name = `${key.space}/${key.doc}`;
    const doc = docs.get(name) ?? { ...key, updates: [], doubtful: [] };
    docs
      .set(name, doc)
      .get(name)
      ?.updates.push(new Uint8Array(Buffer.from(base64, 'base64')));
  }
}

/** Settings are not worth a search of the pages. They come from the first file that gives them. */
function copySettings({ storage: { db } }: Host, paths: readonly string[]) {
  for (const path of paths) {
    const rows: SqlValue[][] = [];
    try {
      reading(path, (from) => {
        from.define('keep', (...row) => rows.push(row));
        from.exec(
          "SELECT keep(key, value) FROM settings WHERE json_valid(value) AND key <> 'draftIds'",
        );
      });
      for (const row of rows) db.run('INSERT OR IGNORE INTO settings VALUES (?, ?)', ...row);
    } catch {
      // The next file may do.
    }
  }
}

function swapIn(dataDir: string, repaired: string) {
  for (const suffix of ['', '-wal', '-shm']) {
    rmSync(databasePath(dataDir) + suffix, { force: true });
  }
  // A power cut must not leave the old WAL beside the new database.
  syncDirectoryNow(dataDir);
  renameSync(repaired, databasePath(dataDir));
  syncDirectoryNow(dataDir);
  rmSync(repairRequestPath(dataDir), { force: true });
}

function copyDurably(from: string, to: string) {
  copyFileSync(from, `${to}.partial`);
  const file = openSync(`${to}.partial`, 'r+');
  fsyncSync(file);
  closeSync(file);
  renameSync(`${to}.partial`, to);
  syncDirectoryNow(dirname(to));
}

/** On Windows the binding may still have a database open, which then goes with the next repair. */
const remove = (path: string) => rm(path, { recursive: true, force: true }).catch(() => {});

async function clearScratch(dataDir: string) {
  for (const name of readdirSync(dataDir)) {
    if (name.startsWith(SCRATCH)) await remove(join(dataDir, name));
  }
}

/**
 * Makes a new database from what can be read of the old one, with the gaps filled from backups, and
 * keeps the old one. Cut short at any point, it can be run again. Sync then starts afresh, and
 * fetches whatever else the relay has.
 */
export async function repair(dataDir: string, chosenBackup?: string): Promise<RepairReport> {
  const unlock = lockDataFolder(dataDir);
  const [path, repaired] = [databasePath(dataDir), `${databasePath(dataDir)}.repaired`];
  const keptIn = join(dataDir, 'damaged', new Date().toISOString().replaceAll(':', '-'));
  let isReplaced = false;
  try {
    await clearScratch(dataDir);
    if (existsSync(repaired)) swapIn(dataDir, repaired);
    requestRepair(dataDir);
    makeDirectory(keptIn, 0o700);
    syncDirectoryNow(dirname(keptIn));
    const request =
      readFileIfPresent(repairRequestPath(dataDir)) === '[]' ? [] : [repairRequestPath(dataDir)];
    for (const file of [path, `${path}-wal`, ...request].filter((each) => existsSync(each))) {
      copyDurably(file, join(keptIn, basename(file)));
    }

    const found = salvage(path);
    addUnsaved(found, dataDir);
    const backups = chosenBackup
      ? [chosenBackup]
      : listBackups(dataDir)
          .slice(0, BACKUPS_USED)
          .map((each) => each.path);
    const scratch = mkdtempSync(join(dataDir, SCRATCH));
    const host = openHost({ dataDir: scratch });
    const result = await rebuild(host, found, backups.map(salvage))
      .then((rebuilt) => (copySettings(host, [path, ...backups]), rebuilt))
      .finally(host.close);
    if (host.saving.problem) {
      throw new Error(`The repair could not be saved. ${host.saving.problem}`);
    }
    // Closing only logs a checkpoint that fails, and the file alone would then lack notes.
    if (statSync(`${databasePath(scratch)}-wal`, { throwIfNoEntry: false })?.size) {
      throw new Error('The repair could not be saved.');
    }
    copyDurably(databasePath(scratch), repaired);
    isReplaced = true;
    swapIn(dataDir, repaired);
    return { ...result, keptIn, backup: backups[0] ?? null };
  } catch (error) {
    if (isReplaced) throw error;
    const isFull = isDiskFull(dataDir);
    // The originals are still in place, and each attempt's copies would leave less room for the next.
    for (const each of [keptIn, `${repaired}.partial`]) await remove(each);
    throw isFull
      ? new Error('The disk is full, so nothing was repaired. Make room, and try again.', {
          cause: error,
        })
      : error;
  } finally {
    await clearScratch(dataDir).finally(unlock);
  }
}

export function describeRepair({
  notes,
  fromBackup,
  asText,
  incomplete,
  keptIn,
  backup,
}: RepairReport) {
  function list(heading: string, titles: readonly string[]) {
    const more = titles.length > MAX_NAMED ? ` and ${titles.length - MAX_NAMED} more` : '';
    return (
      titles.length > 0 &&
      `${heading}: ${titles
        .slice(0, MAX_NAMED)
        .map((title) => `“${title}”`)
        .join(', ')}${more}.`
    );
  }
  const isWhole = fromBackup.length + asText.length + incomplete.length === 0;
  return [
    `Russet has rebuilt its database and index, with ${notes.toLocaleString('en')} ${notes === 1 ? 'note' : 'notes'}.`,
    isWhole && 'No note was found to have lost anything.',
    list(`From the backup ${basename(backup ?? '')}, and perhaps without later edits`, fromBackup),
    list('Rescued as plain text, in new notes', asText),
    list('Perhaps incomplete', incomplete),
    !backup && 'There was no backup.',
    !isWhole && 'If you sync, the rest returns from the relay.',
    `The damaged files are kept in ${keptIn}.`,
  ].filter((line) => line !== false);
}
