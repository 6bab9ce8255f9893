import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { electronCommand } from '../support/electron.js';
import { alternate, BLANK_APP, memoryOf } from './measure.js';

const RUNS = 9;
const REST_MS = 3000;

/** Nothing is attached to the app until it has started, rested and been weighed. */
async function measureLaunch(appPath, dataDir, shown) {
  const { executablePath, args } = electronCommand(appPath);
  const startedAt = performance.timeOrigin + performance.now();
  const child = spawn(executablePath, [...args, '--remote-debugging-port=0'], {
    env: { ...process.env, RUSSET_DATA_DIR: dataDir },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  try {
    await sleep(REST_MS);
    const memory = memoryOf(child.pid);
    const browser = await chromium.connectOverCDP(/ws:\/\/\S+/.exec(log)[0]);
    const [page] = browser.contexts()[0].pages();
    await page.locator(shown).first().waitFor();
    // Russet paints nothing before its list, so its first contentful paint is the list.
    const paintedAt = await page.evaluate(
      () =>
        performance.timeOrigin +
        performance.getEntriesByName('first-contentful-paint')[0].startTime,
    );
    await browser.close();
    return { time: paintedAt - startedAt, memory };
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

export async function launch({ library, scratch }) {
  const [dataDir, blankDir] = [await library(), scratch('blank')];
  const ours = () => measureLaunch(undefined, dataDir, '[role=option]');
  const blank = () => measureLaunch(BLANK_APP, blankDir, 'p');
  await alternate(1, ours, blank);
  const result = await alternate(RUNS, ours, blank);
  return [
    { name: 'Launch until the list shows', unit: 'ms', ...result('time'), maxRatio: 1.5 },
    { name: 'Memory at rest (PSS)', unit: 'MB', ...result('memory'), maxRatio: 1.6 },
  ];
}
