// A browser keeps every word: offline, killed, in two tabs, through an update, and in memory.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { request, see } from '../support/app.js';
import {
  CLIENT_DIR,
  launchBrowser,
  startPair,
  startSite,
  whenInstalled,
} from '../support/browser.js';
import { eventually, startDevice } from '../support/devices.js';
import { filesHolding } from '../support/locks.js';
import { tempDir } from '../support/temp.js';

const OFFLINE_ERRORS = /WebSocket connection|ERR_CONNECTION_REFUSED/;
const addPlan = (desk) => desk.add('Plan\nstart');

async function typeInPlan(tab, text) {
  await tab.note('Plan').tap();
  await tab.tapAtEndOf('start');
  await tab.type(text);
}

async function askToForget(tab) {
  await tab.tap('Show Sidebar');
  await tab.tap('Settings');
  await tab.page.getByRole('tab', { name: 'This Browser' }).tap();
  await tab.tap('Forget This Browser…');
  return tab.page.getByRole('alertdialog');
}

test('killed while typing with no network, it starts offline with every key, and syncs on return', async () => {
  const browser = { allowedErrors: OFFLINE_ERRORS };
  const { phone, desk, relay, filled: id } = await startPair(addPlan, { browser });
  await whenInstalled(phone);
  await relay.close();
  await typeInPlan(phone, ' saved key by key');
  // The host has had every key once it answers what was asked after them.
  await request(phone, 'retrySaving');
  const typing = phone.type(' and typed on and on and on'.repeat(20)).catch(() => {});
  await see(phone.editor).toContainText('typed on');
  await phone.kill();
  await typing;

  const again = await launchBrowser({ ...browser, profile: phone.profile });
  await again.page.goto(relay.site);
  await again.note('Plan').tap();
  await see(again.editor).toContainText('start saved key by key');
  const kept = await request(again, 'readNote', { id });
  expect(`Plan\nstart saved key by key${' and typed on and on and on'.repeat(20)}`).toContain(
    kept.trim(),
  );

  await relay.restart();
  await again.page.evaluate(() => dispatchEvent(new Event('online')));
  await desk.actions.syncNow({});
  await eventually(() => desk.read(id)).toContain('start saved key by key');
});

test('a start shows the last list at once, and a tap on it opens the note once that can be done', async () => {
  const { phone } = await startPair((desk) => desk.add('Plan <img src=x>\nstart'), {
    browser: { serviceWorkers: 'block' },
  });
  const storage = join(phone.profile, 'Default', 'File System');
  await expect.poll(() => filesHolding(storage, 'Plan &lt;img')).toHaveLength(1);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await phone.context.route('**/assets/tab-*', (route) => released.then(() => route.continue()));

  await phone.page.reload({ waitUntil: 'commit' });
  const row = phone.page.locator('.first-screen [role=option]');
  await see(row).toContainText('Plan <img src=x>');
  const { x, y } = await row.boundingBox();
  await phone.page.touchscreen.tap(x + 20, y + 20);
  release();
  await see(phone.editor).toContainText('start');
  await see(row).toHaveCount(0);
});

test('a second tab takes over with all that the first had, and the first can take it back', async () => {
  const { phone, relay } = await startPair(addPlan);
  await typeInPlan(phone, ' first ');
  await phone.compose('unfinished');
  const second = await phone.newTab();
  await second.page.goto(relay.site);
  await see(phone.text('Russet is open in another tab')).toBeVisible();
  await second.note('Plan').tap();
  await second.tapAtEndOf('start first unfinished');
  await second.type(' second');

  await phone.page.bringToFront();
  await phone.tap('Use Russet Here');
  await see(phone.note('Plan')).toContainText('start first unfinished second');
  await see(second.text('Russet is open in another tab')).toBeVisible();
});

test('a file that is being added holds up a handover, and is there after it', async () => {
  const { phone, relay } = await startPair(addPlan);
  await typeInPlan(phone, ' with a file');
  const piece = (isLast) =>
    phone.page.evaluate((last) => {
      const input = { upload: 'one', name: 'big.bin', bytes: new Uint8Array(10), isLast: last };
      return window.russet.request('uploadFile', input);
    }, isLast);
  await piece(false);
  const second = await phone.newTab();
  await second.page.goto(relay.site);
  await see(second.text('Waiting for that tab')).toBeVisible();
  const { value: hash } = await piece(true);
  await see(second.note('Plan')).toContainText('with a file');
  expect(await request(second, 'describeFile', { hash })).toBe(20);
});

test('a new version takes over when asked, with the edits that were not sent', async () => {
  const clientDir = tempDir();
  cpSync(CLIENT_DIR, clientDir, { recursive: true });
  const browser = { allowedErrors: OFFLINE_ERRORS };
  const {
    phone,
    desk,
    relay,
    filled: id,
  } = await startPair(addPlan, { relay: { clientDir }, browser });
  await whenInstalled(phone);
  const rewrite = (name, from, to) => {
    const path = join(clientDir, name);
    writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
  };
  rewrite('index.html', '<title>Russet', '<title>Russet 2');
  rewrite('service-worker.js', /"id":"\w+"/, '"id":"next"');
  const updated = await relay.restart();

  await phone.page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
  await see(phone.button('Update')).toBeVisible();
  await updated.close();
  await typeInPlan(phone, ' before the update');
  await phone.tap('Update');
  await see(phone.page).toHaveTitle('Russet 2');
  await see(phone.note('Plan')).toContainText('start before the update');
  await expect
    .poll(() => phone.page.evaluate(() => caches.keys()))
    .toEqual([expect.stringMatching(/next$/)]);

  await updated.restart();
  await phone.page.evaluate(() => dispatchEvent(new Event('online')));
  await desk.actions.syncNow({});
  await eventually(() => desk.read(id)).toBe('Plan\nstart before the update');
});

test('forgetting a browser warns of what is unsent, and then leaves nothing', async () => {
  const { phone, relay } = await startPair(addPlan, { browser: { allowedErrors: OFFLINE_ERRORS } });
  await whenInstalled(phone);
  await expect
    .poll(() => phone.page.evaluate(() => window.russet.browser.status().hasUnsent))
    .toBe(false);
  await see(await askToForget(phone)).toContainText('Everything here is on a relay too.');
  await phone.tap('Cancel');
  await phone.tap('Hide Sidebar');

  await relay.close();
  await typeInPlan(phone, ' unsent');
  await phone.tap('Back to Notes');
  await see(await askToForget(phone)).toContainText('has not reached a relay');
  await phone.tap('Forget Anyway');
  await see(phone.text('This browser has forgotten your notes')).toBeVisible();
  const left = await phone.page.evaluate(async () => ({
    files: await Array.fromAsync((await navigator.storage.getDirectory()).keys()),
    caches: await caches.keys(),
    workers: await navigator.serviceWorker.getRegistrations(),
    databases: await indexedDB.databases(),
    items: [...Object.keys(localStorage), ...Object.keys(sessionStorage)],
  }));
  expect(Object.values(left).flat()).toEqual([]);
});

test('an empty browser explains itself, and takes a recovery key', async () => {
  const relay = await startSite();
  const desk = await startDevice(relay);
  await addPlan(desk);
  await desk.actions.syncNow({});
  const key = await desk.actions.getRecoveryKey({});
  desk.close();

  const phone = await launchBrowser();
  await phone.session.send('Browser.grantPermissions', { permissions: ['durableStorage'] });
  await phone.page.goto(relay.site);
  await see(phone.dialog).toContainText('Welcome to Russet');
  await phone.page.screenshot({ path: 'test-results/phone-welcome.png' });
  await phone.page.getByLabel('Link or recovery key').fill(key.toLowerCase());
  await phone.tap('Continue');
  await phone.tap('Join');
  await see(phone.titles).toHaveText(['Plan']);
  await expect
    .poll(() => phone.page.evaluate(() => window.russet.browser.status().storage))
    .toBe('persistent');
  await see(phone.page.getByRole('alert')).toHaveCount(0);
});

test('on plain http it runs in memory, says so, and asks before closing with something unsent', async () => {
  const relay = await startSite();
  const desk = await startDevice(relay);
  const id = await addPlan(desk);
  await desk.actions.syncNow({});
  const site = `http://desk.russet.test:${relay.port}/`;
  const phone = await launchBrowser({
    allowedErrors: /WebSocket connection|Cross-Origin-Opener-Policy/,
  });
  await phone.page.goto(`${site}#${await desk.actions.inviteDevice({})}`);
  await see(phone.page.getByRole('alert')).toContainText('Nothing is kept in this browser.');
  // The link's relay is not this page's server, so nothing connects to it unasked.
  await phone.tap('Continue');
  await phone.tap('Join');
  await typeInPlan(phone, ' in memory');
  await eventually(() => desk.read(id)).toBe('Plan\nstart in memory');

  // With all sent, a reload asks nothing, and offers the link again.
  const questions = [];
  phone.page.on('dialog', (dialog) => {
    questions.push(dialog.type());
    void dialog.dismiss();
  });
  await expect
    .poll(() => phone.page.evaluate(() => window.russet.browser.status().hasUnsent))
    .toBe(false);
  await phone.page.reload();
  await phone.tap('Continue');
  await phone.tap('Join');
  await see(phone.note('Plan')).toContainText('in memory');
  expect(questions).toEqual([]);

  await relay.close();
  await typeInPlan(phone, ' unsent');
  await phone.page.close({ runBeforeUnload: true });
  await expect.poll(() => questions).toEqual(['beforeunload']);
  await see(phone.editor).toContainText('in memory unsent');
});
