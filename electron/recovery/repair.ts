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
import type { SqlValue } from '../../shared/workspace/ports/database.js';
import { isDiskFull, makeDirectory } from '../../node/writing.js';
import { databasePath, repairRequestPath } from '../data-folder.js';
import { lockDatabase } from '../../node/storage-ports.js';
import { openHost, type Host } from '../host.js';
import type { DocKey } from '../../shared/workspace/storage/doc-key.js';
import { listBackups } from './backups.js';
import { reading } from './check.js';
import { rebuild, type Losses } from './rebuild.js';
import { ensureDoc, isDocKey, salvage, type Salvage } from './salvage.js';

const MAX_NAMED = 10;
/** Two, in case the newest was taken from a file that had begun to fail. */
const BACKUPS_USED = 2;
const SCRATCH = 'repairing-';

export type RepairReport = Losses & {
  notes: number;
  /** The folder that has the damaged files, as they were. */
  keptIn: string;
  backup: string | null;
};

type Unsaved = (DocKey & { base64: string })[];

/**
 * Asks for the data folder to be repaired before it is next opened. The edits that could not be
 * saved are stored in the request, so that the repair includes them.
 */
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

/** The repair request is on the same disk as the damaged database, so it may be damaged too. */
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
    const update = new Uint8Array(Buffer.from(base64, 'base64'));
    ensureDoc(docs, key).updates.push(update);
  }
}

/** Settings are not salvaged page by page. Each comes from the first file in which SQLite finds it. */
function copySettings({ storage: { settings } }: Host, paths: readonly string[]) {
  for (const path of paths) {
    const rows: SqlValue[][] = [];
    try {
      reading(path, (from) => {
        from.define('keep', (...row) => rows.push(row));
        from.exec(
          "SELECT keep(key, value) FROM settings WHERE json_valid(value) AND key <> 'draftIds'",
        );
      });
      for (const [key, json] of rows as [string, string][]) {
        if (settings.get(key) === undefined) settings.set(key, JSON.parse(json));
      }
    } catch {
      // This file's settings cannot be read. The next file may have them.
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

/**
 * Ignores a failure. On Windows the SQLite binding may still have a database open, so that its file
 * cannot be deleted. The next repair deletes any scratch folder that is left.
 */
const remove = (path: string) => rm(path, { recursive: true, force: true }).catch(() => {});

async function clearScratch(dataDir: string) {
  for (const name of readdirSync(dataDir)) {
    if (name.startsWith(SCRATCH)) await remove(join(dataDir, name));
  }
}

/** Copies the damaged files, and the repair request if it holds unsaved edits. */
function keepOriginals(dataDir: string, keptIn: string) {
  makeDirectory(keptIn, 0o700);
  syncDirectoryNow(dirname(keptIn));
  const files = [databasePath(dataDir), `${databasePath(dataDir)}-wal`];
  const request = repairRequestPath(dataDir);
  if (readFileIfPresent(request) !== '[]') files.push(request);
  for (const file of files.filter((each) => existsSync(each))) {
    copyDurably(file, join(keptIn, basename(file)));
  }
}

function latestBackupPaths(dataDir: string) {
  const latest = listBackups(dataDir).slice(0, BACKUPS_USED);
  return latest.map(({ path }) => path);
}

/**
 * Makes a new database from what can be read of the old one, with the gaps filled from backups, and
 * keeps the old one. Cut short at any point, it can be run again. Sync then starts afresh, and
 * fetches whatever else the relay has.
 */
export async function repair(dataDir: string, chosenBackup?: string): Promise<RepairReport> {
  const unlock = lockDatabase(databasePath(dataDir));
  const path = databasePath(dataDir);
  const repaired = `${path}.repaired`;
  const keptIn = join(dataDir, 'damaged', new Date().toISOString().replaceAll(':', '-'));
  let isReplaced = false;
  try {
    await clearScratch(dataDir);
    // An earlier repair was cut short after it had made the new database.
    if (existsSync(repaired)) swapIn(dataDir, repaired);
    requestRepair(dataDir);
    keepOriginals(dataDir, keptIn);

    const found = salvage(path);
    addUnsaved(found, dataDir);
    const backups = chosenBackup ? [chosenBackup] : latestBackupPaths(dataDir);
    const backedUp = backups.map(salvage);
    const scratch = mkdtempSync(join(dataDir, SCRATCH));
    const host = openHost({ dataDir: scratch });
    const result = await rebuild(host, found, backedUp)
      .then((rebuilt) => {
        copySettings(host, [path, ...backups]);
        return rebuilt;
      })
      .finally(host.close);
    if (host.saving.problem) {
      throw new Error(`The repair could not be saved. ${host.saving.problem}`);
    }
    // Closing does not throw if its checkpoint fails. Notes are then still in the WAL, and only the
    // main file is copied.
    const scratchWal = statSync(`${databasePath(scratch)}-wal`, { throwIfNoEntry: false });
    if (scratchWal?.size) {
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
    if (!isFull) throw error;
    throw new Error('The disk is full, so nothing was repaired. Make room, and try again.', {
      cause: error,
    });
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
  function list(heading: string, titles: readonly string[]): string | false {
    if (titles.length === 0) return false;
    const named = titles.slice(0, MAX_NAMED).map((title) => `“${title}”`);
    const more = titles.length > MAX_NAMED ? ` and ${titles.length - MAX_NAMED} more` : '';
    return `${heading}: ${named.join(', ')}${more}.`;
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
