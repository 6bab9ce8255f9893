import { cpSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { openHost } from '../../electron/store/host.js';
import { launchElectron } from '../support/electron.js';
import { buildBareEditor, launchBareEditor } from './bare.js';
import { createCorpus } from './corpus.js';
import { alternate, median } from './measure.js';

const RUNS = 3;
const KEY_INTERVAL_MS = 25;
const SENTENCE = 'the quick brown fox jumps over the lazy dog ';
const WARM_UP = SENTENCE.repeat(3);

/** Types real keys into the note's middle paragraph. */
async function measureKeys({ electron, page }) {
  const paragraphs = page.locator('.ProseMirror > p');
  await paragraphs.first().waitFor();
  const paragraph = paragraphs.nth((await paragraphs.count()) >> 1);
  await paragraph.click();
  await page.evaluate(() => {
    let pressedAt;
    window.costs = [];
    document.documentElement.addEventListener(
      'keydown',
      () => (pressedAt = performance.now()),
      true,
    );
    window.addEventListener('input', async () => {
      // The editor reads the change, and the interface follows it, in microtasks.
      for (let n = 0; n < 10; n += 1) await Promise.resolve();
      document.body.getBoundingClientRect();
      window.costs.push(performance.now() - pressedAt);
    });
  });
  await sleep(1000);
  await page.keyboard.type(WARM_UP, { delay: KEY_INTERVAL_MS });

  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value * 1000;
  const keys = SENTENCE.repeat(4);
  const before = await busyMs();
  await page.keyboard.type(keys, { delay: KEY_INTERVAL_MS });
  const work = ((await busyMs()) - before) / keys.length;
  const costs = await page.evaluate(() => window.costs);
  if (!(await paragraph.textContent()).includes(keys))
    throw new Error('The keys did not all arrive.');
  await electron.close();
  return { latency: median(costs.slice(WARM_UP.length)), work };
}

export async function typing({ library, scratch }) {
  const [dataDir, page] = [scratch('typing'), await buildBareEditor(scratch)];
  cpSync(await library(), dataDir, { recursive: true });

  const rows = [];
  for (const count of [8, 1000]) {
    const text = createCorpus(count).paragraphs(count);
    async function ours() {
      const host = openHost({ dataDir });
      host.preferences.set('openNoteId', await host.actions.createNote({ text, folderId: null }));
      host.close();
      return measureKeys(await launchElectron({ dataDir }));
    }
    const bare = async () => measureKeys(await launchBareEditor(page, scratch('bare'), text));
    const result = await alternate(RUNS, ours, bare);
    rows.push(
      {
        name: `Keystroke to layout, ${count} paragraphs`,
        unit: 'ms',
        ...result('latency'),
        maxRatio: 1.5,
      },
      {
        name: `All page work per key, ${count} paragraphs`,
        unit: 'ms',
        ...result('work'),
        maxRatio: 1.5,
      },
    );
  }
  return rows;
}
