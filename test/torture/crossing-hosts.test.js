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

test.for([
  ['one person restructures', [0]],
  ['everyone restructures', PEOPLE],
])('five devices keep every character, once, while %s', LIMIT, async ([, restructurers]) => {
  const noise = createRandom(-SEED);
  const devices = await startFiveDevices(noise);
  const notes = new Map();
  const inexact = [];
  const count = times(15);
  for (let seed = SEED; seed < SEED + count; seed += 1) {
    const random = createRandom(seed);
    const trial = createTrial(random, restructurers);
    const { id, note } = await play(devices, trial, random, noise);
    const { lost, doubled, ...others } = trial.judge(note);
    const story = [`seed ${seed}`, ...trial.log, note].join('\n');
    expect({ lost, doubled }, story).toEqual({ lost: [], doubled: [] });
    if (Object.values(others).flat().length > 0) inexact.push(`${JSON.stringify(others)} ${story}`);
    notes.set(id, stored(note));
  }
  // The rare misplacements that docs/sync.md gives can come up here by the network's timing.
  if (restructurers.length === 1) {
    expect(inexact.length, inexact.join('\n\n')).toBeLessThanOrEqual(Math.ceil(count / 50));
  }

  const sixth = await devices.addSixth();
  for (const [id, note] of notes) expect(stored(await documentOn(sixth, id))).toBe(note);
});
