// The browser client in the system's Chromium, as a phone unless told otherwise.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { expect, onTestFinished } from 'vitest';
import { root } from '../../scripts/setup/process.js';
import { drivePage, see } from './app.js';
import { chromiumOptions, PHONE } from './chromium.js';
import { startDevice } from './devices.js';
import { startTestRelay } from './relay.js';
import { tempDir } from './temp.js';

export const CLIENT_DIR = join(root, 'out', 'web');

/** A relay that serves the client, at `site`. */
export async function startSite(options) {
  const relay = await startTestRelay({ clientDir: CLIENT_DIR, ...options });
  return { ...relay, site: `http://127.0.0.1:${relay.port}/` };
}

async function driveTab(context, page) {
  const session = await context.newCDPSession(page);
  const touch = (type, ...touchPoints) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints });

  async function centreOf(locator) {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  }

  const tab = {
    ...drivePage(page),
    session,
    dialog: page.getByRole('dialog'),
    text: (text) => page.getByText(text).filter({ visible: true }),
    tap: (name) => tab.button(name).tap(),
    /** The system's Back. */
    back: () => page.evaluate(() => history.back()),
    async swipe(locator, distance) {
      const { x, y } = await centreOf(locator);
      await touch('touchStart', { x, y });
      for (let step = 1; step <= 6; step += 1) {
        await touch('touchMove', { x: x + (distance * step) / 6, y });
      }
      // A finger that lifts while moving starts a fling, and Chromium takes the next tap to stop it.
      await page.waitForTimeout(100);
      await touch('touchEnd');
    },
    async longPress(locator) {
      await touch('touchStart', await centreOf(locator));
      await see(page.getByRole('menu')).toBeVisible();
      await touch('touchEnd');
    },
    /** Shows a word that is not finished yet, as a virtual keyboard does. */
    compose: (text) =>
      session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      }),
    commit: (text) => session.send('Input.insertText', { text }),
    /** Puts the caret at the end of the line that has this text. */
    async tapAtEndOf(text) {
      await tab.editor.getByText(text).tap();
      await tab.press('End');
    },
    async choose(menu, ...items) {
      await tab.tap(menu);
      for (const item of items) await tab.menuItem(item).first().tap();
    },
    async join(webLink) {
      await page.goto(webLink);
      await tab.tap('Join');
      await see(tab.dialog).toHaveCount(0);
    },
  };
  return tab;
}

/** Playwright starts a browser as this process's child, and as the leader of a process group. */
function processGroupOf(profile) {
  const lines = execFileSync('ps', ['-eo', 'pid=,ppid=,args='], { encoding: 'utf8' }).split('\n');
  const own = lines.map((line) => line.trim().split(/\s+/));
  const [pid] = own.find(
    ([, parent, ...args]) => Number(parent) === process.pid && args.join(' ').includes(profile),
  );
  return -Number(pid);
}

/** An error in any page fails the test. */
export async function launchBrowser({
  profile = tempDir(),
  allowedErrors,
  args = [],
  ...options
} = {}) {
  const context = await chromium.launchPersistentContext(profile, {
    ...chromiumOptions(args),
    ...PHONE,
    ...options,
  });
  const errors = [];
  const requested = [];
  context.setDefaultTimeout(10_000);
  context.on('weberror', (error) => errors.push(error.error().stack));
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('request', (request) => requested.push(request.url()));
  context
    .pages()[0]
    .on('websocket', (socket) => requested.push(socket.url().replace(/^ws/, 'http')));

  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') {
      mkdirSync('test-results', { recursive: true });
      const path = `test-results/${task.name.replace(/\W+/g, '-')}.png`;
      await context
        .pages()
        .at(-1)
        ?.screenshot({ path, timeout: 2000 })
        .catch(() => {});
    }
    await context.close();
    expect(errors.filter((error) => !allowedErrors?.test(error))).toEqual([]);
  });

  return {
    ...(await driveTab(context, context.pages()[0])),
    context,
    profile,
    requested,
    newTab: async () => driveTab(context, await context.newPage()),
    async kill() {
      const closed = context.waitForEvent('close');
      process.kill(processGroupOf(profile), 'SIGKILL');
      await closed;
    },
  };
}

export const webLinkTo = (host, link) => host.actions.getWebLink({ link });

/** A computer with notes that `fill` has added, and a phone that has joined it. */
export async function startPair(fill = async () => {}, options = {}) {
  const relay = await startSite(options.relay);
  const desk = await startDevice(relay);
  const filled = await fill(desk);
  await desk.actions.syncNow({});
  const phone = await launchBrowser(options.browser);
  const webLink = await webLinkTo(desk, await desk.actions.inviteDevice({}));
  await phone.join(webLink);
  await dismissStorageWarning(phone);
  return { relay, desk, phone, webLink, filled };
}

export const addMarkdown = (host, text, folderId = null) =>
  host.actions.createNote({ text, folderId, format: 'markdown' });

export const whenInstalled = ({ page }) =>
  page.waitForFunction(() => navigator.serviceWorker.controller);

/** Says that the browser may clear the notes, which Chromium does for a site that is new to it. */
export async function dismissStorageWarning(tab) {
  await see(tab.page.getByRole('alert')).toContainText('may clear your notes');
  await tab.tap('OK');
}
