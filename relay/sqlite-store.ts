import { join } from 'node:path';
import { tryLock } from '../node/lock.js';
import { openSqlite } from '../node/sqlite.js';
import { makeDirectory } from '../node/writing.js';
import { storedAccessToken } from './access.js';
import { isFileRoom, publicIdOfRoom } from '../shared/workspace/sync/protocol.js';
import type { RelayStore, StoredRoom } from './store.js';

const FORMAT_VERSION = 1;

/** A store in the data folder, for one relay alone. */
export function openSqliteStore(dataDir: string, givenToken?: string): RelayStore {
  makeDirectory(dataDir, 0o700);
  const accessToken = givenToken ?? storedAccessToken(dataDir);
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

  function openRoom(room: string): StoredRoom {
    const space = publicIdOfRoom(room);
    let [size, count, isRead] = [0, 0, false];
    return {
      get size() {
        return size;
      },
      get count() {
        return count;
      },
      isBehind: false,
      async readNew() {
        if (isRead) return [];
        const sql = 'SELECT bytes FROM updates WHERE room = ? ORDER BY id';
        const all = db.column<Uint8Array>(sql, room);
        [size, count, isRead] = [
          all.reduce((sum, { length }) => sum + length, 0),
          all.length,
          true,
        ];
        return all;
      },
      async append(update) {
        append(room, update);
        [size, count] = [size + update.length, count + 1];
      },
      async replace(state) {
        db.transaction(() => {
          if (isFileRoom(room)) fileBytes.delete(space);
          db.run('DELETE FROM updates WHERE room = ?', room);
          append(room, state);
        });
        [size, count] = [state.length, 1];
      },
      async fileBytes() {
        const sql = 'SELECT total(length(bytes)) FROM updates WHERE room BETWEEN ? AND ?';
        const total =
          fileBytes.get(space) ?? db.value<number>(sql, `${space}-f`, `${space}-g`) ?? 0;
        fileBytes.set(space, total);
        return total;
      },
      announce() {},
      close() {},
    };
  }

  return {
    accessToken,
    isUp: true,
    failure: 'The relay could not use its disk.',
    hasSpace: async (id) => db.value('SELECT 1 FROM spaces WHERE id = ?', id) !== undefined,
    addSpace: async (id) => void db.run('INSERT OR IGNORE INTO spaces VALUES (?)', id),
    openRoom,
    async close() {
      db.close();
      unlock();
    },
  };
}
