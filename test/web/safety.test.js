// What a page, an attachment and a link can reach.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { request, see } from '../support/app.js';
import { attach } from '../support/attachments.js';
import {
  addMarkdown,
  CLIENT_DIR,
  launchBrowser,
  startPair,
  startSite,
  webLinkTo,
} from '../support/browser.js';
import { eventually, shareFolder, sortedTitles, startDevice } from '../support/devices.js';
import { listen } from '../support/network.js';
import { fileUrl } from '../../shared/richtext/addresses.js';
import { foundIn, readPlainBytes } from '../security/support.js';

const SCRIPT = '<script>localStorage.setItem("ran", location.href)</script>';
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40">${SCRIPT}</svg>`;

test('the page runs no injected script, and fetches from no other origin', async () => {
  let visits = 0;
  const other = `http://127.0.0.1:${await listen(createServer(() => (visits += 1)))}`;
  const { phone } = await startPair(
    (desk) => addMarkdown(desk, `Remote\n\n![tracker](${other}/a.png)`),
    {
      browser: { allowedErrors: /Content Security Policy/ },
    },
  );
  await phone.note('Remote').tap();
  await see(phone.editor).toContainText('tracker');

  const outcome = await phone.page.evaluate(async (origin) => {
    const tryElement = (tag, properties) =>
      new Promise((resolve) => {
        const events = { onload: () => resolve('loaded'), onerror: () => resolve('refused') };
        document.body.append(Object.assign(document.createElement(tag), properties, events));
      });
    document.body.append(
      Object.assign(document.createElement('script'), { text: 'window.ran = true' }),
    );
    return [
      window.ran ? 'ran' : 'refused',
      await tryElement('script', { src: `${origin}/a.js` }),
      await tryElement('img', { src: `${origin}/b.png` }),
      await fetch(origin, { mode: 'no-cors' }).catch(() => 'refused'),
    ];
  }, other);
  expect(outcome).toEqual(Array(4).fill('refused'));
  expect(visits).toBe(0);
});

test('no attachment can run as a page of the client’s origin', async () => {
  async function fill(desk) {
    const id = await desk.add('Traps');
    for (const [name, text] of [
      ['drawing.svg', SVG],
      ['disguised.png', `${SVG} `],
    ]) {
      const { hash } = await desk.attachments.add(name, [Buffer.from(text)]);
      await desk.actions.appendToNote({
        id,
        text: `![](${fileUrl({ hash, name })})`,
        format: 'markdown',
      });
    }
    await attach(desk, id, Buffer.from(`<!doctype html>${SCRIPT}`), 'page.html');
  }
  const { phone } = await startPair(fill, { browser: { bypassCSP: true } });
  await phone.page.evaluate(() => {
    const create = URL.createObjectURL;
    window.addresses = [];
    URL.createObjectURL = (blob) => window.addresses[window.addresses.push(create(blob)) - 1];
    URL.revokeObjectURL = () => {};
  });
  await phone.note('Traps').tap();
  const drawing = phone.editor.getByRole('img', { name: 'drawing.svg' });
  await see(drawing).toHaveJSProperty('naturalWidth', 40);
  expect(await drawing.getAttribute('src')).toMatch(/^data:/);

  await see(phone.editor.locator('.file-chip.is-missing')).toHaveCount(0);
  await phone.tap('Actions for page.html');
  const [download] = await Promise.all([
    phone.page.waitForEvent('download'),
    phone.menuItem('Download').tap(),
  ]);
  expect(download.suggestedFilename()).toBe('page.html');
  expect(readFileSync(await download.path(), 'utf8')).toContain(SCRIPT);

  // Even with the policy off, no address that the page has made runs a script when it is opened.
  const addresses = await phone.page.evaluate(() => window.addresses);
  expect(addresses.length).toBeGreaterThanOrEqual(2);
  for (const address of addresses) {
    const { page } = await phone.newTab();
    await page
      .goto(address)
      .catch((error) => expect(error.message).toContain('Download is starting'));
  }
  expect(await phone.page.evaluate(() => localStorage.getItem('ran'))).toBeNull();
});

test('a share’s link gives only that share, also in a browser that holds other notes', async () => {
  const { phone, desk, relay } = await startPair((host) => host.add('Diary\nquetzalcoatl'));
  const stranger = await startDevice(relay);
  await stranger.add('Private');
  const folderId = await stranger.addFolder('Trip');
  const routeId = await stranger.add('Route\nnorth', folderId);
  const { link } = await shareFolder(stranger, folderId);
  const viewed = await stranger.actions.shareNote({
    id: await stranger.add('Rules\nnone'),
    isViewOnly: true,
  });
  await stranger.actions.syncNow({});

  await phone.join(await webLinkTo(stranger, link));
  await phone.note('Route').tap();
  await phone.tapAtEndOf('north');
  await phone.type(' then west');
  await eventually(() => stranger.read(routeId)).toBe('Route\nnorth then west');
  await phone.join(await webLinkTo(stranger, viewed.link));
  await see(phone.text('Shared with you for viewing only.')).toBeVisible();
  await see(phone.editor).toHaveAttribute('contenteditable', 'false');
  await see(phone.page.getByRole('toolbar')).toHaveCount(0);

  await request(phone, 'syncNow');
  await eventually(() => sortedTitles(desk)).toEqual(['Diary', 'Route', 'Rules']);
  expect(await sortedTitles(stranger)).toEqual(['Private', 'Route', 'Rules']);
  expect(foundIn(await readPlainBytes(relay, link), ['Route', 'Diary', 'quetzalcoatl'])).toEqual([
    'Route',
  ]);
});

test('the same files work from a static host, under any path', async () => {
  const types = {
    '.js': 'text/javascript',
    '.css': 'text/css',
    '.wasm': 'application/wasm',
    '': 'text/html',
  };
  const host = createServer(({ url }, response) => {
    const name = url.replace('/apps/notes/', '');
    response.setHeader('content-type', types[extname(name)] ?? 'application/octet-stream');
    response.end(readFileSync(joinPath(CLIENT_DIR, name || 'index.html')));
  });
  const site = `http://127.0.0.1:${await listen(host)}/apps/notes/`;
  const relay = await startSite({ clientDir: undefined });
  const desk = await startDevice(relay);
  await desk.add('Plan');
  await desk.actions.syncNow({});

  const phone = await launchBrowser();
  await phone.page.goto(`${site}#${encodeURIComponent(await desk.actions.inviteDevice({}))}`);
  await see(phone.button('Continue')).toBeVisible();
  await request(phone, 'retrySaving');
  expect(phone.requested.filter((url) => !url.startsWith(site))).toEqual([]);
  await phone.tap('Continue');
  await phone.tap('Join');
  await see(phone.titles).toHaveText(['Plan']);
  const policy = phone.page.locator('meta[http-equiv=Content-Security-Policy]');
  await see(policy).toHaveAttribute('content', /^default-src 'none'/);
});
