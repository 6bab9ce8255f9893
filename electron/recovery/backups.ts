import { existsSync, readdirSync, rmSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { DamageAlarm } from '../../node/damage.js';
import { syncDirectory, syncFile } from '../../node/durable.js';
import { failureKind, openSqlite, type Sqlite } from '../../node/sqlite.js';
import { makeDirectory } from '../../node/writing.js';
import { FORMAT_VERSION } from '../../shared/workspace/storage/format.js';
import { databasePath } from '../data-folder.js';
import { TABLES } from '../database.js';
import type { Storage } from '../../shared/host/storage.js';
import { isIntact } from '../../shared/workspace/storage/update-table.js';
import { nodeCodecs } from '../../node/codecs.js';
import { createQueue } from '../../shared/workspace/queue.js';

const KEPT = 7;
const NAME = /^russet-(\d{4}-\d\d-\d\d)\.db$/;
const WAIT_MS = { first: 60_000, between: 60 * 60 * 1000 };
const SLICE = { rows: 100, ms: 6 };

export type Backups = {
  /** Takes today's backup, unless there is one. */
  takeIfDue: () => Promise<void>;
  /** Takes these docs and their versions out of every backup, after taking a fresh one. */
  clear: (docs: readonly string[]) => Promise<void>;
  /** Takes one backup a day from now on. */
  start: () => void;
  /** Abandons a backup that is under way. */
  close: () => void;
};

const folderOf = (dataDir: string) => join(dataDir, 'backups');

/** Newest first. */
export function listBackups(dataDir: string) {
  try {
    const names = readdirSync(folderOf(dataDir)).filter((name) => NAME.test(name));
    return names
      .sort()
      .reverse()
      .map((name) => ({ path: join(folderOf(dataDir), name), day: NAME.exec(name)?.[1] ?? '' }));
  } catch {
    return [];
  }
}

/**
 * A backup is a database like the real one, less what can be derived or fetched again. It is read
 * in one transaction of a second connection, in slices, so saving goes on meanwhile.
 */
export function createBackups(
  { dataDir, storage, damage }: { dataDir: string; storage: Storage; damage: DamageAlarm },
  isWritingInBulk: () => boolean,
): Backups {
  const { log, writer, scheduler, now } = storage;
  const timer = scheduler.createTimer(takeUnlessBusy, { isBackground: true });
  const queue = createQueue();
  let isClosed = false;

  async function copyInSlices(copy: Sqlite, table: string, columns: string) {
    const pace = scheduler.createPace({ sliceMs: SLICE.ms });
    let lastId = 0;
    let hasMore = true;
    // `exec` returns no rows, so the last id that was copied comes back through an SQL function.
    copy.define(`reached_${table}`, (id) => {
      hasMore = Number(id) > lastId;
      lastId = Number(id);
      return null;
    });
    while (hasMore) {
      copy.exec(`INSERT INTO main.${table} SELECT ${columns} FROM live.${table}
          WHERE id > ${lastId} AND NOT is_left_out(doc) ORDER BY id LIMIT ${SLICE.rows};
        SELECT reached_${table}(max(id)) FROM main.${table}`);
      await pace();
      if (isClosed) throw new Error('Russet is closing.');
    }
  }

  async function copyTo(path: string, source: string, leftOut: readonly string[]) {
    const isLive = source === databasePath(dataDir);
    const copy = openSqlite(path, isLive ? { onCorrupt: damage.raise } : {});
    try {
      // Only `exec`, as a prepared statement would keep both files open after `close`.
      copy.define('verified', (bytes, crc) => {
        if (!isLive || isIntact(nodeCodecs, bytes as Uint8Array, crc as number | null)) return crc;
        damage.raise();
        throw new Error('A stored change does not match its checksum.');
      });
      copy.define('source', () => source);
      copy.define('is_left_out', (doc) => Number(leftOut.includes(doc as string)));
      copy.exec(`PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; ${TABLES} PRAGMA user_version = ${FORMAT_VERSION};
        ATTACH source() AS live; BEGIN`);
      for (const table of ['settings', 'file_uses', 'imported']) {
        copy.exec(`INSERT INTO main.${table} SELECT * FROM live.${table}`);
      }
      await copyInSlices(copy, 'updates', 'id, space, doc, bytes, verified(bytes, crc)');
      await copyInSlices(copy, 'versions', '*');
      copy.exec('COMMIT');
    } finally {
      copy.close();
    }
  }

  /** Makes or replaces a backup in one step. */
  async function write(path: string, source: string, leftOut: readonly string[] = []) {
    const partial = join(folderOf(dataDir), 'partial');
    makeDirectory(folderOf(dataDir), 0o700);
    rmSync(partial, { force: true });
    try {
      await copyTo(partial, source, leftOut);
      await syncFile(partial);
      await rename(partial, path);
      await syncDirectory(folderOf(dataDir));
    } finally {
      rmSync(partial, { force: true });
    }
  }

  const todaysPath = () =>
    join(folderOf(dataDir), `russet-${new Date(now()).toISOString().slice(0, 10)}.db`);

  /** Resolves to the other backups that are kept. */
  async function take() {
    const path = todaysPath();
    await write(path, databasePath(dataDir));
    // Old backups go only now that there is a good new one. The new one is always kept, even if
    // a wrong clock has made it look the oldest.
    const others = listBackups(dataDir).filter((backup) => backup.path !== path);
    for (const old of others.slice(KEPT - 1)) rmSync(old.path);
    return others.slice(0, KEPT - 1);
  }

  function takeIfDue() {
    return queue.run(async () => {
      if (existsSync(todaysPath())) return;
      const isSaved = writer.flush();
      if (isSaved && log.spaces().length > 0) await take();
    });
  }

  function clear(docs: readonly string[]) {
    return queue.run(async () => {
      // A backup that was cut short may have left this.
      rmSync(join(folderOf(dataDir), 'partial'), { force: true });
      if (docs.length === 0 || listBackups(dataDir).length === 0) return;
      for (const { path } of await take()) {
        try {
          await write(path, path, docs);
        } catch (error) {
          // A damaged backup cannot be rewritten, and the fresh one is better.
          if (failureKind(error) !== 'corrupt') throw error;
          rmSync(path);
        }
      }
    });
  }

  function takeUnlessBusy() {
    // The backup is put off during bulk writing. SQLite cannot reset the WAL while a backup reads,
    // so the WAL would grow by everything that is written meanwhile.
    if (isWritingInBulk()) return timer.start(WAIT_MS.first);
    timer.start(WAIT_MS.between);
    takeIfDue().catch((error: unknown) => {
      if (!isClosed) console.error('Could not take a backup:', error);
    });
  }

  return {
    takeIfDue,
    clear,
    start: () => timer.restart(WAIT_MS.first),
    close() {
      isClosed = true;
      timer.stop();
    },
  };
}
