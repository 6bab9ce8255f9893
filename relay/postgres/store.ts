import pg from 'pg';
import { areInOneSpace, isFileRoom } from '../../shared/workspace/sync/protocol.js';
import type { Presence, RelayStore, RoomListener, SpaceRecord } from '../store.js';
import { checkDatabaseUrl, describeDatabaseError } from './address.js';
import { openBus, type Bus, type News } from './bus.js';
import { openControlConnection } from './control-connection.js';
import { checkFormat, prepareSchema, shareAccessToken } from './schema.js';
import { openStoredRoom, type Query } from './stored-room.js';

const POOL_SIZE = 10;
const CONNECT_MS = 10_000;
/** Long enough to read or write a full room. */
const QUERY_MS = 60_000;

const READ_SPACE = `
  SELECT viewer, closer FROM russet_spaces LEFT JOIN russet_space_tokens USING (id) WHERE id = $1`;

const FILL_SPACE = `
  WITH added AS (INSERT INTO russet_spaces VALUES ($1) ON CONFLICT DO NOTHING)
  INSERT INTO russet_space_tokens AS t VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE
  SET viewer = coalesce(t.viewer, excluded.viewer), closer = coalesce(t.closer, excluded.closer)
  RETURNING viewer, closer`;

/** A store that any number of relays share, and through which they hear of each other. */
export async function openPostgresStore({
  url,
  givenToken,
  offeredToken,
  heartbeatMs,
  log,
  onDown,
}: {
  url: string;
  givenToken?: string;
  /** Becomes the shared access token, unless one is given or the database has one. */
  offeredToken: string;
  heartbeatMs: number;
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
  const watched = new Map<string, RoomListener & { learnVersion: (version: number) => void }>();
  let accessToken = givenToken ?? offeredToken;

  function closeSpaceOf(room: string) {
    for (const [other, listener] of watched) {
      if (areInOneSpace(room, other)) listener.onSpaceClosed();
    }
  }

  function onNews(relay: string, { room, version, presence, isSpaceClosed }: News) {
    const listener = watched.get(room);
    if (version) listener?.learnVersion(version);
    else if (presence) listener?.onPresence(relay, presence);
    else if (isSpaceClosed) closeSpaceOf(room);
    else listener?.onPresenceRequest();
  }

  async function start(client: pg.Client, onError: (error: unknown) => void) {
    await prepareSchema(client);
    if (!givenToken) accessToken = await shareAccessToken(client, accessToken);
    const bus: Bus = await openBus(client, {
      onNews,
      onRelayFound: () => watched.forEach((_, room) => bus.publish({ room })),
      onRelayGone: (relay) => watched.forEach((listener) => listener.onRelayGone(relay)),
      onError,
    });
    return bus;
  }

  /** Also finds writes of which no news came, as when a relay died between a write and its news. */
  async function heartbeat(client: pg.Client, bus: Bus) {
    bus.heartbeat();
    await checkFormat(client);
    const { rows } = await client.query<{ name: string; version: string }>(
      'SELECT name, version FROM russet_rooms WHERE name = ANY($1)',
      [[...watched.keys()]],
    );
    for (const { name, version } of rows) watched.get(name)?.learnVersion(Number(version));
  }

  const control = await openControlConnection({
    config,
    heartbeatMs,
    log,
    start,
    heartbeat,
    onDown,
  }).catch((error) => {
    throw new Error(`The relay cannot use its database: ${describeDatabaseError(error)}.`);
  });
  const pool = new pg.Pool({ ...config, max: POOL_SIZE, query_timeout: QUERY_MS });
  // The pool drops an idle connection that fails. The control connection reports an outage.
  pool.on('error', () => {});

  const publish = (news: News) => control.session?.publish(news);
  const query: Query = async (name, text, ...values) => {
    if (!control.session) throw new Error('The database is unavailable.');
    return (await pool.query({ name, text, values })).rows;
  };

  return {
    get accessToken() {
      return accessToken;
    },
    get isUp() {
      return control.session !== undefined;
    },
    failure: 'The relay cannot use its database just now.',
    async readSpace(id) {
      const [record] = await query<SpaceRecord>('read-space', READ_SPACE, id);
      return record;
    },
    async fillSpace(id, record) {
      const { viewer, closer } = record;
      const [filled] = await query<SpaceRecord>('fill-space', FILL_SPACE, id, viewer, closer);
      return filled ?? record;
    },
    openRoom(name, listener) {
      const room = openStoredRoom({ name, query, publish, onStale: listener.onStale });
      // Nobody waits in an attachment's room to hear of changes.
      if (!isFileRoom(name)) {
        watched.set(name, { ...listener, learnVersion: room.learnVersion });
        publish({ room: name });
      }
      // Not a spread, which would turn the room's getters into fixed values.
      return Object.assign(room, {
        announce(presence: Presence) {
          if (watched.has(name)) publish({ room: name, presence });
        },
        announceSpaceClosed: () => publish({ room: name, isSpaceClosed: true }),
        close: () => watched.delete(name),
      });
    },
    async close() {
      await control.session?.flush();
      await Promise.all([control.close(), pool.end()]);
    },
  };
}
