import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { toChromiumDictionary } from '../../scripts/build/spelling-dictionary.js';
import { launch, MOD, see } from '../support/app.js';
import { checkThemes } from '../support/themes.js';

const GERMAN = toChromiumDictionary({
  aff: Buffer.from('SET UTF-8\n'),
  dic: Buffer.from('3\nApfelbaum\nKirsche\nZwetschge\n'),
});

/** Stands in for the dictionaries' server. A request waits until the test answers it. */
async function startServer() {
  const requests = [];
  const server = createServer(({ url }, response) => requests.push({ url, response }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, url: `http://127.0.0.1:${server.address().port}/dictionaries` };
}

/** Right-clicks a line of the note near its start, and returns the word that the menu would mend. */
async function misspelledWordIn(app, line) {
  await app.electron.evaluate(({ BrowserWindow, Menu }) => {
    Menu.prototype.popup = () => {};
    const { webContents } = BrowserWindow.getAllWindows()[0];
    globalThis.misspelled = new Promise((resolve) =>
      webContents.once('context-menu', (_event, { misspelledWord }) => resolve(misspelledWord)),
    );
  });
  await app.editor
    .locator('p, .cm-line', { hasText: line })
    .click({ button: 'right', position: { x: 15, y: 10 } });
  return app.electron.evaluate(() => globalThis.misspelled);
}

async function expectMisspelled(app, words, expected) {
  await app.write(`Words\n${words.join(' \n')} \nrecieve `);
  await expect.poll(() => misspelledWordIn(app, 'recieve')).toBe('recieve');
  const found = [];
  // Upwards, as the card of a link that has been clicked covers the line below.
  for (const word of words.toReversed()) found.unshift(await misspelledWordIn(app, word));
  expect(found.filter(Boolean)).toEqual(expected);
}

// macOS and Windows have spell checkers of their own.
test.runIf(process.platform === 'linux')(
  'spelling is checked in the chosen languages, whose dictionaries come only when asked for',
  async () => {
    const { requests, url } = await startServer();
    let app = await launch({ env: { RUSSET_DICTIONARY_URL: url } });
    const languages = () =>
      app.page.getByRole('list', { name: 'Spelling languages' }).getByRole('listitem');
    const addresses = ['jhon.doex@exampel.org', 'exampel.com/pth', 'https://exampel.org/pth'];
    await expectMisspelled(app, ['Zwetschge', ...addresses], ['Zwetschge']);

    await app.press(`${MOD}+,`);
    await see(languages()).toHaveText(['English (United States)']);
    await app.page.getByLabel('Another language').selectOption('German');
    expect(requests).toEqual([]);
    await app.button('Add').click();
    await see(languages().last()).toHaveText('German Downloading…');
    await expect.poll(() => requests.length).toBe(1);
    expect(requests[0].url).toMatch(/^\/dictionaries\/de-de-[\d-]+\.bdic$/);
    requests[0].response.writeHead(404).end();
    await see(app.page.getByText('Could not download the dictionary for German')).toBeVisible();
    await see(languages().last()).toContainText('Not downloaded');
    await checkThemes(app, 'spelling');

    await app.button('Download German').click();
    await expect.poll(() => requests.length).toBe(2);
    requests[1].response.end(GERMAN);
    await see(languages()).toHaveText(['English (United States)', 'German']);
    await app.press('Escape');
    // What was marked before is checked again.
    await expect.poll(() => misspelledWordIn(app, 'Zwetschge')).toBe('');
    await expectMisspelled(app, ['Zwetschge', 'parcel', 'Zwetschke'], ['Zwetschke']);

    await app.clickMenu('convertToPlainText');
    await see(app.page.locator('.plain-note')).toBeVisible();
    await app.editor.click();
    await app.type(`\n${addresses[0]} \nteh `);
    await expect.poll(() => misspelledWordIn(app, 'teh')).toBe('teh');
    expect(await misspelledWordIn(app, addresses[0])).toBe('');

    app = await app.restart();
    await expectMisspelled(app, ['Kirsche'], []);

    // A dictionary that has gone is not fetched unasked, and English goes on being checked.
    await app.quit();
    rmSync(join(app.dataDir, 'chromium', 'Dictionaries'), { recursive: true });
    app = await launch({ dataDir: app.dataDir, env: { RUSSET_DICTIONARY_URL: url } });
    await expectMisspelled(app, ['Kirsche'], ['Kirsche']);
    await app.press(`${MOD}+,`);
    await see(languages().last()).toContainText('Not downloaded');
    await app.button('Remove German').click();
    await see(languages()).toHaveText(['English (United States)']);
    expect(requests).toHaveLength(2);
  },
);
