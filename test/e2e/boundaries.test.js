import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { launch, see } from '../support/app.js';

test('the page has no Node, runs no injected script, and reaches no network', async () => {
  const requests = [];
  const server = createServer((request, response) =>
    response.end(String(requests.push(request.url))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;

  const app = await launch({ allowedErrors: /Content Security Policy|Fetch API cannot load/ });
  const home = app.page.url();
  const outcome = await app.page.evaluate(async (address) => {
    document.head.append(
      Object.assign(document.createElement('script'), { text: 'window.injected = true' }),
    );
    const image = await new Promise((resolve) =>
      Object.assign(new Image(), {
        onload: resolve,
        onerror: () => resolve('blocked'),
        src: address,
      }),
    );
    const fetched = await fetch(address).catch(() => 'blocked');
    const opened = window.open(address);
    location.href = address;
    return [
      typeof require,
      typeof process,
      window.injected,
      image,
      fetched,
      opened,
      Object.keys(window.russet),
    ];
  }, url);
  expect(outcome).toEqual([
    'undefined',
    'undefined',
    undefined,
    'blocked',
    'blocked',
    null,
    ['request', 'importDropped', 'onEvent'],
  ]);

  const host = await app.electron.evaluate(async ({ BrowserWindow }, address) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const { sandbox, contextIsolation } = webContents.getLastWebPreferences();
    const fetched = await webContents.session.fetch(address).catch(({ message }) => message);
    return [sandbox, contextIsolation, fetched, webContents.getURL()];
  }, url);
  expect(host).toEqual([true, true, 'net::ERR_BLOCKED_BY_CLIENT', home]);

  // The page's scheme serves the page's own folder, and not the host's code beside it.
  const paths = [
    'index.html',
    ...['../', '%2e%2e/', '..%2f', '..\\'].map((up) => `${up}main/main.cjs`),
  ];
  const served = await app.electron.evaluate(
    ({ net }, addresses) =>
      Promise.all(
        addresses.map((each) =>
          net.fetch(each).then(
            ({ ok }) => ok,
            () => false,
          ),
        ),
      ),
    paths.map((path) => home.replace('index.html', path)),
  );
  expect(served).toEqual([true, false, false, false, false]);
  expect(requests).toEqual([]);
});

test('the host checks each message’s shape and sender', async () => {
  const app = await launch();
  const errorOf = async (name, input) =>
    (await app.page.evaluate((args) => window.russet.request(...args), [name, input])).error;
  expect(await errorOf('constructor', {})).toBe('There is no request named constructor.');
  expect(await errorOf('trashNotes', { ids: 'all' })).toMatch(
    /^Invalid input for trashNotes: ids must be an array/,
  );
  expect(await errorOf('updateReplica', { replica: 1, update: [1] })).toMatch(
    /^Invalid input for updateReplica: update/,
  );
  expect(await errorOf('setPreference', { key: 'sort', value: 'size' })).toMatch(
    /^Invalid value for sort/,
  );
  expect(await errorOf('openLink', { url: 'file:///' })).toBe(
    'Russet opens only web and email links.',
  );

  const reply = await app.electron.evaluate(async ({ app: electronApp, BrowserWindow }) => {
    const stranger = new BrowserWindow({
      show: false,
      webPreferences: { preload: `${electronApp.getAppPath()}/out/preload/preload.cjs` },
    });
    await stranger.loadURL('data:text/html,');
    return stranger.webContents.executeJavaScript('window.russet.request("countNotes", {})');
  });
  expect(reply).toEqual({ error: 'This page may not talk to Russet.' });
  await see(app.titles).toHaveText(['Welcome to Russet']);
});
