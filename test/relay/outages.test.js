// Real hosts, on relay processes that share a database, while parts of that fail.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { attach, hasFile } from '../support/attachments.js';
import { addDevice, append, eventually, expectState, startDevice } from '../support/devices.js';
import { spawnRelay } from '../support/servers.js';
import { tempDir } from '../support/temp.js';
import { newSpace, provide, usePostgres } from './support.js';

// Devices back off for up to 15 seconds after an outage.
vi.setConfig({ testTimeout: 120_000 });

const postgres = usePostgres();

async function startProcess(options) {
  const relay = await spawnRelay(tempDir(), options);
  onTestFinished(relay.kill);
  return relay;
}

async function startTwo() {
  const database = await postgres.createDatabase();
  const relays = await Promise.all([startProcess({ database }), startProcess({ database })]);
  const first = await startDevice(relays[0]);
  const id = await first.add('Minutes');
  return { database, relays, id, hosts: [first, await addDevice(first, { via: relays[1] })] };
}

/** Every host adds words before, during and after `trouble`. Returns the words. */
async function typeThrough(hosts, id, trouble) {
  const words = [];
  let isTyping = true;
  const typists = hosts.map(async (host) => {
    for (; isTyping; await sleep(20)) {
      words.push(`word${words.length}.`);
      await append(host, id, words.at(-1));
    }
  });
  const more = () => eventually(() => words.length).toBeGreaterThan(words.length + 20);
  try {
    await more();
    await trouble(more);
    await more();
  } finally {
    isTyping = false;
    await Promise.all(typists);
  }
  return words.sort();
}

async function expectEverywhere(words, id, hosts, via) {
  const wordsOn = async (host) =>
    JSON.stringify(await host.read(id))
      .match(/word\d+\./g)
      .sort();
  for (const host of hosts) await eventually(() => wordsOn(host)).toEqual(words);
  for (const host of hosts) await expectState(host, 'synced');
  expect(await wordsOn(await addDevice(hosts[0], { via }))).toEqual(words);
}

test('text and attachments cross between relays, and outlast one that is killed mid-typing', async () => {
  const { database, relays, id, hosts } = await startTwo();
  const bytes = randomBytes(5 * 1024 * 1024);
  const hash = await attach(hosts[0], id, bytes);
  await eventually(() => hasFile(hosts[1], hash, bytes)).toBe(true);

  const keys = newSpace();
  const [doomed, witness] = relays.map((relay) => provide(relay, keys));
  doomed.provider.awareness.setLocalState({ here: true });
  const isSeen = () => witness.provider.awareness.getStates().has(doomed.log.doc.clientID);
  await eventually(isSeen).toBe(true);

  const typing = typeThrough(hosts, id, async (more) => {
    await relays[0].kill();
    doomed.provider.disconnect();
    await more();
    // As behind a load balancer, the same address now leads to another relay.
    await startProcess({ database, port: new URL(relays[0].url).port });
  });
  // Sooner than the 30 seconds after which a client would forget them by itself.
  const [words] = await Promise.all([typing, eventually(isSeen).toBe(false)]);
  await expectEverywhere(words, id, hosts, relays[1]);
});

test('nothing is lost when the database crashes and restarts mid-typing', async () => {
  const { relays, id, hosts } = await startTwo();
  const words = await typeThrough(hosts, id, async (more) => {
    await postgres.stop();
    for (const host of hosts) await expectState(host, 'offline');
    await more();
    await postgres.start();
  });
  await expectEverywhere(words, id, hosts, relays[1]);
});
