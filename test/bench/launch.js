import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { electronCommand } from '../support/electron.js';
import { alternate, BLANK_APP, memoryOf } from './measure.js';

const RUNS = 5;
const REST_MS = { launch: 2500, memory: 15_000 };

/** In the page: when it first painted, and when it painted text inside `selector`. */
async function paintTimes(selector) {
  const shown = await new Promise((resolve, reject) => {
    new PerformanceObserver((list) => {
      const entry = list.getEntries().find(({ element }) => element?.closest(selector));
      if (entry) resolve(entry);
    }).observe({ type: 'largest-contentful-paint', buffered: true });
    setTimeout(() => reject(new Error(`No paint of ${selector} was recorded.`)), 20_000);
  });
  const [first] = performance.getEntriesByName('first-contentful-paint');
  return [first, shown].map(({ startTime }) => performance.timeOrigin + startTime);
}

const syncState = async () =>
  (await window.russet?.request('getSyncOverview', {}))?.value.status.state;

/** Nothing is attached to the app until it has started, rested and been weighed. */
async function measureLaunch(appPath, dataDir, shown, restMs) {
  const { executablePath, args } = electronCommand(appPath);
  const startedAt = performance.timeOrigin + performance.now();
  const child = spawn(executablePath, [...args, '--remote-debugging-port=0'], {
    env: { ...process.env, RUSSET_DATA_DIR: dataDir },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  try {
    await sleep(restMs);
    const memory = memoryOf(child.pid);
    while (!/ws:\/\//.test(log) && child.exitCode === null) await sleep(100);
    const browser = await chromium.connectOverCDP(/ws:\/\/\S+/.exec(log)[0]);
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await page.locator(shown).first().waitFor();
    const [list, note] = await page.evaluate(paintTimes, shown);
    const state = await page.evaluate(syncState);
    await browser.close();
    return { list: list - startedAt, note: note - startedAt, memory, state };
  } finally {
    child.kill();
    await exited;
  }
}

export async function launch({ syncedLibrary, scratch, isLarge }) {
  const { dataDir, relay } = await syncedLibrary();
  const ours = (restMs) => measureLaunch(undefined, dataDir, '[contenteditable=true]', restMs);
  const blank = (restMs) => measureLaunch(BLANK_APP, scratch('blank'), 'p', restMs);
  try {
    // These also fill the caches that any launch but the very first finds.
    const [rested, blankRested] = [await ours(REST_MS.memory), await blank(REST_MS.memory)];
    if (rested.state !== 'synced') throw new Error(`At rest, sync was ${rested.state}.`);
    const result = await alternate(
      RUNS,
      () => ours(REST_MS.launch),
      () => blank(REST_MS.launch),
    );
    return [
      { name: 'Launch until the list shows', unit: 'ms', ...result('list') },
      {
        name: 'Launch until the last note can be typed in',
        unit: 'ms',
        ...result('note'),
        maxRatio: isLarge ? 1.5 : 1.3,
      },
      {
        name: 'Memory at rest, with sync on (PSS)',
        unit: 'MB',
        ours: rested.memory,
        baseline: blankRested.memory,
        maxRatio: isLarge ? 3 : 1.6,
      },
    ];
  } finally {
    await relay.stop();
  }
}
