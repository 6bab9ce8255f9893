// Two people work in one checklist with random real keys, over a slow link that is sometimes cut.
//
// Either may split or move a word that the other is half way through. So words are made of Chinese
// characters that are each typed once in the whole run, and it is the characters that are counted.
import * as prng from 'lib0/prng';
import { cpSync, mkdirSync, mkdtempSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { request, see, syncApps } from '../support/app.js';
import { join, startDevice } from '../support/devices.js';
import { watchKeys } from '../support/key-watcher.js';
import { startWithRealKeys } from '../support/real-keys.js';
import { slowDown, startTestRelay, startWire } from '../support/relay.js';
import { SEED } from '../support/torture.js';

const { RUSSET_SOAK_SECONDS, RUSSET_SOAK_TYPISTS, RUSSET_TORTURE } = process.env;
const SECONDS = Number(RUSSET_SOAK_SECONDS ?? (RUSSET_TORTURE ? 600 : 15));
const TYPISTS = Number(RUSSET_SOAK_TYPISTS ?? 2);
const OPTIONS = { timeout: (SECONDS + 180) * 1000, skip: process.platform !== 'linux' };

const FIRST_CHARACTER = 0x4e00;
const LAST_CHARACTER = 0x9fa5;
const RESTRUCTURINGS = [
  'Return',
  'shift+Return',
  'ctrl+alt+Up',
  'ctrl+alt+Down',
  'ctrl+shift+l',
  'ctrl+shift+8',
  'ctrl+shift+9',
];

const charactersOf = (text) => text.match(/\p{Script=Han}/gu) ?? [];
const keyLogOf = (app) => app.page.evaluate(() => window.keyLog);

/** Returns a function that gives the keys of a new word. */
function createWords() {
  let code = FIRST_CHARACTER;
  function nextKey() {
    code += 1;
    if (code > LAST_CHARACTER) throw new Error('The run has used up its characters.');
    return `U${code.toString(16)}`;
  }
  return () => [nextKey(), nextKey(), 'space'];
}

/** Presses a key that does nothing, and waits until the page has had it and so all before it. */
async function waitForKeys(app) {
  const { marks } = await keyLogOf(app);
  await app.press('Pause');
  await app.page.waitForFunction((before) => window.keyLog.marks > before, marks);
}

/** The command has no shortcut. */
async function sendTickedToBottom(app) {
  const palette = app.page.getByRole('dialog');
  await app.press('ctrl+k');
  await see(palette.getByRole('combobox')).toBeFocused();
  await app.press(...'ticked');
  await see(palette.getByRole('combobox')).toHaveValue('ticked');
  const isOffered = await palette.getByRole('option', { name: 'Send Ticked' }).isVisible();
  await app.press(isOffered ? 'Return' : 'Escape');
  await see(app.editor).toBeFocused();
}

async function work(app, { random, nextWord, endsAt }) {
  const oneOf = (...choices) => prng.oneOf(random, choices);
  const line = () => oneOf('Up', 'Down');
  const edge = () => oneOf('Home', 'End');
  const actions = [
    () => app.press(...nextWord()),
    () => app.press(...nextWord(), ...nextWord()),
    () => app.press(...nextWord(), oneOf('Return', 'shift+Return'), ...nextWord()),
    () => app.press(...nextWord(), 'BackSpace', 'BackSpace', 'BackSpace'),
    () => app.press(line(), edge()),
    () => app.press(line(), line(), edge(), ...nextWord()),
    () => app.press(oneOf('Tab', 'shift+Tab')),
    () => app.press(oneOf('ctrl+alt+Up', 'ctrl+alt+Down')),
    () => app.press(oneOf(...RESTRUCTURINGS)),
    () => app.press(oneOf(...RESTRUCTURINGS), 'ctrl+z'),
    () => app.press('ctrl+Return'),
    () => sendTickedToBottom(app),
    // In a list, the first Backspace only outdents.
    () => app.press('Home', 'BackSpace', 'BackSpace', 'End'),
    () => app.press('Home', 'shift+End', 'ctrl+x', line(), edge(), 'ctrl+v'),
  ];
  await app.press('ctrl+3', 'ctrl+End');
  while (Date.now() < endsAt) {
    // Left to wander, the two would soon be in different lines, where edits seldom cross.
    if (prng.int32(random, 1, 3) === 1) await app.press('ctrl+End', ...nextWord());
    await oneOf(...actions)();
    await waitForKeys(app);
    await see(app.editor).toBeFocused();
  }
}

async function cutNowAndThen(wire, random, endsAt) {
  const wait = (min, max) => sleep(Math.min(prng.int32(random, min, max), endsAt - Date.now()));
  while (Date.now() < endsAt) {
    await wait(5000, Math.min(SECONDS * 500, 40_000));
    wire.cut();
    await wait(2000, 5000);
    wire.mend();
  }
}

async function shareChecklist(wire) {
  const owner = await startDevice(wire);
  const text = 'Shopping\n\n- [ ] eggs\n- [x] milk\n- [ ] bread\n- [ ] jam';
  const id = await owner.actions.createNote({ text, format: 'markdown' });
  const { link } = await owner.actions.shareNote({ id });
  await owner.actions.syncNow({});
  const hosts = [owner, await join(link)];
  for (const host of hosts) {
    host.preferences.set('openNoteId', id);
    host.close();
  }
  return { id, dataDirs: hosts.map(({ dataDir }) => dataDir) };
}

/** Call it before starting the apps, so that the copies are made after they have ended. */
function keepOnFailure(dataDirs) {
  onTestFinished(({ task }) => {
    if (task.result?.state !== 'fail') return;
    mkdirSync('test-results', { recursive: true });
    const kept = mkdtempSync(joinPath('test-results', `soak-${SEED}-`));
    const filter = (path) => !/(chromium|\.sock)$/.test(path);
    for (const [index, dataDir] of dataDirs.entries())
      cpSync(dataDir, joinPath(kept, `app-${index + 1}`), { recursive: true, filter });
    console.error(`RUSSET_TEST_SEED=${SEED} failed. The data folders are in ${kept}.`);
  });
}

async function startWatchedApp(dataDir) {
  const app = await startWithRealKeys(dataDir);
  await app.page.addInitScript(watchKeys);
  await app.page.reload();
  await see(app.editor).toContainText('bread');
  await see(app.page.locator('[data-sync-state]')).toHaveText('Up to date');
  return app;
}

/** Waits until both apps hold the same Markdown and show its characters, and returns it. */
function settle(apps, id) {
  async function compare() {
    await syncApps(...apps);
    const texts = [];
    for (const app of apps) {
      const text = await request(app, 'readNote', { id, format: 'markdown' });
      expect(charactersOf(await app.editor.textContent())).toEqual(charactersOf(text));
      texts.push(text);
    }
    expect(texts[1]).toBe(texts[0]);
    return texts[0];
  }
  return vi.waitFor(compare, { timeout: 60_000 });
}

test('two people restructure one checklist, and every word stays, once', OPTIONS, async () => {
  const wire = await startWire(await startTestRelay());
  const { id, dataDirs } = await shareChecklist(wire);
  keepOnFailure(dataDirs);
  const apps = await Promise.all(dataDirs.map(startWatchedApp));

  // This tells a character that the keyboard sent twice from one that a merge doubled.
  onTestFinished(async ({ task }) => {
    if (task.result?.state !== 'fail') return;
    console.error('The keys that arrived:', JSON.stringify(await Promise.all(apps.map(keyLogOf))));
  });

  // Each use has its own generator, so that timing does not change what a seed gives it.
  const createRandom = (use) => prng.create(SEED * 10 + use);
  const delays = createRandom(0);
  slowDown(wire, () => prng.int32(delays, 150, 400));
  const nextWord = createWords();
  const endsAt = Date.now() + SECONDS * 1000;
  await Promise.all([
    cutNowAndThen(wire, createRandom(1), endsAt),
    ...apps
      .slice(0, TYPISTS)
      .map((app, index) => work(app, { random: createRandom(2 + index), nextWord, endsAt })),
  ]);

  const markdown = await settle(apps, id);
  const found = charactersOf(markdown);
  const logs = await Promise.all(apps.map(keyLogOf));
  for (const { typed, deleted, pastes, undos, marks } of logs)
    console.log({ actions: marks, typed: typed.length, deleted: deleted.length, pastes, undos });
  const typed = logs.flatMap((log) => log.typed);
  const deleted = logs.flatMap((log) => log.deleted);
  expect(typed, 'the keys arrived').not.toEqual([]);

  const faults = {
    missing: typed.filter((each) => !deleted.includes(each) && !found.includes(each)).join(''),
    doubled: found.filter((each, index) => found.indexOf(each) !== index).join(''),
    undeleted: deleted.filter((each) => found.includes(each)).join(''),
    untyped: found.filter((each) => !typed.includes(each)).join(''),
  };
  expect(faults, `seed ${SEED}`).toEqual({ missing: '', doubled: '', undeleted: '', untyped: '' });
});
