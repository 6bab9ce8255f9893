import { readdirSync, rmSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { syncDirectory, syncFile } from '../../node/durable.js';
import { openSqlite } from '../../node/sqlite.js';
import { makeDirectory } from '../../node/writing.js';
import { databasePath, FORMAT_VERSION } from '../data-folder.js';
import { TABLES } from '../database.js';
import type { Storage } from '../../shared/host/storage.js';
import { isIntact } from '../../shared/workspace/storage/update-log.js';

const KEPT = 7;
const NAME = /^russet-(\d{4}-\d\d-\d\d)\.db$/;
const WAIT_MS = { first: 60_000, between: 60 * 60 * 1000 };
const SLICE = { rows: 100, ms: 6 };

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
  { dataDir, db, writer, now, damage }: Storage,
  isWritingInBulk: () => boolean,
) {
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void> | undefined;
  let isClosed = false;

  async function copyTo(path: string) {
    const copy = openSqlite(path, { onCorrupt: damage.emit });
    try {
      // Only `exec`, as a prepared statement would keep both files open after `close`.
      copy.define('verified', (bytes, crc) => {
        if (isIntact(bytes as Uint8Array, crc as number | null)) return crc;
        damage.emit();
        throw new Error('A stored change does not match its checksum.');
      });
      copy.define('source', () => databasePath(dataDir));
      copy.exec(`PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; ${TABLES} PRAGMA user_version = ${FORMAT_VERSION};
        ATTACH source() AS live; BEGIN`);
      for (const table of ['settings', 'file_uses', 'imported']) {
        copy.exec(`INSERT INTO main.${table} SELECT * FROM live.${table}`);
      }
      const sliced = { updates: 'id, space, doc, bytes, verified(bytes, crc)', versions: '*' };
      const ends = Object.keys(sliced).map(
        (table) => db.value<number>(`SELECT max(id) FROM ${table}`) ?? 0,
      );
      let restAt = 0;
      for (const [at, [table, columns]] of Object.entries(sliced).entries()) {
        let last = 0;
        copy.define(`reached_${table}`, (id) => (last = Number(id ?? Infinity)));
        for (let from = -1; last > from && last < (ends[at] ?? 0);) {
          from = last;
          copy.exec(`INSERT INTO main.${table} SELECT ${columns} FROM live.${table} WHERE id > ${from} ORDER BY id LIMIT ${SLICE.rows};
            SELECT reached_${table}(max(id)) FROM main.${table}`);
          if (performance.now() > restAt) {
            restAt = await sleep(1).then(() => performance.now() + SLICE.ms);
          }
          if (isClosed) throw new Error('Russet is closing.');
        }
      }
      copy.exec('COMMIT');
    } finally {
      copy.close();
    }
  }

  async function take(day: string) {
    const partial = join(folderOf(dataDir), 'partial');
    makeDirectory(folderOf(dataDir), 0o700);
    rmSync(partial, { force: true });
    try {
      await copyTo(partial);
      await syncFile(partial);
      const path = join(folderOf(dataDir), `russet-${day}.db`);
      await rename(partial, path);
      await syncDirectory(folderOf(dataDir));
      // Only once there is a good new one. A clock that was wrong must not make it the one to go.
      const others = listBackups(dataDir).filter((backup) => backup.path !== path);
      for (const old of others.slice(KEPT - 1)) rmSync(old.path);
    } finally {
      rmSync(partial, { force: true });
    }
  }

  async function takeIfDue() {
    const day = new Date(now()).toISOString().slice(0, 10);
    if (listBackups(dataDir).some((backup) => backup.day === day) || !writer.flush()) return;
    if (db.value('SELECT 1 FROM updates LIMIT 1')) {
      await (running ??= take(day).finally(() => (running = undefined)));
    }
  }

  function plan(delayMs: number) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      // The WAL cannot start afresh while a backup reads, and would grow by all that is written.
      if (isWritingInBulk()) return plan(WAIT_MS.first);
      plan(WAIT_MS.between);
      takeIfDue().catch(
        (error: unknown) => isClosed || console.error('Could not take a backup:', error),
      );
    }, delayMs).unref();
  }

  return {
    /** Takes today's backup, unless there is one. */
    takeIfDue,
    /** Takes one a day from now on. */
    start: () => plan(WAIT_MS.first),
    close() {
      isClosed = true;
      clearTimeout(timer);
    },
  };
}
