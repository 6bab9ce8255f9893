import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { attach, hasFile } from '../support/attachments.js';
import {
  addDevice,
  append,
  eventually,
  overviewOf,
  startDevice,
  syncAll,
} from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';
import { createRandom, createWords, LIMIT, times } from '../support/torture.js';

/** Passes bytes to and from the relay. After `allowed` more of them, it calls `onSpent` instead. */
async function startLine(relay) {
  const sockets = new Set();
  const line = { token: relay.token, allowed: Infinity, onSpent() {}, sockets };
  line.reset = () => sockets.forEach((socket) => socket.destroy());
  const server = createServer((near) => {
    const far = createConnection(relay.port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => (sockets.delete(from), to.end()));
      from.on('data', (bytes) => {
        const passed = bytes.subarray(0, line.allowed);
        line.allowed -= passed.length;
        to.write(passed);
        if (passed.length < bytes.length) line.onSpent(from, to, bytes.subarray(passed.length));
      });
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.close(), line.reset()));
  return Object.assign(line, { url: `ws://127.0.0.1:${server.address().port}` });
}

async function startPair() {
  const relay = await startTestRelay();
  const [near, line, words] = [await startDevice(relay), await startLine(relay), createWords()];
  const ids = [await near.add('Near'), await near.add('Far')];
  const far = await addDevice(near, { via: line });
  const textOn = async (device) => `${await device.read(ids[0])} ${await device.read(ids[1])}`;
  return {
    ...{ near, far, line, ids },
    async edit() {
      await words.write((word) => append(near, ids[0], word));
      await words.write((word) => append(far, ids[1], word));
    },
    async expectAgreement() {
      await eventually(async () => (await textOn(near)) === (await textOn(far))).toBe(true);
      words.expectEachOnceIn(await textOn(far));
    },
  };
}

/** Stops the line somewhere in the next messages, and resolves to what sets it going again. */
function stall(line, bytes) {
  const held = [];
  return new Promise((resolve) => {
    line.allowed = bytes;
    line.onSpent = (_from, to, rest) => {
      held.push([to, rest]);
      resolve(() => {
        line.allowed = Infinity;
        for (const [socket, each] of held) socket.write(each);
      });
    };
  });
}

test('a line that drops in the middle of a message loses and doubles nothing', LIMIT, async () => {
  const [{ line, edit, expectAgreement }, random] = [await startPair(), createRandom()];
  for (let round = 0; round < times(5); round += 1) {
    const dropped = new Promise((resolve) => {
      line.allowed = 1 + Math.floor(random() * 150);
      line.onSpent = (from, to) => {
        line.allowed = Infinity;
        from.destroy();
        resolve(round % 2 ? to.end() : to.resetAndDestroy());
      };
    });
    await edit();
    await dropped;
    await expectAgreement();
  }
});

test('a line that stalls holds up no edit, and is not called up to date', LIMIT, async () => {
  const [{ far, line, edit, expectAgreement }, random] = [await startPair(), createRandom()];
  for (let round = 0; round < times(2); round += 1) {
    const stalled = stall(line, Math.floor(random() * 60));
    await edit();
    const resume = await stalled;
    await edit();
    await eventually(async () => (await overviewOf(far)).status.state).toMatch(
      /syncing|offline|connecting/,
    );
    resume();
    await expectAgreement();
  }
});

// It takes the half minute of silence after which a device gives up on a connection.
if (process.env.RUSSET_TORTURE)
  test('a connection that never speaks again is replaced', LIMIT, async () => {
    const { near, far, line, ids, edit, expectAgreement } = await startPair();
    for (const socket of line.sockets) socket.removeAllListeners('data');
    await edit();
    await expect.poll(() => far.read(ids[0]), { timeout: 90_000 }).toBe(await near.read(ids[0]));
    await expectAgreement();
  });

test('words and an attachment cross a line that flaps', LIMIT, async () => {
  const [{ near, far, line, ids, edit, expectAgreement }, random] = [
    await startPair(),
    createRandom(),
  ];
  const bytes = Buffer.alloc(1_500_000, 'attachment');
  const hash = await attach(far, ids[1], bytes);
  for (let round = 0; round < times(10); round += 1) {
    await edit();
    await sleep(random() * 250);
    line.reset();
  }
  await eventually(() => syncAll(far, near).then(() => hasFile(near, hash, bytes), String)).toBe(
    true,
  );
  await expectAgreement();
});
