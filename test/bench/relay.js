// What one relay process holds, on each store. Only Linux can tell.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { writeRoomUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { encodeMessage, HEADER, roomName } from '../../shared/workspace/sync/protocol.js';
import { startPostgres } from '../support/postgres.js';
import { spawnRelay } from '../support/servers.js';
import { memoryOf } from './measure.js';

const [ROOMS, CONNECTIONS] = [100, 3000];
/** A room of 1 MB. */
const [ENTRIES, ENTRY_BYTES] = [500, 2000];
const [KEYS, KEY_BYTES, KEY_INTERVAL_MS] = [40, 120, 250];
const SETTLE_MS = 2000;

/** The CPU time of a process and its children, ended ones included, in ms. */
function cpuOf(pid) {
  const read = (path) => {
    try {
      return readFileSync(`/proc/${pid}/${path}`, 'utf8');
    } catch {
      return ''; // The process has ended, and its parent has its time.
    }
  };
  const ticks = read('stat').split(') ').at(-1).split(' ').slice(11, 15);
  const children = read(`task/${pid}/children`).split(' ').filter(Boolean);
  return sum([...ticks.map((each) => each * 10), ...children.map(cpuOf)]);
}

const sum = (values) => values.reduce((total, each) => total + each, 0);

async function connect({ url, token }, keys) {
  const socket = new WebSocket(`${url}/${roomName(keys.publicId, 0)}`, {
    headers: { [HEADER.spaceToken]: keys.token, [HEADER.accessToken]: token },
  });
  await once(socket, 'message', { signal: AbortSignal.timeout(30_000) });
  return socket;
}

const send = (socket, id, entries) =>
  socket.send(encodeMessage([0, 2], writeRoomUpdate(id, entries, [])));

/** One client in each room types, and another listens, on the last of the relays. */
async function type(relays, server) {
  const pairs = [];
  let heard = 0;
  for (let room = 0; room < ROOMS; room += 1) {
    const keys = deriveKeys(createSecret());
    pairs.push([await connect(relays[0], keys), await connect(relays.at(-1), keys)]);
    pairs.at(-1)[1].on('message', () => (heard += 1));
  }
  const pids = [...relays.map(({ pid }) => pid), ...(server ? [server.pid()] : [])];
  const before = pids.map(cpuOf);
  await Promise.all(
    pairs.map(async ([typist], at) => {
      await sleep((at / ROOMS) * KEY_INTERVAL_MS);
      for (let clock = 0; clock < KEYS; clock += 1, await sleep(KEY_INTERVAL_MS))
        send(typist, { client: 1, clock }, [randomBytes(KEY_BYTES)]);
    }),
  );
  // A relay that is behind sends several updates as one message.
  for (let [last, tries] = [-1, 0]; last < heard && tries < 60; tries += 1) {
    last = heard;
    await sleep(500);
  }
  const used = pids.map((pid, at) => (cpuOf(pid) - before[at]) / (ROOMS * KEYS));
  for (const socket of pairs.flat()) socket.terminate();
  return used;
}

async function measure(store, scratch, server) {
  const database = await server?.createDatabase();
  const [started, rows] = [[], []];
  const row = (name, unit, ours) => rows.push({ name: `${store}: ${name}`, unit, ours });
  async function start() {
    started.push(await spawnRelay(scratch(`relay-${store}`), { database }));
    return started.at(-1);
  }
  const settled = async ({ pid }) => (await sleep(SETTLE_MS), memoryOf(pid));
  const spaces = Array.from({ length: ROOMS }, () => deriveKeys(createSecret()));

  try {
    let relay = await start();
    for (const keys of spaces) {
      const socket = await connect(relay, keys);
      const entries = Array.from({ length: ENTRIES }, () => randomBytes(ENTRY_BYTES));
      send(socket, { client: 1, clock: 0 }, entries);
      await once(socket, 'message', { signal: AbortSignal.timeout(30_000) });
      socket.terminate();
    }
    await relay.stop();

    relay = await start();
    const [idle, cpuWhenIdle] = [await settled(relay), cpuOf(relay.pid)];
    for (const keys of spaces) await connect(relay, keys);
    row('memory with nobody connected', 'MB', idle);
    row('CPU to load a room of 1 MB', 'ms', (cpuOf(relay.pid) - cpuWhenIdle) / ROOMS);
    row('memory per loaded room of 1 MB', 'MB', ((await settled(relay)) - idle) / ROOMS);
    await relay.stop();

    relay = await start();
    const empty = spaces.map(() => deriveKeys(createSecret()));
    const joinAll = () => Promise.all(empty.map((keys) => connect(relay, keys)));
    await joinAll();
    const before = await settled(relay);
    for (let count = 0; count < CONNECTIONS; count += ROOMS) await joinAll();
    row('memory per connection', 'KB', (((await settled(relay)) - before) * 1024) / CONNECTIONS);
    await relay.stop();

    relay = await start();
    const [own, inDatabase] = await type([relay], server);
    row('CPU per update', 'ms', own);
    row('so, updates a second on one core', '', 1000 / own);
    if (!server) return rows;
    row('database’s CPU per update', 'ms', inDatabase);
    const [writing, reading, across] = await type([relay, await start()], server);
    row('across two, writer’s CPU', 'ms', writing);
    row('across two, reader’s CPU', 'ms', reading);
    row('across two, database’s CPU', 'ms', across);
    return rows;
  } finally {
    await Promise.all(started.map(({ stop }) => stop()));
  }
}

export async function relay({ scratch }) {
  if (process.platform !== 'linux') return [];
  const rows = await measure('SQLite', scratch);
  const server = await startPostgres();
  try {
    return [...rows, ...(await measure('PostgreSQL', scratch, server))];
  } finally {
    await server.remove();
  }
}
