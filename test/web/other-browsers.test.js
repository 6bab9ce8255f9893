// These browsers call home as they start, so `npm test` runs them where there is only loopback.
import { networkInterfaces } from 'node:os';
import { beforeEach, expect, test } from 'vitest';
import { attach, createPng } from '../support/attachments.js';
import { startSite, webLinkTo } from '../support/browser.js';
import { eventually, startDevice } from '../support/devices.js';
import { launchFirefox, launchWebKit } from '../support/webdriver.js';

const END = '\uE010';

beforeEach(({ skip }) => {
  const hasOnlyLoopback = Object.values(networkInterfaces())
    .flat()
    .every(({ internal }) => internal);
  skip(!hasOnlyLoopback, 'this user may not make network namespaces');
});

async function joinAndWrite(browser) {
  const relay = await startSite();
  const desk = await startDevice(relay);
  const id = await desk.add('Plan\nstart');
  await attach(desk, id, createPng(120, 40), 'map.png');
  await desk.actions.syncNow({});
  await browser.goto(await webLinkTo(desk, await desk.actions.inviteDevice({})));
  await browser.sees('The other device has 1 note');
  await browser.click('[role=dialog] button', 'Join');
  await browser.sees('Up to date');
  const pictureWidth = () =>
    browser.evaluate(() => document.querySelector('.attachment img')?.naturalWidth ?? 0);
  await expect.poll(pictureWidth).toBe(120);

  await browser.click('.ProseMirror p', 'start');
  await browser.type(`${END} from here`);
  await eventually(() => desk.read(id)).toContain('start from here');
  await desk.actions.appendToNote({ id, text: 'from the desk' });
  await browser.sees('from the desk');
  return relay;
}

test('Firefox joins, writes, and starts again from its own storage with no relay', async () => {
  const firefox = await launchFirefox();
  const relay = await joinAndWrite(firefox);
  await expect
    .poll(() => firefox.evaluate(() => navigator.serviceWorker.controller !== null))
    .toBe(true);
  await relay.close();
  await firefox.goto('about:blank');
  await firefox.goto(relay.site);
  await firefox.sees('start from here');
  await firefox.sees('Offline');
  await firefox.screenshot('test-results/firefox.png');
});

test('WebKitGTK has no lasting storage, says so, and joins and writes in memory', async () => {
  const webkit = await launchWebKit();
  await joinAndWrite(webkit);
  await webkit.sees('Nothing is kept in this browser.');
  await webkit.screenshot('test-results/webkit.png');
});
