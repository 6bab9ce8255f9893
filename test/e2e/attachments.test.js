import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { copy, readClipboard } from '../support/clipboard.js';
import { attach, createPng } from '../support/attachments.js';
import { startDevice } from '../support/devices.js';
import { drop, writeFiles } from '../support/drop.js';
import { joinNote } from '../support/other-editor.js';
import { startTestRelay, startWire } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import { checkThemes } from '../support/themes.js';

const widthOf = (image) => image.evaluate((each) => each.naturalWidth && each.width);

test('a pasted picture shows, resizes, takes a link, and is the same after a restart', async () => {
  let app = await launch({ dataDir: await seed((host) => host.add('Old')) });
  await app.write('Sunset');
  await copy(app, { png: createPng(400, 220).toString('base64') });
  await app.press(`${MOD}+V`);
  const picture = () => app.editor.getByRole('img');
  await expect.poll(() => widthOf(picture())).toBe(400);
  await app.type('From the pier');
  await see(app.editor.locator('p')).toHaveText(['Sunset', '', 'From the pier']);
  await expect.poll(() => widthOf(app.note('Sunset').locator('img'))).toBe(40);

  await picture().click();
  const grip = await app.editor.locator('.picture-grip').boundingBox();
  await app.page.mouse.move(grip.x + 7, grip.y + 7);
  await app.page.mouse.down();
  await app.page.mouse.move(grip.x + 7 - 100, grip.y);
  await app.page.mouse.up();
  await expect.poll(() => widthOf(picture())).toBe(300);
  await app.press(`${MOD}+Z`);
  await expect.poll(() => widthOf(picture())).toBe(400);

  await picture().click();
  await app.press('Enter');
  await app.menuItem('Size').click();
  await app.menuItem('Medium').click();
  await app.press(`${MOD}+Shift+K`);
  await app.type('example.com/pier\n');
  await see(picture()).toHaveAttribute('title', 'https://example.com/pier');
  await checkThemes(app, 'picture');
  await app.electron.evaluate(({ clipboard }) => clipboard.clear());
  await picture().click({ button: 'right' });
  await app.menuItem('Copy Picture').click();
  await expect.poll(() => readClipboard(app).then(({ width }) => width)).toBe(400);

  // So do Copy and Cut, and in Russet it pastes as it was.
  for (const key of ['c', 'x']) {
    await copy(app, { text: 'other' });
    await picture().click();
    await app.press(`${MOD}+${key}`);
    await expect.poll(() => readClipboard(app).then(({ width }) => width)).toBe(400);
  }
  await see(picture()).toHaveCount(0);
  await app.press(`${MOD}+v`);
  await expect.poll(() => widthOf(picture())).toBe(320);

  app = await app.restart();
  await expect.poll(() => widthOf(picture())).toBe(320);
  await see(picture()).toHaveAttribute('title', 'https://example.com/pier');

  // Version History brings a deleted one back.
  await picture().click();
  await app.press('Backspace');
  await see(picture()).toHaveCount(0);
  await app.clickMenu('history');
  await app.page.getByRole('button', { name: /^Restore/ }).click();
  await expect.poll(() => widthOf(picture())).toBe(320);
});

test('a selected picture stays selected while another types, and can be deleted by them', async () => {
  const dataDir = await seed(async (host) =>
    attach(host, await host.add('View'), createPng(90, 60), 'a.png'),
  );
  const app = await launch({ dataDir });
  const change = await joinNote(app);
  await app.editor.getByRole('img').click();
  await change((fragment) => fragment.get(0).get(0).insert(0, 'The '));
  await see(app.editor).toContainText('The View');
  await see(app.editor.locator('.ProseMirror-selectednode img')).toBeVisible();
  await change((fragment) => fragment.get(1).delete(0));
  await see(app.editor.getByRole('img')).toHaveCount(0);
  await app.type('gone');
  await see(app.editor.locator('p')).toHaveText(['The View', 'gone']);
});

test('files are dropped or picked, then saved or opened, a program only after asking', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Papers')) });
  const report = Buffer.alloc(2.5 * 1024 * 1024, 'report ');
  const [pdf, script, disguised, huge] = writeFiles({
    'Report <1>.pdf': report,
    'setup.sh': 'echo',
    'letter.txt': '#!/bin/sh',
    'film.mov': '',
  });
  truncateSync(huge, 201 * 1024 * 1024);
  const saved = join(tempDir(), 'saved.pdf');
  await app.electron.evaluate(
    ({ dialog, shell }, [filePaths, filePath]) => {
      const seen = (globalThis.seen = { asked: [], opened: [] });
      dialog.showOpenDialog = async () => ({ filePaths });
      dialog.showSaveDialog = async () => ({ filePath });
      dialog.showMessageBox = async (_, { message }) => (seen.asked.push(message), { response: 0 });
      shell.openPath = async (path) => {
        // As Electron 45 does on Linux.
        if (process.platform === 'linux') await new Promise(() => {});
        seen.opened.push(path);
        return '';
      };
      shell.openExternal = async (url) => void seen.opened.push(decodeURI(new URL(url).pathname));
    },
    [[script, disguised], saved],
  );
  const seen = () => app.electron.evaluate(() => globalThis.seen);
  const chips = app.editor.locator('.file-chip');

  await see(app.editor).toBeVisible();
  await drop(app, app.editor, [pdf, huge]);
  await see(app.page.getByText('“film.mov” is larger than 200 MB')).toBeVisible();
  await see(chips).toHaveText(['Report <1>.pdf2.5 MB']);
  await app.clickMenu('attachFile');
  await see(chips).toHaveCount(3);
  await checkThemes(app, 'files');

  for (const chip of await chips.all()) await chip.locator('.file-name').dblclick();
  await expect.poll(seen).toMatchObject({
    asked: ['Open “setup.sh”?', 'Open “letter.txt”?'],
    opened: [expect.anything()],
  });
  const [opened] = (await seen()).opened;
  expect([basename(opened), readFileSync(opened).equals(report)]).toEqual(['Report 1.pdf', true]);

  await app.button('Actions for Report <1>.pdf').click();
  await app.menuItem('Save As').click();
  await expect.poll(() => existsSync(saved) && readFileSync(saved).equals(report)).toBe(true);
});

test('a picture from another device has a placeholder until it arrives', async () => {
  const wire = await startWire(await startTestRelay());
  const host = await startDevice(wire);
  const id = await host.add('Harbour');
  await host.actions.syncNow({});
  const link = await host.actions.inviteDevice({});
  const app = await launch({
    dataDir: await seed(async (own) => {
      await own.actions.joinInvite({ link });
      await own.actions.syncNow({});
    }),
  });

  let held = [];
  wire.meddle = (message, deliver, _direction, url) =>
    held && /-f/.test(url) ? held.push(() => deliver(message)) : deliver(message);
  await attach(host, id, createPng(300, 160, 60), 'boats.png');
  await see(app.editor.locator('.file-chip')).toHaveText('boats.pngNot here yet');
  await checkThemes(app, 'placeholder');
  held.forEach((deliver) => deliver());
  held = undefined;
  await expect.poll(() => widthOf(app.editor.getByRole('img'))).toBe(300);
  await expect.poll(() => widthOf(app.note('Harbour').locator('img'))).toBe(40);
});
