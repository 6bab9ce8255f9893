import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { failureKind, openSqlite, type Sqlite } from '../../node/sqlite.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createBlobs } from '../../node/blobs.js';
import { databasePath, refuseKnownDamage } from '../data-folder.js';
import { isIntact } from '../../shared/workspace/storage/update-log.js';
import { isValidUpdate } from '../../shared/workspace/yjs/updates.js';

const MAX_PROBLEMS = 10;

/** Only for `exec`, as a prepared statement would keep the file open, and so in place, after `close`. */
export function reading(path: string, use: (db: Sqlite) => void) {
  const db = openSqlite(path, { isReadOnly: true, busyTimeoutMs: 5000 });
  try {
    use(db);
  } finally {
    db.close();
  }
}

/** What is wrong with the database, if anything. It changes nothing, and Russet may be running. */
export function checkDatabase(dataDir: string) {
  const problems: string[] = [];
  let damaged = 0;
  try {
    refuseKnownDamage(dataDir);
  } catch (error) {
    return [messageOf(error)];
  }
  if (!existsSync(databasePath(dataDir))) return [];
  try {
    reading(databasePath(dataDir), (db) => {
      let crc = 'NULL';
      db.define('found', (line) =>
        line === 'ok' ? 0 : problems.push(String(line).replace(/^\*\*\*.*\n/, '')),
      );
      db.define('has_crc', () => (crc = 'crc'));
      db.define('inspect', (bytes, sum) => {
        const update = bytes as Uint8Array;
        if (!isIntact(update, sum as number | null) || !isValidUpdate(update)) damaged += 1;
        return damaged;
      });
      db.exec(`SELECT found(integrity_check) FROM pragma_integrity_check LIMIT ${MAX_PROBLEMS};
        SELECT has_crc() FROM pragma_table_info('updates') WHERE name = 'crc'`);
      db.exec(`SELECT inspect(bytes, ${crc}) FROM updates`);
    });
  } catch (error) {
    if (failureKind(error) === 'busy') throw error;
    problems.push(messageOf(error));
  }
  if (damaged > 0) {
    problems.push(`${damaged} of the stored changes cannot be read as they were written.`);
  }
  return problems;
}

/** The attachments in notes that are missing or altered. An altered one is set aside for sync to fetch again. */
export async function checkAttachments(dataDir: string) {
  const blobs = createBlobs(dataDir);
  const used = new Map<string, string>();
  reading(databasePath(dataDir), (db) => {
    db.define(
      'use',
      (hash, name, title) => used.set(String(hash), `“${String(name)}” in “${String(title)}”`).size,
    );
    db.exec('SELECT use(hash, name, title) FROM index_files JOIN index_notes ON key = note');
  });
  const problems: string[] = [];
  for (const [hash, what] of used) {
    if (!blobs.has(hash)) {
      problems.push(`${what} is not on this device.`);
      continue;
    }
    const digest = createHash('sha256');
    await pipeline(createReadStream(blobs.pathOf(hash)), digest);
    if (digest.digest('hex') === hash) continue;
    await blobs.setAside(hash);
    problems.push(`${what} is damaged, and was set aside.`);
  }
  return problems;
}
