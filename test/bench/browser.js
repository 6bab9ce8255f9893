// The browser client in Chromium at a phone's size, with the CPU slowed.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { chromiumOptions, PHONE } from '../support/chromium.js';
import { buildBareEditor } from './bare.js';
import { createCorpus } from './corpus.js';
import { alternate } from './measure.js';
import { russet } from './seeds.js';

const SLOWDOWN = 4;
const RUNS = Number(process.env.RUSSET_BENCH_RUNS ?? 5);
/** More than a screen shows, as notes of the same time may be listed in any order. */
const NEWEST = 40;
const KEYS = 'the quick brown fox jumps over the lazy dog ';
const KEY_INTERVAL_MS = 80;

const BLANK_SITE = {
  '/': `<!doctype html><meta name="viewport" content="width=device-width"><script type="module" src="page.js"></script>`,
  '/page.js': `document.body.innerHTML = '<p role="option">Blank</p>'; navigator.serviceWorker.register('worker.js');`,
  '/worker.js': `oninstall = (event) => event.waitUntil(caches.open('all').then((cache) => cache.addAll(['./', 'page.js'])));
    onfetch = (event) => event.respondWith(caches.match(event.request).then((kept) => kept ?? fetch(event.request)));`,
};

/** Serves a blank installed page at `/`, and the bare editor under `/bare/`. */
async function serveBaselines(bareFolder) {
  const server = createServer(({ url }, response) => {
    const type = { '.js': 'text/javascript', '.css': 'text/css' }[extname(url)] ?? 'text/html';
    const isBare = url.startsWith('/bare/');
    const body = isBare
      ? readFileSync(join(bareFolder, url.slice('/bare/'.length)))
      : BLANK_SITE[url];
    response.writeHead(body ? 200 : 404, { 'content-type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}

async function openSlowTab(context) {
  const page = await context.newPage();
  const session = await context.newCDPSession(page);
  await session.send('Emulation.setCPUThrottlingRate', { rate: SLOWDOWN });
  return { page, session };
}

/** Runs in the page, before its scripts: the times at which a row is drawn, and one that takes a tap. */
function watchForList() {
  const whenDrawn = (selector) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!document.querySelector(selector)) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      });
      observer.observe(document, { childList: true, subtree: true });
    });
  window.times = Promise.all(['[role=option]', '[role=option]:not([inert] *)'].map(whenDrawn));
}

async function timeWarmStart(context, url) {
  const { page } = await openSlowTab(context);
  await page.addInitScript(watchForList);
  await page.goto(url);
  const [shown, live] = await page.evaluate(() => window.times);
  await sleep(2000);
  await page.close();
  return { shown, live };
}

/** Runs in the page: from the tap on Join until the list shows the newest notes, and the first is open. */
async function timeJoining(titles) {
  const until = async (isDone) => {
    while (!isDone()) await new Promise((resolve) => setTimeout(resolve, 50));
  };
  const all = (selector) => [...document.querySelectorAll(selector)];
  const startedAt = performance.now();
  all('button')
    .find((button) => button.textContent.trim() === 'Join')
    .click();
  const shown = () => all('[data-title]').map((title) => title.textContent.trim());
  await until(() => shown().length > 0 && shown().every((title) => titles.includes(title)));
  all('[role=option]')[0].click();
  await until(() => document.querySelector('.ProseMirror')?.childElementCount > 1);
  const newest = performance.now() - startedAt;
  history.back();
  await until(() => document.querySelector('[data-sync-state=synced]'));
  return { newest, all: performance.now() - startedAt };
}

async function measureJoining(context, webLink, titles) {
  const { page } = await openSlowTab(context);
  const startedAt = performance.now();
  await page.goto(webLink);
  await page.getByRole('button', { name: 'Join', exact: true }).waitFor({ timeout: 0 });
  const preview = performance.now() - startedAt;
  const times = await page.evaluate(timeJoining, titles);
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.close();
  return { preview, ...times };
}

/** The page's CPU time for each key that is typed in the middle of the note. */
async function measureKeys({ page, session }) {
  const paragraph = page.locator('.ProseMirror > p').nth(50);
  await paragraph.tap();
  await page.keyboard.type(KEYS, { delay: KEY_INTERVAL_MS });
  await session.send('Performance.enable');
  const taskTime = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value * 1000;
  const before = await taskTime();
  await page.keyboard.type(KEYS, { delay: KEY_INTERVAL_MS });
  const work = ((await taskTime()) - before) / KEYS.length;
  if (!(await page.locator('.ProseMirror').textContent()).includes(KEYS + KEYS))
    throw new Error('The keys did not all arrive.');
  await page.close();
  return { work };
}

async function typeInRusset(context, site, text) {
  const tab = await openSlowTab(context);
  await tab.page.goto(site);
  await tab.page.getByRole('option').first().waitFor();
  await tab.page.evaluate((each) => window.russet.request('createNote', { text: each }), text);
  await tab.page
    .getByRole('option', { name: text.split('\n')[0] })
    .first()
    .tap();
  await tab.page.locator('[data-sync-state=synced]').waitFor({ state: 'attached' });
  await sleep(2000);
  return measureKeys(tab);
}

async function typeInBare(context, url, text) {
  const tab = await openSlowTab(context);
  await tab.page.goto(url);
  await tab.page.evaluate((each) => window.openText(each), text);
  return measureKeys(tab);
}

/** In kB: all that a new browser has downloaded once the first screen shows. */
async function weighFirstScreen(context, site) {
  const page = await context.newPage();
  let bytes = 0;
  page.on('response', (response) => {
    bytes += Number(response.headers()['content-length'] ?? 0);
  });
  await page.goto(site);
  await page.getByRole('dialog').waitFor();
  await page.evaluate(() => document.fonts.ready);
  await page.close();
  return bytes / 1000;
}

export async function browser({ syncedLibrary, scratch }) {
  const { dataDir, relay } = await syncedLibrary();
  const baselines = await serveBaselines(dirname(await buildBareEditor(scratch)));
  const context = await chromium.launchPersistentContext(scratch('profile'), {
    ...chromiumOptions(),
    ...PHONE,
  });
  try {
    const webLink = russet(dataDir, 'invite', '--web').stdout.trim();
    const [site] = webLink.split('#');
    const listed = JSON.parse(russet(dataDir, 'ls', '--json').stdout);
    const weight = await weighFirstScreen(context, site);
    const joining = await measureJoining(
      context,
      webLink,
      listed.slice(0, NEWEST).map(({ title }) => title),
    );
    await timeWarmStart(context, baselines.url);
    await timeWarmStart(context, site);
    const start = await alternate(
      RUNS,
      () => timeWarmStart(context, site),
      () => timeWarmStart(context, baselines.url),
    );
    const text = createCorpus(100).paragraphs(100);
    const keys = await alternate(
      3,
      () => typeInRusset(context, site, text),
      () => typeInBare(context, `${baselines.url}bare/index.html`, text),
    );
    return [
      { name: 'Browser: first screen, compressed', unit: 'kB', ours: weight, max: 1200 },
      { name: 'Browser: from a link to its preview', unit: 'ms', ours: joining.preview },
      {
        name: 'Browser: from Join to the newest notes',
        unit: 'ms',
        ours: joining.newest,
        max: 5000,
      },
      { name: 'Browser: from Join to all searchable', unit: 'ms', ours: joining.all },
      { name: 'Browser: warm start to the list', unit: 'ms', ...start('shown'), maxRatio: 3 },
      { name: 'Browser: warm start to the live list', unit: 'ms', ...start('live') },
      { name: 'Browser: page work per key', unit: 'ms', ...keys('work'), maxRatio: 1.5 },
    ];
  } finally {
    await context.close();
    baselines.close();
    await relay.stop();
  }
}
