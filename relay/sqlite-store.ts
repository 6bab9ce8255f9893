import { join } from 'node:path';
import { tryLock } from '../node/lock.js';
import { openSqlite } from '../node/sqlite.js';
import { makeDirectory } from '../node/writing.js';
import { storedAccessToken } from './access.js';
import { isFileRoom, publicIdOfRoom } from '../shared/workspace/sync/protocol.js';
import type { RelayStore, SpaceRecord, StoredRoom } from './store.js';
import { totalLength } from '../shared/workspace/bytes.js';

const FORMAT_VERSION = 1;

const FILL_TOKENS = `
  INSERT INTO space_tokens VALUES (?, ?, ?) ON CONFLICT DO UPDATE
  SET viewer = coalesce(viewer, excluded.viewer), closer = coalesce(closer, excluded.closer)`;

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
      CREATE TABLE IF NOT EXISTS space_tokens (id TEXT PRIMARY KEY, viewer TEXT, closer TEXT) STRICT, WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS updates (id INTEGER PRIMARY KEY, room TEXT NOT NULL, bytes BLOB NOT NULL) STRICT;
      CREATE INDEX IF NOT EXISTS updates_by_room ON updates (room);
      PRAGMA user_version = ${FORMAT_VERSION};
    `);
  } catch (error) {
    db.close();
    unlock();
    throw error;
  }

  /** The size of each space's attachments, for the spaces in which it has been counted. */
  const fileBytes = new Map<string | undefined, number>();

  function append(room: string, update: Uint8Array) {
    db.run('INSERT INTO updates (room, bytes) VALUES (?, ?)', room, update);
    const counted = isFileRoom(room) ? fileBytes.get(publicIdOfRoom(room)) : undefined;
    if (counted !== undefined) fileBytes.set(publicIdOfRoom(room), counted + update.length);
  }

  function readSpace(id: string) {
    const sql = 'SELECT viewer, closer FROM spaces LEFT JOIN space_tokens USING (id) WHERE id = ?';
    return db.all<SpaceRecord>(sql, id)[0];
  }

  function openRoom(room: string): StoredRoom {
    const space = publicIdOfRoom(room);
    let size = 0;
    let count = 0;
    return {
      get size() {
        return size;
      },
      get count() {
        return count;
      },
      isBehind: false,
      async readAll() {
        const sql = 'SELECT bytes FROM updates WHERE room = ? ORDER BY id';
        const updates = db.column<Uint8Array>(sql, room);
        size = totalLength(updates);
        count = updates.length;
        return { updates, hasUnread: false };
      },
      // No other relay writes here.
      readNew: async () => [],
      async append(update) {
        append(room, update);
        size += update.length;
        count += 1;
      },
      async replace(state) {
        db.transaction(() => {
          if (isFileRoom(room)) fileBytes.delete(space);
          db.run('DELETE FROM updates WHERE room = ?', room);
          append(room, state);
        });
        size = state.length;
        count = 1;
      },
      async fileBytes() {
        // The name of each attachment's room starts with the space's id and `-f`.
        const sql = 'SELECT total(length(bytes)) FROM updates WHERE room BETWEEN ? AND ?';
        const total =
          fileBytes.get(space) ?? db.value<number>(sql, `${space}-f`, `${space}-g`) ?? 0;
        fileBytes.set(space, total);
        return total;
      },
      announce() {},
      announceSpaceClosed() {},
      close() {},
    };
  }

  return {
    accessToken,
    isUp: true,
    failure: 'The relay could not use its disk.',
    readSpace: async (id) => readSpace(id),
    async fillSpace(id, record) {
      db.transaction(() => {
        db.run('INSERT OR IGNORE INTO spaces VALUES (?)', id);
        db.run(FILL_TOKENS, id, record.viewer, record.closer);
      });
      return readSpace(id) ?? record;
    },
    openRoom,
    async close() {
      db.close();
      unlock();
    },
  };
}
