import { existsSync } from 'node:fs';
import { failureKind, openSqlite, type Sqlite } from '../../node/sqlite.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createBlobs, hashOfFile } from '../../node/blobs.js';
import { databasePath, refuseKnownDamage } from '../data-folder.js';
import { isIntact } from '../../shared/workspace/storage/update-table.js';
import { isValidUpdate } from '../../shared/workspace/yjs/updates.js';
import { nodeCodecs } from '../../node/codecs.js';

const MAX_PROBLEMS = 10;

/**
 * Opens a database read-only while `use` runs. `use` must run SQL only with `exec`, and get values
 * out through functions that it registers with `define`. A prepared statement would keep the file
 * open after `close`, and a repair could then not replace the file.
 */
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
      // A database from before checksums were kept has no such column.
      let crcColumn = 'NULL';
      db.define('found', (line) => {
        if (line !== 'ok') problems.push(String(line).replace(/^\*\*\*.*\n/, ''));
        return null;
      });
      db.define('has_crc', () => {
        crcColumn = 'crc';
        return null;
      });
      db.define('inspect', (bytes, crc) => {
        const update = bytes as Uint8Array;
        const isSound = isIntact(nodeCodecs, update, crc as number | null) && isValidUpdate(update);
        if (!isSound) damaged += 1;
        return null;
      });
      db.exec(`SELECT found(integrity_check) FROM pragma_integrity_check LIMIT ${MAX_PROBLEMS};
        SELECT has_crc() FROM pragma_table_info('updates') WHERE name = 'crc'`);
      db.exec(`SELECT inspect(bytes, ${crcColumn}) FROM updates`);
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
    db.define('use', (hash, name, title) => {
      used.set(String(hash), `“${String(name)}” in “${String(title)}”`);
      return null;
    });
    db.exec('SELECT use(hash, name, title) FROM index_files JOIN index_notes ON key = note');
  });
  const problems: string[] = [];
  for (const [hash, what] of used) {
    if (!blobs.has(hash)) {
      problems.push(`${what} is not on this device.`);
      continue;
    }
    if ((await hashOfFile(blobs.pathOf(hash))) === hash) continue;
    await blobs.setAside(hash);
    problems.push(`${what} is damaged, and was set aside.`);
  }
  return problems;
}
