import * as decoding from 'lib0/decoding';
import { randomBytes } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { sealUpdate } from '../../../shared/workspace/sync/entries.js';
import { readRoomUpdate, writeRoomUpdate } from '../../../shared/workspace/yjs/room-updates.js';
import { openSqlite } from '../../../node/sqlite.js';
import { encodeMessage } from '../../../shared/workspace/sync/protocol.js';
import {
  addDevice,
  append,
  eventually,
  expectState,
  join,
  keysOf,
  overviewOf,
  shareFolder,
  sortedTitles,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { desktopTest, startHost } from '../../support/host.js';
import { openPlainProvider } from '../../support/provider.js';
import {
  connectBare,
  slowDown,
  startStockServer,
  startTestRelay,
  startWire,
} from '../../support/relay.js';
import { freePort } from '../../support/servers.js';
import { tempDir } from '../../support/temp.js';

/** Two devices, the second behind a wire that can be cut. */
async function startPair(relay, options) {
  const a = await startDevice(relay, options);
  const id = await a.add('Plan\nfirst');
  const wire = await startWire(relay);
  return { a, id, wire, b: await addDevice(a, { via: wire, host: startHost(options) }) };
}

async function bytesOn(relay) {
  const restarted = await relay.restart();
  const db = openSqlite(joinPath(relay.dataDir, 'relay.db'));
  const bytes = db.value('SELECT total(length(bytes)) FROM updates');
  db.close();
  return { bytes, restarted };
}

describe.each([
  ['Russet’s relay', startTestRelay],
  ['the stock server', startStockServer],
])('through %s', (_name, startServer) => {
  test('a new device keeps its notes and gets the rest, and edits then arrive unasked', async () => {
    const a = await startDevice(await startServer());
    const id = await a.add('From A', await a.addFolder('Work'));
    const host = startHost();
    await host.add('From B');
    const b = await addDevice(a, { host });
    for (const device of [a, b])
      await eventually(() => sortedTitles(device)).toEqual(['From A', 'From B']);
    expect(b.folders()).toMatchObject([{ name: 'Work' }]);

    await append(b, id, 'never opened on A');
    await eventually(() => a.titles({ search: 'never opened' })).toEqual(['From A']);
    await expectState(b, 'synced');
  });

  test('edits made offline, across a restart and a compaction, merge on return', async () => {
    let { a, b, id, wire } = await startPair(await startServer());
    wire.cut();
    await expectState(b, 'offline');
    await b.edit(id, (body) => body.write('Plan\nfirst, offline'));
    await b.actions.pinNotes({ ids: [id], isPinned: true });
    b = b.restart();
    await expect(b.actions.syncNow({})).rejects.toThrow('Could not reach the relay');

    const folderId = await a.addFolder('Moved');
    await a.actions.moveNotes({ ids: [id], folderId });
    for (let n = 0; n < 40; n += 1)
      await append(a, id, `line ${n}`).then(() => a.actions.syncNow({}));
    wire.mend();
    await syncAll(b, a);
    for (const device of [a, b]) {
      expect(await device.read(id)).toMatch(/^Plan\nfirst, offline\nline 0\n[^]*line 39$/);
      expect(await device.actions.getNote({ id })).toMatchObject({ isPinned: true, folderId });
    }
  });

  test('an update larger than a message goes in parts, and a large space spreads over rooms', async () => {
    const options = { sync: { roomFillBytes: 20_000 } };
    const a = await startDevice(await startServer(), options);
    const texts = [
      randomBytes(1_600_000),
      ...Array.from({ length: 30 }, () => randomBytes(40_000)),
    ].map((bytes, n) => `${n}\n${bytes.toString('hex')}`);
    const ids = [];
    for (const text of texts) ids.push(await a.add(text));
    const b = await addDevice(a, { host: startHost(options) });
    for (const [at, id] of ids.entries()) expect((await b.read(id)) === texts[at]).toBe(true);
    expect(b.storage.spaces.get('personal').tables.rooms.count()).toBeGreaterThan(4);
  });
});

test('"up to date" waits for the relay, and the unsent outlasts a restart', async () => {
  let { a, b, id, wire } = await startPair(await startTestRelay());
  const { meddle } = wire;
  wire.meddle = (message, deliver, direction) => direction === 'down' && deliver(message);
  await append(b, id, 'held back');
  await sleep(100);
  expect((await overviewOf(b)).status).toMatchObject({ state: 'syncing' });
  b = b.restart();
  wire.meddle = meddle;
  await b.actions.syncNow({});
  await eventually(() => a.read(id)).toBe('Plan\nfirst\nheld back');
});

test('keys that wait to travel together are sent on quitting', async () => {
  const first = await startDevice(await startTestRelay());
  const id = await first.add('Last words');
  await first.actions.syncNow({});
  const link = await first.actions.inviteDevice({});
  for (const text of ['one', 'two', 'three']) await append(first, id, text);
  first.close();
  const second = await join(link);
  await eventually(() => second.read(id)).toBe('Last words\none\ntwo\nthree');
});

test('a relay that does not send updates back is asked whether it has them', async () => {
  const { a, b, id, wire } = await startPair(await startTestRelay());
  wire.meddle = (message, deliver, direction) =>
    (direction === 'up' || message[1] !== 2) && deliver(message);
  await append(b, id, 'unechoed');
  await expectState(b, 'synced');
  expect(await a.read(id)).toContain('unechoed');
});

test('the relay’s storage follows the content, not the keystrokes, and a deleted note leaves it', async () => {
  let relay = await startTestRelay({ limits: { messagesPerSecond: 1e6 } });
  const a = await startDevice(relay);
  const [id, doomed] = [await a.add('x'), await a.add(randomBytes(20_000).toString('hex'))];
  const b = await addDevice(a);
  const body = await a.openBody(id);
  const text = body.asRichText().get(0).get(0);
  for (let n = 0; n < 3000; n += 1)
    await new Promise(setImmediate).then(() => text.insert(text.length, 'y'));
  body.close();
  await b.actions.trashNotes({ ids: [doomed] });
  await b.actions.eraseNotes({ ids: [doomed] });
  await syncAll(a, b);

  expect(await b.read(id)).toBe(`x${'y'.repeat(3000)}`);
  expect((await bytesOn(relay)).bytes).toBeLessThan(8000);
  expect(a.storage.db.value('SELECT count(*) FROM updates WHERE doc = ?', doomed)).toBe(0);
});

test('a note deleted for good comes back to the trash if it was edited meanwhile', async () => {
  const { a, b, id, wire } = await startPair(await startTestRelay());
  wire.cut();
  await append(b, id, 'written meanwhile');
  await a.actions.trashNotes({ ids: [id] });
  await a.actions.eraseNotes({ ids: [id] });
  await a.actions.syncNow({});
  wire.mend();
  await syncAll(b, a);
  for (const device of [a, b]) {
    expect([await device.titles(), await device.titles({ scope: 'trash' })]).toEqual([
      [],
      ['Plan'],
    ]);
    expect(await device.read(id)).toBe('Plan\nfirst\nwritten meanwhile');
  }
});

describe('a relay that loses something is refilled', () => {
  async function expectWhole(source, id, text) {
    await eventually(() =>
      source.actions.syncNow({}).then(
        () => true,
        () => false,
      ),
    ).toBe(true);
    const link = await source.actions.inviteDevice({});
    source.close();
    expect(await (await join(link)).read(id)).toBe(text);
  }

  test('its whole disk', async () => {
    const relay = await startTestRelay();
    const { a, b, id } = await startPair(relay);
    a.close();
    await relay.restart({ dataDir: tempDir() });
    await expectWhole(b, id, 'Plan\nfirst');
  });

  test('all since a backup', async () => {
    let relay = await startTestRelay();
    const { a, b, id } = await startPair(relay);
    const backup = tempDir();
    await relay.close();
    cpSync(relay.dataDir, backup, { recursive: true });
    relay = await relay.restart();
    await append(a, id, 'after the backup');
    await eventually(() => b.read(id)).toContain('after the backup');
    a.close();
    await relay.restart({ dataDir: backup });
    await expectWhole(b, id, 'Plan\nfirst\nafter the backup');
  });

  test('entries that someone deleted', async () => {
    const relay = await startTestRelay();
    const { a, b, id } = await startPair(relay);
    a.close();
    const all = b.storage.db.all('SELECT client, clock, 1 AS length FROM sync_entries');
    const vandal = connectBare(relay, keysOf(await b.actions.inviteDevice({})));
    await vandal.opened;
    vandal.socket.send(encodeMessage([0, 2], writeRoomUpdate({ client: 1, clock: 0 }, [], all)));
    await eventually(
      () => vandal.messages.filter((message) => message[1] === 2).length,
    ).toBeGreaterThan(1);
    await expectWhole(b, id, 'Plan\nfirst');
  });
});

test('an altered entry is reported, changes nothing, and is sent again', async () => {
  const { a, b, id, wire } = await startPair(await startTestRelay());
  const { meddle } = wire;
  wire.meddle = (message, deliver, direction) => {
    if (direction === 'down' && message[0] === 0 && message[1] === 2) {
      message[message.length - 10] ^= 1;
      wire.meddle = meddle;
    }
    deliver(message);
  };
  await append(a, id, 'second');
  await eventually(async () => (await overviewOf(b)).warning).toMatch(
    /1 entry on the relay was altered/,
  );
  await syncAll(b, a);
  expect([await b.read(id), await b.list()]).toEqual(['Plan\nfirst\nsecond', await a.list()]);
});

test('an entry that reaches the relay looking like a newer version’s is sent again by its author', async () => {
  const relay = await startTestRelay();
  const [reader, wire] = [await startDevice(relay), await startWire(relay)];
  const id = await reader.add('Plan');
  const author = await addDevice(reader, { via: wire });
  const { meddle } = wire;
  wire.meddle = (message, deliver, direction) => {
    const isUpdate = direction === 'up' && message[0] === 0 && message[1] === 2;
    if (isUpdate) {
      wire.meddle = meddle;
      const payload = decoding.readVarUint8Array(decoding.createDecoder(message.subarray(2)));
      for (const { sealed } of readRoomUpdate(payload).entries) sealed.fill(0xff, 0, 8);
    }
    deliver(message);
  };
  await append(author, id, 'kept');
  await eventually(() => reader.read(id)).toBe('Plan\nkept');
  expect((await overviewOf(author)).warning).toContain('altered');
});

test.each([
  ['follows its author’s future', [1, 1, 9, 0, 0x84, 9, 5, 1, 120, 0]],
  ['deletes an empty range', [0, 1, 9, 1, 3, 0]],
])('a well-sealed change that %s is refused, and spoils no note', async (_, bytes) => {
  const relay = await startTestRelay();
  const device = await startDevice(relay);
  const id = await device.add('Plan');
  const keys = keysOf(await device.actions.inviteDevice({}));
  await device.actions.syncNow({});
  const peer = openPlainProvider(relay, keys);
  await peer.synced;
  peer.log.push(
    sealUpdate(keys, id, Uint8Array.from(bytes)).map((sealed) => new Uint8Array(sealed)),
  );
  await eventually(async () => (await overviewOf(device)).warning).toContain('altered');
  peer.close();
  expect(await device.restart().read(id)).toBe('Plan');
});

test('nonsense from the relay ends that connection only', async () => {
  const { a, b, id, wire } = await startPair(await startTestRelay());
  const { meddle } = wire;
  const nonsense = [[0, 2, 3, 9, 9, 9], [1, 4, 1, 1, 1, 123], [0]];
  wire.meddle = (message, deliver, direction) => {
    deliver(direction === 'down' ? Uint8Array.from(nonsense.pop()) : message);
    if (nonsense.length === 0) wire.meddle = meddle;
  };
  await append(a, id, 'second');
  await eventually(() => b.read(id)).toBe('Plan\nfirst\nsecond');
});

test('nothing readable is on the wire or on the relay’s disk', async () => {
  const relay = await startTestRelay();
  const wire = await startWire(relay);
  const a = await startDevice(wire);
  const folderId = await a.addFolder('Quince');
  const id = await a.add('Medlar\npersimmon', folderId);
  const { id: spaceId, link } = await shareFolder(a, folderId);
  const guest = await join(link);
  (await a.loadSync()).setPresence(spaceId, {
    name: 'Tamarind',
    color: 1,
    noteId: id,
    cursor: null,
  });
  await eventually(async () => (await guest.loadSync()).peersIn(spaceId)).toMatchObject([
    { name: 'Tamarind', noteId: id },
  ]);

  const disk = readdirSync(relay.dataDir).map((name) =>
    readFileSync(joinPath(relay.dataDir, name)),
  );
  const seen = Buffer.concat([...wire.recorded, ...disk]);
  const secrets = [
    'Quince',
    'Medlar',
    'persimmon',
    'Tamarind',
    id,
    folderId,
    spaceId,
    'workspace',
    link.slice(20, 50),
  ];
  expect(seen.length).toBeGreaterThan(2000);
  expect(secrets.filter((secret) => seen.includes(secret))).toEqual([]);
});

describe('trouble with the relay', () => {
  desktopTest('is named by the connection test, which changes nothing', async () => {
    const [relay, host] = [await startTestRelay(), startHost()];
    const attempt = (url, token) => expect(host.actions.setRelay({ url, token })).rejects;
    await attempt('ftp://x', '').toThrow('not a relay’s address');
    await attempt(`127.0.0.1:${await freePort()}`, '').toThrow('Nothing answers at that address');
    await attempt(relay.url, '').toThrow('needs its access token');
    await attempt(relay.url, 'wrong').toThrow('The access token is wrong');
    expect((await overviewOf(host)).status).toEqual({ state: 'off' });
    await host.actions.testRelay({
      url: `http://127.0.0.1:${relay.port}/`,
      token: ` ${relay.token}\n`,
    });
  });

  test('that is a refusal stops the retries, and says why', async () => {
    const relay = await startTestRelay({ limits: { roomBytes: 5000 } });
    const wire = await startWire(relay);
    const a = await startDevice(wire);
    await a.add('x'.repeat(9000));
    await eventually(async () => (await overviewOf(a)).status).toEqual({
      state: 'refused',
      reason: 'The room is full.',
    });
    const { attempts } = wire;
    await sleep(900);
    expect(wire.attempts).toBe(attempts);
    await relay.restart({ limits: {} });
    await a.actions.syncNow({});
  });

  test('that recurs makes each wait longer, until waking reconnects at once', async () => {
    const { b, wire } = await startPair(await startTestRelay());
    const before = wire.attempts;
    const cutAt = performance.now();
    wire.cut();
    await eventually(() => wire.attempts - before).toBeGreaterThanOrEqual(3);
    // The waits are 200, 400 and 800 ms. A slow machine can only make them longer.
    expect(performance.now() - cutAt).toBeGreaterThan(1300);
    wire.mend();
    (await b.loadSync()).reconnect();
    expect((await overviewOf(b)).status.state).toBe('connecting');
    await expectState(b, 'synced');
  });
});

test('a full disk pauses sync, and nothing is skipped once there is room', async () => {
  const { a, b, id } = await startPair(await startTestRelay());
  await b.whenIndexed();
  b.storage.db.exec('PRAGMA max_page_count = 1');
  const long = randomBytes(100_000).toString('hex');
  await append(a, id, long);
  await eventually(async () => (await overviewOf(b)).status.reason).toMatch(/could not be saved/);
  b.storage.db.exec('PRAGMA max_page_count = 1000000');
  await eventually(async () => (await b.read(id)).endsWith(long)).toBe(true);
});

test('a device whose clock is a day behind loses no edit', async () => {
  const a = await startDevice(await startTestRelay());
  const id = await a.add('Plan');
  const b = await addDevice(a, { host: startHost({ now: () => Date.now() - 86_400_000 }) });
  await a.actions.pinNotes({ ids: [id], isPinned: true });
  await syncAll(a, b);
  await b.actions.pinNotes({ ids: [id], isPinned: false });
  await append(b, id, 'from yesterday');
  await syncAll(b, a);
  expect((await a.list()).notes).toMatchObject([{ isPinned: false, preview: 'from yesterday' }]);
});

desktopTest('a device can host the relay itself', async () => {
  const sync = { hosting: { host: '127.0.0.1', port: await freePort() } };
  const a = startHost({ sync });
  const id = await a.add('Hosted');
  await a.actions.startHosting({});
  const b = await addDevice(a);
  expect(await b.read(id)).toBe('Hosted');
  await a.actions.turnSyncOff({});
  await expectState(b, 'offline');
  expect(await overviewOf(a)).toMatchObject({ status: { state: 'off' }, isHosting: false });
});

desktopTest('secrets rest under the keyring, and a changed keyring locks no notes', async () => {
  const keyring = (mask) => () => ({
    encrypt: (text) => Buffer.from(text).map((byte) => byte ^ mask),
    decrypt: (sealed) => Buffer.from(sealed.map((byte) => byte ^ mask)).toString(),
  });
  const relay = await startTestRelay();
  let a = await startDevice(relay, { sync: { keyring: keyring(1) } });
  const id = await a.add('Mine');
  const b = await addDevice(a);
  const path = joinPath(a.dataDir, 'secrets.json');
  expect([Object.keys(JSON.parse(readFileSync(path))), statSync(path).mode & 0o077]).toEqual([
    ['sealed'],
    0,
  ]);

  a = a.restart({ sync: { keyring: keyring(2) } });
  await append(a, id, 'still mine');
  await expect(a.actions.syncNow({})).rejects.toThrow('keyring has changed');
  await join(await b.actions.inviteDevice({}), a);
  await eventually(() => b.read(id)).toBe('Mine\nstill mine');
});

test('the relay’s echo of a device’s own change is not announced as another’s', async () => {
  const { a, b } = await startPair(await startTestRelay());
  const received = new Map([a, b].map((host) => [host, []]));
  for (const [host, docs] of received) {
    host.storage.log.onChange(({ doc, kind }) => kind === 'received' && docs.push(doc));
  }
  const id = await a.add('Mine');
  await syncAll(a, b);
  expect(await b.read(id)).toBe('Mine');
  expect(received.get(b)).toContain(id);
  expect(received.get(a)).toEqual([]);
});

test('a note that is deleted while its entry is on its way still leaves the relay', async () => {
  const relay = await startTestRelay();
  const wire = await startWire(relay);
  const host = await startDevice(wire);
  await host.actions.syncNow({});
  const line = slowDown(wire, () => 0);
  line.hold();
  const id = await host.add(randomBytes(20_000).toString('hex'));
  await eventually(() => wire.recorded.some(({ length }) => length > 40_000)).toBe(true);
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  line.release();
  await host.actions.syncNow({});
  expect(host.storage.db.value('SELECT count(*) FROM sync_entries WHERE doc = ?', id)).toBe(0);
  expect((await addDevice(host)).storage.log.has({ space: 'personal', doc: id })).toBe(false);
});
