// Long updates whose parts a relay repeats, drops or reorders.
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { sealUpdate } from '../../../shared/workspace/sync/entries.js';
import { createLedger } from '../../../shared/workspace/storage/ledger.js';
import { createNetwork } from '../../../node/network/network.js';
import { readRoom } from '../../../shared/workspace/sync/one-off-connection.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import {
  addDevice,
  eventually,
  expectState,
  join,
  keysOf,
  overviewOf,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { openPlainProvider } from '../../support/provider.js';
import { startTestRelay } from '../../support/relay.js';

const LINES = Array.from({ length: 90_000 }, (_, n) => `line ${String(n).padStart(5, '0')}`);
const TEXT = `Log\n${LINES.join('\n')}`;

/**
 * An author who is offline, with a long edit to a note. The test puts the edit's four parts on the
 * relay in any order, and the author records those entries as if it had sent them.
 */
async function startLongEdit() {
  const relay = await startTestRelay();
  const first = await startDevice(relay);
  const id = await first.add('Log');
  await first.edit(id, (body) => body.asText());
  const reader = await addDevice(first);
  const link = await first.actions.inviteDevice({});
  const keys = keysOf(link);

  const author = first.restart();
  await author.edit(id, (body) => body.write(TEXT));
  author.storage.writer.flush();
  author.storage.db.run('DELETE FROM outbox WHERE doc = ?', id);
  const update = Y.encodeStateAsUpdate(author.storage.log.view({ space: 'personal', doc: id }));
  const parts = sealUpdate(keys, id, update);
  expect(parts).toHaveLength(4);

  const peer = openPlainProvider(relay, keys);
  onTestFinished(peer.close);
  await peer.synced;
  const ledger = createLedger(author.storage.db, 'personal');
  function push(indexes) {
    const { clientID: client, store } = peer.log.doc;
    const first = Y.getState(store, client);
    indexes.forEach((index, at) =>
      ledger.addEntry(0, {
        client,
        clock: first + at,
        doc: id,
        size: parts[index].length,
        isUnwanted: false,
      }),
    );
    ledger.advance(0, new Map([[client, first + indexes.length]]));
    peer.log.push(indexes.map((index) => new Uint8Array(parts[index])));
  }
  const countEntries = () => reader.storage.db.value('SELECT total(clock) FROM sync_clocks');
  async function pushOneByOne(indexes) {
    for (const index of indexes) {
      const before = countEntries();
      push([index]);
      await eventually(countEntries).toBeGreaterThan(before);
    }
  }
  async function preview() {
    const address = { relay: { url: relay.url, network: createNetwork() }, keys, room: 0 };
    const room = await readRoom(address, reader.storage.scheduler, new AbortController().signal);
    const body = emptyDoc(id);
    await room.load(id, body);
    return createContentHandle(body).read();
  }
  return { author, reader, id, link, push, pushOneByOne, preview };
}

async function expectWhole(host, id) {
  await expectState(host, 'synced');
  expect((await host.read(id)) === TEXT).toBe(true);
  expect((await overviewOf(host)).warning).toBe(null);
}

async function expectWaiting(host, id) {
  await host.actions.syncNow({});
  expect(await overviewOf(host)).toMatchObject({
    status: { state: 'syncing' },
    warning: expect.stringContaining('has not arrived'),
  });
  expect((await host.read(id)).slice(0, 20)).toBe('Log');
}

test.each([
  ['in another order', [0, 2, 1, 3]],
  ['with one twice', [0, 1, 1, 2, 3]],
])('parts that all come, %s, make the right text', async (_, order) => {
  const { reader, id, link, push, preview } = await startLongEdit();
  push(order);
  await eventually(async () => (await reader.read(id)) === TEXT).toBe(true);
  await expectWhole(reader, id);
  await expectWhole(await join(link), id);
  expect((await preview()) === TEXT).toBe(true);
});

test('parts that come one by one are joined by their index, across a restart', async () => {
  const { reader, id, push, pushOneByOne } = await startLongEdit();
  await pushOneByOne([0, 2]);
  const restarted = reader.restart();
  await expectWaiting(restarted, id);
  push([1, 3]);
  await expectWhole(restarted, id);
});

test.each([
  ['repeated in place of the next', [0, 1, 1, 3]],
  ['missing from the middle', [0, 1, 3]],
  ['missing from the start', [1, 2, 3]],
])('a part that is %s spoils nothing, and its author sends the note again', async (_, order) => {
  const { author, reader, id, link, pushOneByOne, preview } = await startLongEdit();
  await pushOneByOne(order);
  expect((await preview()).slice(0, 20)).toBe('Log');
  await expectWaiting(reader, id);
  const newcomer = await join(link);
  await expectWaiting(newcomer, id);

  await syncAll(author, reader, newcomer);
  for (const host of [author, reader, newcomer, await join(link)]) await expectWhole(host, id);
});
