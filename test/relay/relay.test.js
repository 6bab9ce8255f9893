import fc from 'fast-check';
import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { readRoomUpdate, writeRoomUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { encodeMessage } from '../../shared/workspace/sync/protocol.js';
import { eventually } from '../support/devices.js';
import { connectBare, startTestRelay } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import { enter, entry, newSpace, provide, updatesIn, usePostgres } from './support.js';

const postgres = usePostgres();

describe.each([
  ['SQLite', () => undefined],
  ['PostgreSQL', () => postgres.createDatabase()],
])('on %s', (_, createDatabase) => {
  const start = async (options) => startTestRelay({ database: await createDatabase(), ...options });

  test('plain y-websocket clients share entries and presence, and entries outlast a restart', async () => {
    const [relay, keys] = [await start(), newSpace()];
    const [a, b] = [provide(relay, keys), provide(relay, keys)];
    a.log.push(['one', 'two'].map((text) => new Uint8Array(Buffer.from(text))));
    a.provider.awareness.setLocalState({ here: true });
    await eventually(b.read).toEqual(['one', 'two']);
    await eventually(() => b.provider.awareness.getStates().get(a.log.doc.clientID)).toEqual({
      here: true,
    });
    a.provider.ws.terminate();
    a.provider.shouldConnect = false;
    await eventually(() => b.provider.awareness.getStates().size).toBe(1);

    b.log.delete(0);
    const bare = await enter(relay, keys);
    bare.socket.send(entry(0, Buffer.from('three')));
    await eventually(() => b.read().sort()).toEqual(['three', 'two']);
    b.provider.destroy();
    const again = provide(await relay.restart(), keys);
    expect((await bare.closed)[0]).toBe(1001);
    await eventually(() => again.read().sort()).toEqual(['three', 'two']);
  });

  test('nothing is sent or accepted without the right tokens, and none is logged', async () => {
    const [relay, keys] = [await start(), newSpace()];
    const guest = { url: relay.url };
    async function outcome(client) {
      void client.opened.then(() => client.socket.send(entry(0, Buffer.from('intruder'))));
      return [(await client.closed)[0], client.messages];
    }
    expect(await outcome(connectBare(guest, keys))).toEqual([4204, []]);
    expect(await outcome(connectBare({ ...relay, token: 'wrong' }, keys))).toEqual([4403, []]);

    const owner = provide(relay, keys);
    await eventually(() => owner.provider.synced).toBe(true);
    expect(await outcome(connectBare(relay, { ...keys, token: newSpace().token }))).toEqual([
      4401,
      [],
    ]);
    expect(await outcome(connectBare(relay, keys, { room: 'x' }))).toEqual([4400, []]);
    (await enter(guest, keys)).socket.send(entry(0, Buffer.from('guest')));
    await eventually(owner.read).toEqual(['guest']);
    expect(relay.logged).toEqual([]);
  });

  test('a malformed message closes its own connection and no other', async () => {
    const [relay, keys] = [await start(), newSpace()];
    const bystander = provide(relay, keys);
    const text = new Y.Doc();
    text.getText('other').insert(0, 'not an entry');
    const bad = [
      [],
      [9],
      [0, 9, 0],
      [0, 2, 5, 1],
      [1, 3, 1, 1, 1],
      entry(5, Buffer.from('gap')),
      encodeMessage([0, 2], Y.encodeStateAsUpdate(text)),
    ];
    for (const message of bad) {
      const { socket, closed } = await enter(relay, keys);
      socket.send(Uint8Array.from(message));
      expect((await closed)[0]).toBe(1002);
    }
    for (const bytes of fc.sample(fc.uint8Array({ maxLength: 24 }), 60)) {
      (await enter(relay, keys)).socket.send(encodeMessage([0, 2], bytes));
    }
    (await enter(relay, keys)).socket.send(entry(0, Buffer.from('fine')));
    await eventually(bystander.read).toEqual(['fine']);
    expect(bystander.provider.wsUnsuccessfulReconnects).toBe(0);
  });

  test('it holds to its limits on messages, rooms and connections', async () => {
    const relay = await start({
      limits: { messageBytes: 2000, roomBytes: 2500, connectionsPerRoom: 2, connections: 3 },
    });
    const keys = newSpace();
    const large = await enter(relay, keys);
    large.socket.send(entry(0, randomBytes(2000)));
    expect((await large.closed)[0]).toBe(1009);

    const filler = await enter(relay, keys);
    for (const clock of [0, 1]) filler.socket.send(entry(clock, randomBytes(1500)));
    expect(await filler.closed).toEqual([4413, 'The room is full.']);
    await eventually(() => relay.stats().connections).toBe(0);
    const compactor = await enter(relay, keys);
    compactor.socket.send(entry(1, randomBytes(1500), [{ client: 7, clock: 0, length: 1 }]));
    await eventually(() => updatesIn(compactor).length).toBe(1);

    await enter(relay, keys);
    expect(await connectBare(relay, keys).closed).toEqual([
      1013,
      'The room has too many connections.',
    ]);
    await eventually(() => relay.stats().connections).toBe(2);
    await enter(relay, newSpace());
    expect(await connectBare(relay, newSpace()).closed).toEqual([
      1013,
      'The relay has too many connections.',
    ]);
  });

  test('a client past the rate is made to wait, while others go on', async () => {
    const [relay, keys] = [await start({ limits: { bytesPerSecond: 1000 } }), newSpace()];
    const [hasty, other] = [await enter(relay, keys), await enter(relay, keys)];
    hasty.socket.send(entry(0, randomBytes(100_000)));
    await eventually(() => updatesIn(other).length).toBe(1);
    hasty.socket.send(entry(1, Buffer.from('held')));
    other.socket.send(
      encodeMessage([0, 2], writeRoomUpdate({ client: 8, clock: 0 }, [Buffer.from('free')], [])),
    );
    await eventually(() => updatesIn(other).length).toBe(2);
    expect(updatesIn(other)[1].includes('free')).toBe(true);
  });

  test('a reader that stops reading is dropped before it can fill the memory', async () => {
    const limits = { backlogBytes: 1_000_000, bytesPerSecond: 1e9 };
    const [relay, keys] = [await start({ limits }), newSpace()];
    const [slow, writer] = [await enter(relay, keys), await enter(relay, keys)];
    slow.socket.pause();
    for (let clock = 0; clock < 200 && relay.stats().connections === 2; clock += 1) {
      writer.socket.send(entry(clock, Buffer.alloc(250_000)));
      await expect
        .poll(() => updatesIn(writer).length, { interval: 1, timeout: 5000 })
        .toBe(clock + 1);
      expect(relay.stats().backlogBytes).toBeLessThan(2_000_000);
    }
    await eventually(relay.stats).toMatchObject({ connections: 1, backlogBytes: 0 });
  });

  test('a silent connection is dropped, and its room unloaded with nothing lost', async () => {
    const [relay, keys] = [await start({ limits: { pingMs: 150, idleMs: 20 } }), newSpace()];
    const client = await enter(relay, keys);
    client.socket.send(entry(0, Buffer.from('kept')));
    client.socket.pause();
    await eventually(relay.stats).toMatchObject({ rooms: 0, connections: 0 });
    await eventually(provide(relay, keys).read).toEqual(['kept']);
  });
});

test('an update is on disk by the time that anyone hears of it', async () => {
  const [relay, keys] = [await startTestRelay(), newSpace()];
  const { socket } = await enter(relay, keys);
  const dataDir = tempDir();
  const copied = new Promise((resolve) =>
    socket.on('message', (message) => {
      if (message[1] === 2)
        resolve(
          ['relay.db', 'relay.db-wal'].map((name) =>
            cpSync(join(relay.dataDir, name), join(dataDir, name)),
          ),
        );
    }),
  );
  socket.send(entry(0, Buffer.from('kept')));
  await copied;
  await eventually(provide(await startTestRelay({ dataDir }), keys).read).toEqual(['kept']);
});

test('it binds to loopback, keeps the token it made private, and answers a health check', async () => {
  const relay = await startTestRelay();
  const path = join(relay.dataDir, 'relay-token');
  expect([relay.url, readFileSync(path, 'utf8').trim(), statSync(path).mode & 0o077]).toEqual([
    `ws://127.0.0.1:${relay.port}`,
    relay.token,
    0,
  ]);
  expect(await (await fetch(`http://127.0.0.1:${relay.port}/health`)).json()).toEqual({
    status: 'ok',
    relay: 'russet',
  });
  await expect(startTestRelay({ dataDir: relay.dataDir })).rejects.toThrow(
    'Another relay is using',
  );
  await expect(startTestRelay({ port: relay.port })).rejects.toThrow('it is in use');
  expect((await relay.restart({ accessToken: undefined })).token).toBe(relay.token);
});

test('updates written by hand are what Yjs would read, and compact to almost nothing', () => {
  const ydoc = new Y.Doc();
  for (let clock = 0; clock < 1000; clock += 1) {
    for (const client of [1, 2])
      Y.applyUpdate(ydoc, writeRoomUpdate({ client, clock }, [Uint8Array.of(client)], []));
  }
  const { entries } = readRoomUpdate(Y.encodeStateAsUpdate(ydoc));
  expect([ydoc.getArray('log').length, entries.length]).toEqual([2000, 2000]);
  Y.applyUpdate(
    ydoc,
    writeRoomUpdate(
      { client: 1, clock: 1000 },
      [Uint8Array.of(9)],
      entries.map((id) => ({ ...id, length: 1 })),
    ),
  );
  expect(ydoc.getArray('log').toArray()).toEqual([Uint8Array.of(9)]);
  expect(Y.encodeStateAsUpdate(ydoc).length).toBeLessThan(60);
});
