import { join } from 'node:path';
import { tryLock } from '../node/lock.js';
import { openSqlite } from '../node/sqlite.js';
import { isFileRoom, publicIdOfRoom } from './protocol.js';

const FORMAT_VERSION = 1;

/** The spaces that exist, and each room as a list of Yjs updates. A write returns once committed. */
export function openRelayStore(dataDir: string) {
  const unlock = tryLock(join(dataDir, 'relay.lock'));
  if (!unlock) throw new Error(`Another relay is using ${dataDir}.`);
  const db = openSqlite(join(dataDir, 'relay.db'), { busyTimeoutMs: 1000 });
  try {
    if ((db.value<number>('PRAGMA user_version') ?? 0) > FORMAT_VERSION) {
      throw new Error(`The relay's data in ${dataDir} is from a newer version of Russet.`);
    }
    db.exec('PRAGMA auto_vacuum = FULL');
    db.useWal();
    db.exec(`
      PRAGMA synchronous = NORMAL;
      PRAGMA secure_delete = ON;
      CREATE TABLE IF NOT EXISTS spaces (id TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS updates (id INTEGER PRIMARY KEY, room TEXT NOT NULL, bytes BLOB NOT NULL) STRICT;
      CREATE INDEX IF NOT EXISTS updates_by_room ON updates (room);
      PRAGMA user_version = ${FORMAT_VERSION};
    `);
  } catch (error) {
    db.close();
    unlock();
    throw error;
  }

  /** For spaces whose attachments have been counted. */
  const fileBytes = new Map<string | undefined, number>();

  function append(room: string, update: Uint8Array) {
    db.run('INSERT INTO updates (room, bytes) VALUES (?, ?)', room, update);
    const counted = isFileRoom(room) ? fileBytes.get(publicIdOfRoom(room)) : undefined;
    if (counted !== undefined) fileBytes.set(publicIdOfRoom(room), counted + update.length);
  }

  return {
    hasSpace: (id: string) => db.value('SELECT 1 FROM spaces WHERE id = ?', id) !== undefined,
    addSpace: (id: string) => db.run('INSERT OR IGNORE INTO spaces VALUES (?)', id),
    load: (room: string) =>
      db.column<Uint8Array>('SELECT bytes FROM updates WHERE room = ? ORDER BY id', room),
    append,
    /** The size of all the attachments in a room's space. */
    fileBytesBeside(room: string) {
      const space = publicIdOfRoom(room);
      const sql = 'SELECT total(length(bytes)) FROM updates WHERE room BETWEEN ? AND ?';
      const total = fileBytes.get(space) ?? db.value<number>(sql, `${space}-f`, `${space}-g`) ?? 0;
      fileBytes.set(space, total);
      return total;
    },
    replace: (room: string, state: Uint8Array) =>
      db.transaction(() => {
        if (isFileRoom(room)) fileBytes.delete(publicIdOfRoom(room));
        db.run('DELETE FROM updates WHERE room = ?', room);
        append(room, state);
      }),
    close() {
      db.close();
      unlock();
    },
  };
}

export type RelayStore = ReturnType<typeof openRelayStore>;
