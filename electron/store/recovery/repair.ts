import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { readFileIfPresent, writePrivateFile } from '../../../node/private-file.js';
import type { SqlValue } from '../../../node/sqlite.js';
import { databasePath, repairRequestPath } from '../data-folder.js';
import { lockDataFolder } from '../lock.js';
import { openHost, type Host } from '../host.js';
import type { DocKey } from '../update-log.js';
import { listBackups } from './backups.js';
import { reading } from './check.js';
import { rebuild, type Losses } from './rebuild.js';
import { salvage, type Salvage } from './salvage.js';

const MAX_NAMED = 10;
/** A second, in case the newest was taken from a file that had begun to fail. */
const BACKUPS_USED = 2;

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
  if (saved.length > 0 || !existsSync(repairRequestPath(dataDir)))
    writePrivateFile(repairRequestPath(dataDir), JSON.stringify(saved));
}

function addUnsaved({ docs }: Salvage, dataDir: string) {
  for (const { base64, ...key } of JSON.parse(
    readFileIfPresent(repairRequestPath(dataDir)) || '[]',
  ) as Unsaved) {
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
  for (const suffix of ['', '-wal', '-shm'])
    rmSync(databasePath(dataDir) + suffix, { force: true });
  renameSync(repaired, databasePath(dataDir));
  rmSync(repairRequestPath(dataDir), { force: true });
}

function copyDurably(from: string, to: string) {
  copyFileSync(from, `${to}.partial`);
  const file = openSync(`${to}.partial`, 'r+');
  fsyncSync(file);
  closeSync(file);
  renameSync(`${to}.partial`, to);
}

/**
 * Makes a new database from what can be read of the old one, with the gaps filled from backups, and
 * keeps the old one. Cut short at any point, it can be run again. Sync then starts afresh, and
 * fetches whatever else the relay has.
 */
export async function repair(dataDir: string, chosenBackup?: string): Promise<RepairReport> {
  const unlock = lockDataFolder(dataDir);
  const [path, repaired] = [databasePath(dataDir), `${databasePath(dataDir)}.repaired`];
  let scratch: string | undefined;
  try {
    if (existsSync(repaired)) swapIn(dataDir, repaired);
    requestRepair(dataDir);
    const keptIn = join(dataDir, 'damaged', new Date().toISOString().replaceAll(':', '-'));
    mkdirSync(keptIn, { recursive: true, mode: 0o700 });
    for (const file of [path, `${path}-wal`].filter((each) => existsSync(each)))
      copyDurably(file, join(keptIn, basename(file)));

    const found = salvage(path);
    addUnsaved(found, dataDir);
    const backups = chosenBackup
      ? [chosenBackup]
      : listBackups(dataDir)
          .slice(0, BACKUPS_USED)
          .map((each) => each.path);
    const host = openHost({ dataDir: (scratch = mkdtempSync(join(keptIn, 'new-'))) });
    const result = await rebuild(host, found, backups.map(salvage))
      .then((rebuilt) => (copySettings(host, [path, ...backups]), rebuilt))
      .finally(host.close);
    if (host.saving.problem)
      throw new Error(`The repair could not be saved. ${host.saving.problem}`);
    copyDurably(databasePath(scratch), repaired);
    swapIn(dataDir, repaired);
    return { ...result, keptIn, backup: backups[0] ?? null };
  } finally {
    unlock();
    // On Windows the binding may still have it open.
    if (scratch) await rm(scratch, { recursive: true }).catch(() => {});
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
