// Three devices, one of them on the last release, write in one note while the others lock it and
// remove its lock, and each syncs when it happens to.
import { buffer } from 'node:stream/consumers';
import { createHash } from 'node:crypto';
import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import { attach, hasFile } from '../support/attachments.js';
import { addDevice, startDevice, syncAll } from '../support/devices.js';
import { filesHolding, lock, openLockedNotes } from '../support/locks.js';
import { startTestRelay } from '../support/relay.js';
import { startReleasedHost } from '../support/release.js';
import { createWords, LIMIT, SEED, times } from '../support/torture.js';

const STEPS = 24;
/** A device that is online may learn of a change between looking at the note and acting on it. */
const REFUSALS = /no note with|Recently Deleted|locked already|not locked|has not reached/;
const seeds = Array.from({ length: times(2) }, (_, at) => SEED + at);

test.for(seeds)('no word or file is lost, seed %i', LIMIT, async (seed) => {
  const random = prng.create(seed);
  const first = await startDevice(await startTestRelay());
  await lock(first, await first.add('Sets the password'));
  const id = await first.add('Diary');
  const released = await addDevice(first, { host: await startReleasedHost() });
  const hosts = [first, await addDevice(first), released];
  const words = createWords('secretword');
  const files = new Map();
  const story = [];

  const isReleased = (host) => !host.windowActions;
  const actionsOf = (host) => host.windowActions ?? host.actions;
  const isLocked = async (host) => (await host.actions.getNote({ id }))?.isLocked === true;

  async function mayWrite(host) {
    if ((await host.actions.getNote({ id }))?.deletedAt !== null) return false;
    if (!isReleased(host)) await openKeys(host);
    return true;
  }

  async function openKeys(host) {
    if (!host.locks.current()?.areKeysOpen()) await openLockedNotes(host);
  }

  const steps = {
    async write(host) {
      if (!(await mayWrite(host))) return;
      await words.write((text) => actionsOf(host).appendToNote({ id, text }));
    },
    async attach(host) {
      if (!(await mayWrite(host))) return;
      const bytes = createHash('sha512').update(`${seed} ${files.size}`).digest();
      files.set(await attach({ ...host, actions: actionsOf(host) }, id, bytes), bytes);
    },
    async toggleLock(host) {
      if (isReleased(host) || !(await mayWrite(host))) return;
      const action = (await isLocked(host)) ? 'removeLock' : 'lockNote';
      await host.windowActions[action]({ id });
    },
    sync: (host) => host.actions.syncNow({}),
    /** It then stays offline until it syncs. */
    restart(host, at) {
      hosts[at] = host.restart();
    },
  };
  const choices = [
    'write',
    'write',
    'attach',
    'toggleLock',
    'toggleLock',
    'sync',
    'sync',
    'restart',
    'restart',
  ];

  for (let step = 0; step < STEPS; step += 1) {
    const [name, at] = [prng.oneOf(random, choices), prng.uint32(random, 0, 2)];
    story.push(`${at}:${name}`);
    try {
      await steps[name](hosts[at], at);
    } catch (error) {
      expect(error.message).toMatch(REFUSALS);
    }
  }
  await syncAll(...hosts);
  await syncAll(...hosts);

  const [a, b] = hosts;
  expect(await isLocked(a), story.join(' ')).toBe(await isLocked(b));
  for (const host of [a, b]) {
    expect(await host.titles(), story.join(' ')).toHaveLength(2);
    await openKeys(host);
    words.expectEachOnceIn(await host.read(id));
    for (const [hash, bytes] of files) {
      if (await isLocked(host)) {
        expect(await buffer(host.locks.current().openFile(hash).read())).toEqual(bytes);
      } else {
        expect(hasFile(host, hash, bytes), story.join(' ')).toBe(true);
      }
    }
    if (await isLocked(host)) {
      expect(filesHolding(host.dataDir, 'secretword', ...files.values()), story.join(' ')).toEqual(
        [],
      );
    }
  }
  if (await isLocked(a)) expect(await hosts[2].actions.getNote({ id })).toBeNull();
  else words.expectEachOnceIn(await hosts[2].read(id));
});
