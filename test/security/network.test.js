// What a proxy sees, and what a search for a hosting computer gives away. All of it is on loopback.
import { connect, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { databasePath, secretsPath } from '../../electron/data-folder.js';
import { TABLES } from '../../electron/database.js';
import { createBlobs } from '../../node/blobs.js';
import { createNetwork } from '../../node/network/network.js';
import { createSecretFile } from '../../node/secret-file.js';
import { openStoragePorts } from '../../node/storage-ports.js';
import { createHost } from '../../shared/host/host.js';
import { signStatement } from '../../shared/host/sharing/owner-statements.js';
import {
  addDevice,
  eventually,
  join,
  keysOf,
  overviewOf,
  shareFolder,
  startDevice,
} from '../support/devices.js';
import { createClock, DAY, startHost } from '../support/host.js';
import {
  createAuthority,
  listen,
  RELAY_NAME,
  startHttpProxy,
  startTlsFront,
  useEnvironment,
} from '../support/network.js';
import { startTestRelay } from '../support/relay.js';
import { freePort } from '../support/servers.js';
import { emptyRoom, foundIn, readEntries, secretOf } from './support.js';

/** A proxy that leads to `destination`, with all the bytes that it has carried. */
async function startRecordingProxy(destination) {
  const carried = [];
  const tap = createServer((near) => {
    const far = connect(destination.port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.on('data', (chunk) => carried.push(chunk)).on('error', () => to.destroy());
      from.pipe(to);
    }
  });
  return { ...(await startHttpProxy({ port: await listen(tap) })), carried };
}

test('a proxy sees the tokens without TLS, only the address with it, and never the notes', async () => {
  const authority = createAuthority();
  const relay = await startTestRelay();
  const front = await startTlsFront(relay, authority);

  async function syncThroughProxy(destination, url) {
    const proxy = await startRecordingProxy(destination);
    useEnvironment({ ALL_PROXY: `http://${proxy.host}`, SSL_CERT_FILE: authority.caFile });
    const owner = await startDevice({ url, token: relay.token });
    const id = await owner.add('Diary\nquetzalcoatl');
    expect(await (await addDevice(owner)).read(id)).toBe('Diary\nquetzalcoatl');
    const { token, publicId } = keysOf(await owner.actions.inviteDevice({}));
    const wanted = [RELAY_NAME, token, publicId, relay.token, 'quetzalcoatl', id];
    return { token, publicId, seen: foundIn(Buffer.concat(proxy.carried), wanted) };
  }

  const plain = await syncThroughProxy(relay, `ws://${RELAY_NAME}`);
  expect(plain.seen).toEqual([RELAY_NAME, plain.token, plain.publicId, relay.token]);
  expect((await syncThroughProxy(front, front.url)).seen).toEqual([RELAY_NAME]);
});

test('a space token is enough to delete a space’s data from the relay', async () => {
  const relay = await startTestRelay();
  const owner = await startDevice(relay);
  await owner.add('Diary');
  await owner.actions.syncNow({});
  const link = await owner.actions.inviteDevice({});
  owner.close();
  expect(await readEntries(relay, link)).not.toEqual([]);

  const { token, publicId } = keysOf(link);
  await emptyRoom(relay, { token, publicId });
  expect(await readEntries(relay, link)).toEqual([]);
});

/**
 * A local network for real hosts, by way of their ports. The hosting computer's `name` leads to its
 * relay on loopback, and any other name to a closed port there. Searches never leave the process.
 */
async function createLocalNetwork({ now }) {
  const [relay, closedPort] = [await startTestRelay(), await freePort()];
  const local = { name: 'desk.local', questions: [], ask: () => undefined, answer: () => [] };
  const route = (url) =>
    new URL(url).hostname === local.name ? relay.url : `ws://127.0.0.1:${closedPort}`;
  const publicUrl = () => `ws://${local.name}:7877`;

  const direct = createNetwork();
  const network = {
    openRoomSocket: (options) => direct.openRoomSocket({ ...options, url: route(options.url) }),
    readHealth: (url, tokens) => direct.readHealth(route(url), tokens),
  };
  const hosting = {
    folderId: () => 'one',
    async start(answerSearch) {
      local.ask = answerSearch;
      return { address: { url: publicUrl(), accessToken: relay.token }, publicUrl, close() {} };
    },
    async search(question) {
      local.questions.push(question);
      return local.answer(question);
    },
  };

  function open({ dataDir }) {
    const storagePorts = openStoragePorts(databasePath(dataDir), { tables: TABLES });
    const ports = {
      ...storagePorts,
      blobs: createBlobs(dataDir),
      secrets: createSecretFile(secretsPath(dataDir)),
      loadNetwork: async () => network,
      hosting,
      clearCopies: async () => {},
    };
    const host = createHost(ports, { now, isMac: false, computerName: () => 'computer' });
    let isClosed = false;
    function close() {
      if (isClosed) return;
      isClosed = true;
      host.close();
      storagePorts.close();
    }
    return { ...host, close };
  }

  return Object.assign(local, { startHost: () => startHost({ open }) });
}

test('a search’s question changes daily, and only the owner’s answer is followed', async () => {
  const clock = createClock(Date.UTC(2026, 5, 15, 12));
  const local = await createLocalNetwork(clock);
  const desk = local.startHost();
  await desk.actions.startHosting({});
  const { id, link } = await shareFolder(desk, await desk.addFolder('Trip'));
  const joined = await join(link, local.startHost());
  const keys = keysOf(link);
  local.name = 'study.local';
  const guest = joined.restart();
  const relayOfGuest = async () => (await overviewOf(guest)).shares[0].relay;

  async function nextQuestion() {
    local.questions.length = 0;
    await guest.actions.syncNow({}).catch(() => {});
    await eventually(() => local.questions).not.toEqual([]);
    return local.questions.at(-1);
  }

  const first = await nextQuestion();
  expect(await nextQuestion()).toBe(first);
  clock.time += DAY;
  const second = await nextQuestion();
  expect(second).not.toBe(first);
  for (const question of [first, second]) {
    expect(question).toMatch(/^f[\da-f]{32}$/);
    expect(foundIn(question, [keys.publicId, id])).toEqual([]);
  }

  // Another guest has the share's secret, but not the owner's salt.
  const move = { kind: 'moved', to: 'ws://elsewhere.local:7877', at: clock.time + DAY };
  const signed = signStatement({ secret: secretOf(link), ownerSalt: '' }, move);
  const forged = [signed, keys.seal('statement', signed)];
  local.answer = () => forged;
  await nextQuestion();
  expect(await relayOfGuest()).toBe('ws://desk.local:7877');

  local.answer = (question) => [...forged, local.ask(question)];
  await guest.actions.syncNow({});
  expect(await relayOfGuest()).toBe('ws://study.local:7877');
});
