import { setTimeout as sleep } from 'node:timers/promises';
import { launchElectron } from '../support/electron.js';
import { spawnRelay } from '../support/servers.js';
import { buildBareEditor, launchBareEditor } from './bare.js';
import { createCorpus } from './corpus.js';
import { alternate, median } from './measure.js';
import { cpuClockOf, seedSyncedNotes } from './synced-notes.js';

const RUNS = Number(process.env.RUSSET_BENCH_RUNS ?? 3);
const KEY_INTERVAL_MS = 25;
/** Long enough for the work that waits for a pause in a short note. */
const PAUSE_MS = 1200;
const SENTENCE = 'the quick brown fox jumps over the lazy dog ';
const SIZES = [
  { count: 100, warmUp: SENTENCE.repeat(2), keys: SENTENCE.repeat(2) },
  { count: 1000, warmUp: 'warm up ', keys: SENTENCE.repeat(2) },
  { count: 10_000, warmUp: 'warm up ', keys: SENTENCE },
];

/** Runs in the page: from `window.openNote()` until the frame that shows the note has been drawn. */
async function timeOpening(count) {
  const frame = () => new Promise(requestAnimationFrame);
  const startedAt = performance.now();
  window.openNote();
  do await frame();
  while (document.querySelector('.ProseMirror')?.childElementCount !== count + 1);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - startedAt;
}

function recordKeys() {
  let pressedAt;
  window.costs = [];
  document.documentElement.addEventListener('keydown', () => (pressedAt = performance.now()), true);
  window.addEventListener('input', async () => {
    // The editor reads the change, and the interface follows it, in microtasks.
    for (let n = 0; n < 10; n += 1) await Promise.resolve();
    document.body.getBoundingClientRect();
    window.costs.push(performance.now() - pressedAt);
  });
}

/** Types real keys into the note's middle paragraph. */
async function measureKeys({ electron, page }, session, { count, warmUp, keys }) {
  const paragraph = await page.evaluateHandle(
    (index) => document.querySelector('.ProseMirror').children[index],
    count >> 1,
  );
  await paragraph.click();
  await page.keyboard.type(warmUp, { delay: KEY_INTERVAL_MS });

  const pageTime = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value * 1000;
  const mainTime = await cpuClockOf(electron, ({ type }) => type === 'Browser');
  const [pageBefore, mainBefore] = [await pageTime(), mainTime()];
  await page.keyboard.type(keys, { delay: KEY_INTERVAL_MS });
  await sleep(PAUSE_MS);
  const work = ((await pageTime()) - pageBefore) / keys.length;
  const main = (mainTime() - mainBefore) / keys.length;
  const costs = await page.evaluate(() => window.costs);
  if (!(await paragraph.textContent()).includes(keys))
    throw new Error('The keys did not all arrive.');
  return { latency: median(costs.slice(-keys.length)), work, total: work + main };
}

/** Opens each note and types in it. `prepare` sets the page's `openNote` for a text. */
async function measureNotes(app, texts, prepare) {
  const { electron, page } = app;
  try {
    await page.locator('.ProseMirror > p').first().waitFor();
    await page.evaluate(recordKeys);
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    await sleep(500);
    const figures = {};
    for (const [at, size] of SIZES.entries()) {
      await prepare(page, texts[at]);
      const opening = await page.evaluate(timeOpening, size.count);
      const measured = { opening, ...(await measureKeys(app, session, size)) };
      for (const [name, value] of Object.entries(measured))
        figures[`${name} ${size.count}`] = value;
    }
    return figures;
  } finally {
    await electron.close();
  }
}

const prepareOurs = (page, text) =>
  page.getByRole('option', { name: text.slice(0, text.indexOf('\n')) }).evaluate((row) => {
    window.openNote = () => {
      for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click'])
        row.dispatchEvent(new PointerEvent(type, { bubbles: true, detail: 1 }));
    };
  });

const prepareBare = (page, text) =>
  page.evaluate((each) => void (window.openNote = window.storeText(each)), text);

export async function typing({ scratch }) {
  const texts = SIZES.map(({ count }) => createCorpus(count).paragraphs(count));
  const short = createCorpus().note();
  const [page, relay] = [await buildBareEditor(scratch), await spawnRelay(scratch('typing-relay'))];
  try {
    let run = 0;
    async function ours() {
      const dataDir = await seedSyncedNotes(scratch(`typing-${run++}`), [...texts, short], relay);
      return measureNotes(await launchElectron({ dataDir }), texts, prepareOurs);
    }
    const bare = async () =>
      measureNotes(await launchBareEditor(page, scratch('bare'), short), texts, prepareBare);
    const result = await alternate(RUNS, ours, bare);
    return SIZES.flatMap(({ count }) =>
      [
        ['Opening', 'opening', count > 100 ? 0.5 : undefined],
        ['Keystroke to layout', 'latency', 1.3],
        ['All page work per key', 'work', 1.3],
        ['Page and main per key', 'total', 1.3],
      ].map(([name, key, maxRatio]) => ({
        name: `${name}, ${count.toLocaleString('en')} paragraphs`,
        unit: 'ms',
        ...result(`${key} ${count}`),
        maxRatio,
      })),
    );
  } finally {
    await relay.stop();
  }
}
