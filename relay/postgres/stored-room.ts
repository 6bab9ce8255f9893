import { Refusal } from '../limits.js';
import { CLOSE, isFileRoom, publicIdOfRoom } from '../../shared/workspace/sync/protocol.js';
import type { Caps } from '../store.js';
import type { News } from './bus.js';
import { FULL } from './schema.js';

export type Query = <TRow>(name: string, text: string, ...values: unknown[]) => Promise<TRow[]>;

/** A room's row in `russet_rooms`. Its version counts the writes. `pg` gives a bigint as text. */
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
  publish,
  onStale,
}: {
  name: string;
  query: Query;
  publish: (news: News) => void;
  onStale: () => void;
}) {
  const space = isFileRoom(name) ? publicIdOfRoom(name) : null;
  /** This relay has every update up to `readVersion`, and has heard of `latestVersion`. */
  let readVersion = 0;
  let latestVersion = 0;
  let size = 0;
  let count = 0;

  function learnVersion(version: number) {
    latestVersion = Math.max(latestVersion, version);
    if (latestVersion > readVersion) onStale();
  }

  /**
   * Takes the room's size and count from its head, and returns its version. Throws if that is below
   * `leastVersion`, which only a database that has lost data can cause.
   */
  function acceptHead(head: Head | undefined, leastVersion: number) {
    const version = Number(head?.version ?? 0);
    if (version < leastVersion) throw new Error('The database has gone back to an earlier state.');
    size = Number(head?.size ?? 0);
    count = head?.count ?? 0;
    return version;
  }

  async function readAfter(version: number) {
    const rows = await query<Head & { bytes: Buffer | null }>('read', READ, name, version);
    readVersion = acceptHead(rows[0], readVersion);
    // Copies, as a small Buffer would keep all of Node's shared block in memory.
    return rows.flatMap(({ bytes }) => (bytes ? [new Uint8Array(bytes)] : []));
  }

  return {
    learnVersion,
    get size() {
      return size;
    },
    get count() {
      return count;
    },
    get isBehind() {
      return latestVersion > readVersion;
    },

    async readAll() {
      const versionBefore = readVersion;
      const updates = await readAfter(0);
      return { updates, hasUnread: readVersion > versionBefore };
    },
    readNew: () => readAfter(readVersion),

    async append(update: Uint8Array, { roomBytes, fileBytes }: Caps) {
      const sql = 'SELECT version, size, count FROM russet_append($1, $2, $3, $4, $5)';
      const caps = [roomBytes, fileBytes].map(orNull);
      const [head] = await query<Head>('append', sql, name, space, update, ...caps).catch(
        (error: { code?: string }) => {
          // Not final: once the room is loaded anew, it is compacted or found to be full.
          throw error.code === FULL ? new Refusal(CLOSE.busy, 'The room is nearly full.') : error;
        },
      );
      const version = acceptHead(head, readVersion + 1);
      // With a higher version, another relay wrote in between, and that is yet to be read.
      if (version === readVersion + 1) readVersion = version;
      learnVersion(version);
      if (!space) publish({ room: name, version });
    },

    async replace(state: Uint8Array) {
      const sql = 'SELECT version, size, count FROM russet_compact($1, $2, $3, $4)';
      const [head] = await query<Head>('compact', sql, name, space, state, readVersion);
      learnVersion(acceptHead(head, readVersion));
    },

    async fileBytes() {
      const sql = 'SELECT file_bytes FROM russet_spaces WHERE id = $1';
      const [row] = await query<{ file_bytes: string }>('files', sql, space);
      return Number(row?.file_bytes ?? 0);
    },
  };
}
