// The trials of crossing edits on five real hosts and a real relay, through windows' real editors.
// The seed fixes what is chosen; the network adds its own timing.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { readDocument, writeDocument } from '../../shared/richtext/fragment.js';
import { stored } from '../support/crossing/replicas.js';
import { createRandom, createTrial } from '../support/crossing/trial.js';
import { syncAll } from '../support/devices.js';
import { startFiveDevices } from '../support/five-devices.js';
import { LIMIT, SEED, times } from '../support/torture.js';
import { openWindow } from '../support/window.js';

const PEOPLE = [0, 1, 2, 3, 4];
const STEPS = 24;
const TRIALS_IN_A_BATCH = 15;
/** The rare misplacements that docs/sync.md gives can come up here by the network's timing. */
const MOST_INEXACT = Math.ceil(times(TRIALS_IN_A_BATCH) / 50);

const documentOn = (host, id) => host.edit(id, (body) => readDocument(body.asRichText()));

/** Returns the note that everyone ends with. */
async function play(devices, trial, random, noise) {
  const { hosts } = devices;
  const id = await hosts[0].add('');
  await hosts[0].edit(id, (body) => writeDocument(body.asRichText(), trial.start));
  await syncAll(...hosts);
  devices.disturb();
  const windows = new Map();
  const histories = new Map();

  async function close(at) {
    if (windows.has(at)) histories.set(at, await windows.get(at).close());
    windows.delete(at);
  }

  async function act(at) {
    const options = { history: histories.get(at), delay: () => 4 * noise() };
    if (!windows.has(at)) windows.set(at, await openWindow(hosts[at], id, options));
    trial.act(at, windows.get(at).editor);
  }

  async function restart(at) {
    await close(at);
    await devices.restart(at);
  }

  const steps = [...Array(8).fill(act), devices.cut, devices.cut, devices.mend, close, restart];
  for (const at of PEOPLE) {
    if (random() < 0.4) devices.cut(at);
  }
  for (let step = 0; step < STEPS; step += 1) {
    await random.pick(steps)(random() < 0.3 ? 0 : random.pick(PEOPLE));
    await sleep(8 * noise());
  }

  await devices.settle(async (host) => {
    await windows.get(hosts.indexOf(host))?.drain();
    return stored(await documentOn(host, id));
  });
  const note = await documentOn(hosts[0], id);
  for (const { editor } of windows.values()) expect(stored(editor.doc)).toBe(stored(note));
  for (const at of PEOPLE) await close(at);
  return { id, note };
}

// Each batch has new devices, as a trial is slower for every note and room that they already hold.
const BATCHES = Array.from({ length: times(1) }, (_, batch) => SEED + batch * TRIALS_IN_A_BATCH);
const CASES = BATCHES.flatMap((firstSeed) => [
  ['one person restructures', firstSeed, [0]],
  ['everyone restructures', firstSeed, PEOPLE],
]);

/** The trials with one restructurer, in all batches so far, in which an edit was out of place. */
const inexact = [];

test.for(CASES)(
  'five devices keep every character, once, while %s, from seed %i',
  LIMIT,
  async ([, firstSeed, restructurers]) => {
    const noise = createRandom(-firstSeed);
    const devices = await startFiveDevices(noise);
    const notes = new Map();
    for (let seed = firstSeed; seed < firstSeed + TRIALS_IN_A_BATCH; seed += 1) {
      const random = createRandom(seed);
      const trial = createTrial(random, restructurers);
      const { id, note } = await play(devices, trial, random, noise);
      const { lost, doubled, ...others } = trial.judge(note);
      const story = [`seed ${seed}`, ...trial.log, note].join('\n');
      expect({ lost, doubled }, story).toEqual({ lost: [], doubled: [] });
      if (restructurers.length === 1 && Object.values(others).flat().length > 0) {
        inexact.push(`${JSON.stringify(others)} ${story}`);
      }
      notes.set(id, stored(note));
    }
    expect(inexact.length, inexact.join('\n\n')).toBeLessThanOrEqual(MOST_INEXACT);

    const sixth = await devices.addSixth();
    for (const [id, note] of notes) expect(stored(await documentOn(sixth, id))).toBe(note);
  },
);
