import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { createBlobs } from '../../node/blobs.js';
import { checkDatabase } from '../../electron/recovery/check.js';
import { isValidUpdate } from '../../shared/workspace/yjs/updates.js';
import { createTransfers, IncompleteFileError } from '../../shared/host/attachments/transfer.js';
import { openEntry, PART_BYTES, sealUpdate } from '../../shared/workspace/sync/entries.js';
import { formatInvite, parseInvite } from '../../shared/host/sharing/link-format.js';
import { deriveKeys } from '../../shared/workspace/sync/keys.js';
import { createNetwork } from '../../node/network/network.js';
import { inRoom } from '../../shared/workspace/sync/one-off-connection.js';
import { encodeMessage, MESSAGE, SYNC } from '../../shared/workspace/sync/protocol.js';
import { addDevice, append, eventually, keysOf, startDevice, syncAll } from '../support/devices.js';
import { openPlainProvider } from '../support/provider.js';
import { connectBare, startTestRelay, startWire } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import {
  addAll,
  createWords,
  fuzz,
  LIMIT,
  mutate,
  mutations,
  SEED,
  spoiled,
  times,
} from '../support/torture.js';
import { nodeTimers } from '../../node/timers.js';
import { createScheduler } from '../../shared/workspace/scheduler.js';

const secret = Buffer.alloc(32, 7).toString('base64url');
const keys = deriveKeys(secret);
const ID = 'note012345678901';
const sha256 = (bytes) => createHash('sha256').update(bytes).digest();

function updateOf(change) {
  const ydoc = Object.assign(new Y.Doc(), { clientID: 5 });
  change(ydoc);
  return Y.encodeStateAsUpdate(ydoc);
}
const typed = updateOf(
  (ydoc) => (ydoc.getText('t').insert(0, 'words'), ydoc.getText('t').delete(1, 2)),
);

test(
  'a spoiled link, even with a right checksum, is refused or is a whole invite',
  LIMIT,
  async () => {
    const links = [
      { kind: 'device', accessToken: 'token' },
      { kind: 'folder', spaceId: ID },
    ].map((rest) => formatInvite({ relay: 'wss://relay.example.com', secret, ...rest }));
    const contents = links.map((link) => Buffer.from(link.slice(14), 'base64url').subarray(0, -6));
    const withChecksum = (bytes) =>
      `russet://join/${Buffer.concat([bytes, sha256(bytes).subarray(0, 6)]).toString('base64url')}`;
    await fuzz(
      2000,
      fc.oneof(spoiled(...links).map(String), spoiled(...contents).map(withChecksum)),
      (link) => {
        let invite;
        try {
          invite = parseInvite(link);
        } catch ({ message }) {
          return expect(message).toMatch(
            /^(That is not a Russet link|The link (is damaged|was made by a newer))/,
          );
        }
        expect(parseInvite(formatInvite(invite))).toEqual(invite);
        expect(invite.relay).toMatch(/^wss?:\/\//);
      },
    );
  },
);

test('an entry that is spoiled outside or inside its seal opens as what it is', LIMIT, async () => {
  const [whole] = sealUpdate(keys, ID, typed);
  const part = sealUpdate(keys, ID, new Uint8Array(PART_BYTES + 9)).at(-1);
  await fuzz(500, spoiled(whole), (sealed) => {
    const opened = openEntry(keys, sealed);
    if (opened.kind === 'update') expect([opened.doc, [...opened.bytes]]).toEqual([ID, [...typed]]);
    else expect(['damaged', 'newer']).toContain(opened.kind);
  });
  await fuzz(
    1500,
    spoiled(...[whole, part].map((sealed) => keys.open('entry', sealed))),
    (plain) => {
      const opened = openEntry(keys, keys.seal('entry', plain));
      if (opened.kind === 'update') Y.decodeUpdate(opened.bytes);
      expect(['update', 'part', 'ended', 'announcement', 'damaged', 'newer']).toContain(
        opened.kind,
      );
    },
  );
});

/** Whether an update deletes some of a note or changes its kind, as anyone with the key may. */
function isDeletion(state, update) {
  if (!isValidUpdate(update)) return false;
  const { structs, ds } = Y.decodeUpdate(update);
  const held = Y.decodeUpdate(state).structs;
  const deletes = ({ id: { client, clock }, length }) =>
    ds.clients
      .get(client)
      ?.some((span) => span.clock < clock + length && clock < span.clock + span.len);
  const known = Y.decodeStateVector(Y.encodeStateVectorFromUpdate(state));
  const isNew = ({ id }) => id.clock >= (known.get(id.client) ?? 0);
  const addsEntry = (struct) => isNew(struct) && struct.content?.type instanceof Y.Map;
  return held.some(deletes) || structs.some(addsEntry);
}

test('well-sealed entries with spoiled changes to one note stop no other note', LIMIT, async () => {
  const relay = await startTestRelay();
  const device = await startDevice(relay);
  const [target, doomed, bystander] = await addAll(device, [
    'Target\nwords',
    `Doomed with ${'many '.repeat(8)}words`,
    'Bystander',
  ]);
  const own = keysOf(await device.actions.inviteDevice({}));
  await device.actions.syncNow({});
  const peer = openPlainProvider(relay, own);
  await peer.synced;
  const readSoFar = () =>
    device.storage.db.value(
      'SELECT clock FROM sync_clocks WHERE client = ?',
      peer.log.doc.clientID,
    );
  let sent = 0;
  for (const id of [target, doomed]) {
    const state = await device.edit(id, ({ ydoc }) => Y.encodeStateAsUpdate(ydoc));
    for (const update of fc.sample(spoiled(state, typed), { seed: SEED, numRuns: times(150) })) {
      if (id === target && isDeletion(state, update)) continue;
      const entries = sealUpdate(own, id, update);
      peer.log.push(entries);
      sent += entries.length;
    }
  }
  expect(sent).toBeGreaterThan(200);
  await eventually(readSoFar).toBe(sent);
  const { warning } = await device.actions.getSyncOverview({});
  expect(warning).toMatch(/entries on the relay were altered/);
  peer.close();
  await append(device, bystander, 'more');
  const other = await addDevice(device);
  expect(await other.read(bystander)).toBe('Bystander\nmore');
  await device.actions.syncNow({});
  const restarted = device.restart();
  expect(await restarted.read(target)).toContain('Target');
  // The other note got the deletions too, and before those a version is taken.
  const states = restarted.storage.db.column('SELECT state FROM versions WHERE doc = ?', doomed);
  const texts = [await restarted.read(doomed), ...states.map((each) => inflateRawSync(each))];
  expect(texts.join()).toContain('many many');
  expect(checkDatabase(device.dataDir)).toEqual([]);
});

test(
  'a spoiled chunk is never taken for an attachment, and an upload mends it',
  LIMIT,
  async () => {
    const relay = { ...(await startTestRelay()), network: createNetwork() };
    const { signal } = new AbortController();
    const [from, to] = [tempDir(), tempDir()].map(createBlobs);
    const scheduler = createScheduler(nodeTimers);
    const [up, down] = [from, to].map((blobs) =>
      createTransfers({ relay, keys, blobs, scheduler, signal }),
    );
    const file = await from.add('a', [Buffer.from('the bytes of a file')]);
    const visit = (use) => inRoom({ relay, keys, room: keys.fileRoom(file.hash, 0) }, signal, use);
    await up.upload(file);
    await fuzz(25, fc.tuple(mutations, fc.boolean()), async ([edits, isInside]) => {
      await visit(({ entries: [{ sealed }], spans, write }) =>
        write(
          [
            isInside
              ? keys.seal('file', mutate(keys.open('file', sealed), edits))
              : mutate(sealed, edits),
          ],
          spans,
        ),
      );
      const result = await down.download(file).catch((error) => error);
      if (result instanceof IncompleteFileError) expect(to.has(file.hash)).toBe(false);
      else expect(result).toEqual(file);
      await up.upload(file);
      expect(await down.download(file)).toEqual(file);
      to.remove(file.hash);
    });
  },
);

test(
  'spoiled messages leave the relay serving, and their room readable after a restart',
  LIMIT,
  async () => {
    const relay = await startTestRelay();
    const writer = openPlainProvider(relay, keys);
    await writer.synced;
    writer.log.push([Buffer.from('kept')].map((bytes) => new Uint8Array(bytes)));
    const entries = updateOf((ydoc) => {
      ydoc.getArray('log').push([Uint8Array.of(1, 2), Uint8Array.of(3), Uint8Array.of(4)]);
      ydoc.getArray('log').delete(1);
    });
    const ask = encodeMessage([MESSAGE.sync, SYNC.step1], Uint8Array.of(1, 5, 1));
    const presence = encodeMessage([MESSAGE.awareness], Uint8Array.of(1, 9, 1, 2, 123, 125));
    const asUpdate = (update) => encodeMessage([MESSAGE.sync, SYNC.update], update);
    await fuzz(
      150,
      fc.oneof(spoiled(ask, presence, asUpdate(entries)), spoiled(entries).map(asUpdate)),
      async (message) => {
        const { socket, opened, closed } = connectBare(relay, keys);
        await opened;
        socket.send(message);
        socket.close(1000);
        expect([1000, 1002]).toContain((await closed)[0]);
      },
    );
    writer.close();
    const reader = openPlainProvider(await relay.restart(), keys);
    await reader.synced;
    expect(reader.log.map((entry) => String(Buffer.from(entry)))).toContain('kept');
    reader.close();
  },
);

test.for(['down', 'up'])(
  'devices agree again after messages were spoiled on their way %s',
  LIMIT,
  async (way) => {
    const relay = await startTestRelay();
    const [a, wire, words] = [await startDevice(relay), await startWire(relay), createWords()];
    const id = await a.add('Plan');
    let b = await addDevice(a, { via: wire });
    const { meddle } = wire;
    await fuzz(15, mutations, async (edits) => {
      const isSpoiled = new Promise((resolve) => {
        wire.meddle = (message, deliver, direction) => {
          // The longer ones carry entries.
          if (direction !== way || message[0] !== MESSAGE.sync || message.length < 60)
            return deliver(message);
          wire.meddle = meddle;
          resolve(deliver(mutate(message, edits)));
        };
      });
      await words.write((word) => append(way === 'down' ? a : b, id, word));
      await isSpoiled;
      await sleep(20);
      b = b.restart();
      await syncAll(b, a);
      await eventually(() => b.read(id)).toBe(await a.read(id));
    });
    for (const device of [a, b]) words.expectEachOnceIn(await device.read(id));
  },
);
