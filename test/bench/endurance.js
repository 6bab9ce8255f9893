import { setTimeout as sleep } from 'node:timers/promises';
import { databasePath } from '../../electron/data-folder.js';
import { openSqlite } from '../../node/sqlite.js';
import { launchElectron } from '../support/electron.js';
import { spawnRelay } from '../support/servers.js';
import { createCorpus } from './corpus.js';
import { memoryOf } from './measure.js';
import { cpuClockOf, seedSyncedNotes } from './synced-notes.js';

const NOTES = 50;
/** In all, an hour at five keys a second, and 1,000 switches. */
const ROUNDS = Number(process.env.RUSSET_BENCH_ROUNDS ?? 20);
const [KEYS, SWITCHES] = [900, 50];
/** Long enough for indexing and compaction to finish. */
const REST_MS = 4000;
/** V8 goes on collecting garbage for half a minute after work ends. */
const IDLE_MS = { before: 40_000, measured: 20_000 };
const BACKSPACE = { key: 'Backspace', windowsVirtualKeyCode: 8 };
const ENTER = { key: 'Enter', windowsVirtualKeyCode: 13 };

/** Of a closed database. Free pages held keys until they were compacted, and are used again. */
function storedKb(dataDir) {
  const db = openSqlite(databasePath(dataDir), { isReadOnly: true });
  const [all, free] = ['page_count', 'freelist_count'].map(
    (name) => (db.value(`PRAGMA ${name}`) * db.value('PRAGMA page_size')) / 1024,
  );
  db.close();
  return { used: all - free, free };
}

/** Real keys at the note's end, as fast as the app takes them. One in ten deletes. */
async function type(page, session, corpus) {
  const length = () => page.locator('.ProseMirror').evaluate((note) => note.textContent.length);
  await page.locator('.ProseMirror').focus();
  await page.keyboard.press('ControlOrMeta+End');
  const before = await length();
  const letters = [...corpus.paragraphs(8).replaceAll('\n', ' ')];
  let added = 0;
  for (let at = 0; at < KEYS; at += 10) {
    const keys = letters.slice(at, at + 9).map((key) => ({ key, text: key }));
    keys.push(at % 300 === 290 ? ENTER : BACKSPACE);
    added += keys.includes(ENTER) ? 9 : 8;
    await Promise.all(
      keys.map((key) => session.send('Input.dispatchKeyEvent', { type: 'keyDown', ...key })),
    );
  }
  if ((await length()) !== before + added) throw new Error('The keys did not all arrive.');
  return added;
}

/** Runs in the page. Each note is shown for a frame before the next is chosen. */
async function switchNotes(count) {
  const frame = () => new Promise(requestAnimationFrame);
  for (let n = 0; n < count; n += 1) {
    const shown = document.querySelector('.ProseMirror');
    const rows = document.querySelectorAll('[role=option][aria-selected=false]');
    const row = rows[rows.length - 1 - (n % 7)];
    for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click'])
      row.dispatchEvent(new PointerEvent(type, { bubbles: true, detail: 1 }));
    do await frame();
    while (shown.isConnected);
  }
}

/** After a rest and a garbage collection, so that what is left is what the app holds on to. */
async function weigh(electron, session) {
  await sleep(REST_MS);
  await session.send('HeapProfiler.collectGarbage');
  const main = await electron.evaluate(() => {
    process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
    process.getBuiltinModule('vm').runInNewContext('gc')();
    return process.memoryUsage().heapUsed;
  });
  await sleep(1000);
  const { usedSize } = await session.send('Runtime.getHeapUsage');
  const { nodes } = await session.send('Memory.getDOMCounters');
  return { pss: memoryOf(electron.process().pid), heaps: (main + usedSize) / 2 ** 20, nodes };
}

async function idlePercent(electron) {
  const cpuTime = await cpuClockOf(electron);
  await sleep(IDLE_MS.before);
  const before = cpuTime();
  await sleep(IDLE_MS.measured);
  return ((cpuTime() - before) / IDLE_MS.measured) * 100;
}

async function use({ electron, page }) {
  const corpus = createCorpus(2);
  const session = await page.context().newCDPSession(page);
  let typed = 0;
  async function round() {
    typed += await type(page, session, corpus);
    await page.evaluate(switchNotes, SWITCHES);
  }
  // The first round loads and compiles the code that the others use.
  await round();
  const before = await weigh(electron, session);
  for (let n = 0; n < ROUNDS; n += 1) await round();
  const after = await weigh(electron, session);
  // A blinking caret is drawn twice a second, in any app.
  await page.locator('.ProseMirror').blur();
  return { before, after, typed, idle: await idlePercent(electron) };
}

export async function endurance({ scratch }) {
  const relay = await spawnRelay(scratch('endurance-relay'));
  try {
    const texts = Array.from({ length: NOTES }, createCorpus().note);
    const dataDir = await seedSyncedNotes(scratch('endurance'), texts, relay);
    const seededKb = storedKb(dataDir);
    const app = await launchElectron({ dataDir });
    const { before, after, typed, idle } = await use(app).finally(() => app.electron.close());
    const compared = (key) => ({ ours: after[key], baseline: before[key], maxRatio: 1.25 });
    return [
      { name: 'Memory (PSS) after an hour, and before', unit: 'MB', ...compared('pss') },
      { name: 'JavaScript heaps after, and before', unit: 'MB', ...compared('heaps') },
      { name: 'DOM nodes after, and before', unit: '', ...compared('nodes') },
      {
        name: 'Growth of the database, and the text typed',
        unit: 'kB',
        ours: storedKb(dataDir).used - seededKb.used,
        baseline: typed / 1024,
      },
      { name: 'Free pages in the database', unit: 'kB', ours: storedKb(dataDir).free },
      { name: 'CPU while idle, all processes', unit: '%', ours: idle, max: 0.5 },
    ];
  } finally {
    await relay.stop();
  }
}
