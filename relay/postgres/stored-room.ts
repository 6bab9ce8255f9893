import { Refusal } from '../limits.js';
import { CLOSE, isFileRoom, publicIdOfRoom } from '../../shared/workspace/sync/protocol.js';
import type { Caps } from '../store.js';
import type { News } from './bus.js';
import { FULL } from './schema.js';

export type Query = <TRow>(name: string, text: string, ...values: unknown[]) => Promise<TRow[]>;

/** `pg` gives a bigint as text. */
type Head = { version: string; size: string; count: number };

// One statement, so that the head and the updates are of one moment.
const READ = `
  SELECT r.version, r.size, r.count, u.bytes FROM russet_rooms r
  LEFT JOIN russet_updates u ON u.room = r.name AND u.version > $2
  WHERE r.name = $1 ORDER BY u.version`;

const orNull = (cap: number) => (cap === Infinity ? null : cap);

/** One room's rows, and how far this relay has read them. */
export function openStoredRoom({
  name,
  query,
  tell,
  onStale,
}: {
  name: string;
  query: Query;
  tell: (news: News) => void;
  onStale: () => void;
}) {
  const space = isFileRoom(name) ? publicIdOfRoom(name) : null;
  let [read, latest, size, count] = [0, 0, 0, 0];

  function hear(version: number) {
    latest = Math.max(latest, version);
    if (latest > read) onStale();
  }

  /** Returns the room's version, which only a database that has lost data can have below `least`. */
  function take(head: Head | undefined, least: number) {
    const version = Number(head?.version ?? 0);
    if (version < least) throw new Error('The database has gone back to an earlier state.');
    [size, count] = [Number(head?.size ?? 0), head?.count ?? 0];
    return version;
  }

  return {
    hear,
    get size() {
      return size;
    },
    get count() {
      return count;
    },
    get isBehind() {
      return latest > read;
    },

    async readNew() {
      const rows = await query<Head & { bytes: Buffer | null }>('read', READ, name, read);
      read = take(rows[0], read);
      // Copies, as a small Buffer would keep all of Node's shared block in memory.
      return rows.flatMap(({ bytes }) => (bytes ? [new Uint8Array(bytes)] : []));
    },

    async append(update: Uint8Array, { roomBytes, fileBytes }: Caps) {
      const sql = 'SELECT version, size, count FROM russet_append($1, $2, $3, $4, $5)';
      const caps = [roomBytes, fileBytes].map(orNull);
      const [head] = await query<Head>('append', sql, name, space, update, ...caps).catch(
        (error: { code?: string }) => {
          // Not final: once the room is loaded anew, it is compacted or found to be full.
          throw error.code === FULL ? new Refusal(CLOSE.busy, 'The room is nearly full.') : error;
        },
      );
      const version = take(head, read + 1);
      if (version === read + 1) read = version;
      hear(version);
      if (!space) tell({ room: name, version });
    },

    async replace(state: Uint8Array) {
      const sql = 'SELECT version, size, count FROM russet_compact($1, $2, $3, $4)';
      hear(take((await query<Head>('compact', sql, name, space, state, read))[0], read));
    },

    async fileBytes() {
      const sql = 'SELECT file_bytes FROM russet_spaces WHERE id = $1';
      return Number((await query<{ file_bytes: string }>('files', sql, space))[0]?.file_bytes ?? 0);
    },
  };
}
