import { randomBytes } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeMessage } from '../../shared/workspace/sync/protocol.js';
import { readRoomUpdate, writeRoomUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { inRoom } from '../../shared/workspace/sync/one-off-connection.js';
import { createNetwork } from '../../node/network/network.js';
import { eventually } from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';
import { spawnRelay } from '../support/servers.js';
import { tempDir } from '../support/temp.js';
import { enter, entry, newSpace, provide, updatesIn, usePostgres } from './support.js';

const postgres = usePostgres();
const MIB = 1024 * 1024;

const smallEntries = (count) => Array.from({ length: count }, () => randomBytes(60));

async function fill(client, count, clock = 0) {
  const echoes = updatesIn(client).length;
  const update = writeRoomUpdate({ client: 7, clock }, smallEntries(count), []);
  client.socket.send(encodeMessage([0, 2], update));
  await eventually(() => updatesIn(client).length).toBe(echoes + 1);
}

/** Rooms of about 560 kB each in memory, with a member in each. */
async function fillRooms(relay, count) {
  const rooms = [];
  for (let index = 0; index < count; index += 1) {
    const keys = newSpace();
    const client = await enter(relay, keys);
    await fill(client, 1000);
    rooms.push({ keys, client });
  }
  return rooms;
}

describe.each([
  ['SQLite', () => undefined],
  ['PostgreSQL', () => postgres.createDatabase()],
])('with a memory limit, on %s', (_, createDatabase) => {
  const start = async () =>
    startTestRelay({ database: await createDatabase(), limits: { memoryBytes: 2 * MIB } });

  test('idle rooms are unloaded, while their members stay and go on writing', async () => {
    const relay = await start();
    const rooms = await fillRooms(relay, 8);
    expect(relay.stats()).toMatchObject({ rooms: 8, connections: 8 });
    expect(relay.stats().roomsMemoryBytes).toBeLessThan(1.5 * MIB);

    await Promise.all(rooms.map(({ client }) => fill(client, 10, 1000)));
    expect(relay.stats().roomsMemoryBytes).toBeLessThan(1.5 * MIB);
    for (const { keys } of rooms) {
      const reader = provide(relay, keys);
      await eventually(() => reader.log.length).toBe(1010);
    }
  });

  test('a room that would pass the limit by itself is told so, and keeps what it has', async () => {
    const relay = await start();
    const [{ keys, client }] = await fillRooms(relay, 1);
    const update = writeRoomUpdate({ client: 7, clock: 1000 }, smallEntries(2000), []);
    client.socket.send(encodeMessage([0, 2], update));
    expect(await client.closed).toEqual([4413, expect.stringContaining('memory limit')]);
    const reader = provide(relay, keys);
    await eventually(() => reader.log.length).toBe(1000);
  });
});

test('a member of an unloaded room hears what is written through another relay', async () => {
  const database = await postgres.createDatabase();
  const small = await startTestRelay({ database, limits: { memoryBytes: 2 * MIB } });
  const other = await startTestRelay({ database });
  const [{ keys, client }] = await fillRooms(small, 5);
  (await enter(other, keys)).socket.send(entry(0, Buffer.from('news'), [], 8));
  await eventually(() => updatesIn(client).length).toBe(2);
  const { entries } = readRoomUpdate(updatesIn(client)[1].subarray(3));
  expect(entries.map(({ sealed }) => Buffer.from(sealed).toString())).toEqual(['news']);
});

test('the command holds 400,000 small entries under a heap that they would not fit in', async () => {
  const relay = await spawnRelay(tempDir(), {
    args: ['--memory', '32'],
    env: { NODE_OPTIONS: '--max-old-space-size=96' },
  });
  onTestFinished(relay.stop);
  const target = { url: relay.url, accessToken: relay.token, network: createNetwork() };
  const addresses = Array.from({ length: 40 }, () => ({
    relay: target,
    keys: newSpace(),
    room: 0,
  }));
  const visit = (address, use) => inRoom(address, new AbortController().signal, use);
  const entries = smallEntries(10_000);

  await Promise.all(addresses.map((at) => visit(at, (room) => room.write(entries, []))));
  for (const address of addresses) {
    expect(await visit(address, (room) => room.entries.length)).toBe(10_000);
  }
}, 120_000);
