import pg from 'pg';
import { isFileRoom } from '../../shared/workspace/sync/protocol.js';
import type { Presence, RelayStore, RoomListener } from '../store.js';
import { checkDatabaseUrl, describeDatabaseError } from './address.js';
import { openBus, type Bus, type News } from './bus.js';
import { openLink } from './link.js';
import { checkFormat, prepareSchema, shareAccessToken } from './schema.js';
import { openStoredRoom, type Query } from './stored-room.js';

const POOL_SIZE = 10;
const CONNECT_MS = 10_000;
/** Long enough to read or write a full room. */
const QUERY_MS = 60_000;

/** A store that any number of relays share, and through which they hear of each other. */
export async function openPostgresStore({
  url,
  givenToken,
  offeredToken,
  beatMs,
  log,
  onDown,
}: {
  url: string;
  givenToken?: string;
  /** Becomes the shared access token, unless one is given or the database has one. */
  offeredToken: string;
  beatMs: number;
  log: (message: string) => void;
  /** News may be missed from now on, and data may be lost, so every open room must close. */
  onDown: () => void;
}): Promise<RelayStore> {
  checkDatabaseUrl(url);
  const config = {
    connectionString: url,
    fallback_application_name: 'russet-relay',
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
  };
  const watched = new Map<string, RoomListener & { hear: (version: number) => void }>();
  let accessToken = givenToken ?? offeredToken;

  function onNews(relay: string, { room, version, presence }: News) {
    const listener = watched.get(room);
    if (version) listener?.hear(version);
    else if (presence) listener?.onPresence(relay, presence);
    else listener?.onAsked();
  }

  async function start(client: pg.Client, onError: (error: unknown) => void) {
    await prepareSchema(client);
    if (!givenToken) accessToken = await shareAccessToken(client, accessToken);
    const bus: Bus = await openBus(client, {
      onNews,
      onRelayFound: () => watched.forEach((_, room) => bus.tell({ room })),
      onRelayGone: (relay) => watched.forEach((listener) => listener.onRelayGone(relay)),
      onError,
    });
    return bus;
  }

  /** Finds what no news told of, as when a relay died between a write and its news. */
  async function beat(client: pg.Client, bus: Bus) {
    bus.beat();
    await checkFormat(client);
    const { rows } = await client.query<{ name: string; version: string }>(
      'SELECT name, version FROM russet_rooms WHERE name = ANY($1)',
      [[...watched.keys()]],
    );
    for (const { name, version } of rows) watched.get(name)?.hear(Number(version));
  }

  const link = await openLink({ config, beatMs, log, start, beat, onDown }).catch((error) => {
    throw new Error(`The relay cannot use its database: ${describeDatabaseError(error)}.`);
  });
  const pool = new pg.Pool({ ...config, max: POOL_SIZE, query_timeout: QUERY_MS });
  // The pool has dropped an idle connection that failed, and the link tells if the database is down.
  pool.on('error', () => {});

  const tell = (news: News) => link.session?.tell(news);
  const query: Query = async (name, text, ...values) => {
    if (!link.session) throw new Error('The database is unavailable.');
    return (await pool.query({ name, text, values })).rows;
  };

  return {
    get accessToken() {
      return accessToken;
    },
    get isUp() {
      return link.session !== undefined;
    },
    failure: 'The relay cannot use its database just now.',
    hasSpace: async (id) =>
      (await query('has-space', 'SELECT 1 FROM russet_spaces WHERE id = $1', id)).length > 0,
    async addSpace(id) {
      await query('add-space', 'INSERT INTO russet_spaces VALUES ($1) ON CONFLICT DO NOTHING', id);
    },
    openRoom(name, listener) {
      const room = openStoredRoom({ name, query, tell, onStale: listener.onStale });
      // Nobody waits in an attachment's room to hear of changes.
      if (!isFileRoom(name)) {
        watched.set(name, { ...listener, hear: room.hear });
        tell({ room: name });
      }
      return Object.assign(room, {
        announce: (presence: Presence) => watched.has(name) && tell({ room: name, presence }),
        close: () => watched.delete(name),
      });
    },
    async close() {
      await link.session?.flush();
      await Promise.all([link.close(), pool.end()]);
    },
  };
}
