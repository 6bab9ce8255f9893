import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { launch, MOD, see, seed, syncApps } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';
import { createCli } from '../support/cli.js';
import { copy } from '../support/clipboard.js';
import { addDevice, startDevice } from '../support/devices.js';
import { filesHolding, lock, PASSWORD } from '../support/locks.js';
import { startTestRelay } from '../support/relay.js';
import { releaseDatabase } from '../support/release-database.js';
import { checkThemes } from '../support/themes.js';

const SECRET = 'quetzalcoatl';

const lockedPane = (app) => app.page.getByText('This note is locked');
const widthsOfPictures = (app) =>
  app.editor.getByRole('img').evaluateAll((all) => all.map((each) => each.naturalWidth));

const sleep = (app) => app.electron.evaluate(({ powerMonitor }) => powerMonitor.emit('suspend'));

async function chooseInNoteMenu(app, name) {
  await app.button('More Actions').click();
  await app.menuItem(name).click();
}

async function typeInFields(app, first, ...others) {
  await app.type(first);
  for (const text of others) {
    await app.press('Tab');
    await app.type(text);
  }
}

async function givePassword(app, password = PASSWORD) {
  await app.page.getByLabel('Password').fill(password);
  await app.press('Enter');
}

test('a note is locked, opened, edited, closed by sleep, and has its lock removed', async () => {
  const picture = createPng(300, 120);
  let app = await launch({
    dataDir: await seed(async (host) => {
      await host.add('Shopping\nmilk');
      const id = await host.add(`Diary\n${SECRET}`);
      await attach(host, id, picture, 'photo.png');
      await attach(host, id, Buffer.from('a private scan'), 'scan.txt');
    }),
  });
  await app.note('Diary').click();
  await expect.poll(() => widthsOfPictures(app)).toEqual([300]);
  await chooseInNoteMenu(app, 'Lock Note');
  await see(app.page.getByRole('dialog')).toContainText('A forgotten password cannot be reset');
  await typeInFields(app, PASSWORD, 'correct hose\n');
  await see(app.page.getByRole('alert')).toHaveText('The two passwords are not the same.');
  await checkThemes(app, 'lock-first');
  await app.type(`${PASSWORD}\n`);

  await see(lockedPane(app)).toBeVisible();
  await see(app.note('Diary')).toContainText('Locked');
  expect(await app.page.content()).not.toContain(SECRET);
  const traces = [SECRET, picture.subarray(60, 100), 'a private scan'];
  await expect.poll(() => filesHolding(app.dataDir, ...traces)).toEqual([]);
  await checkThemes(app, 'locked');

  // By the keyboard alone: Enter in the list goes to the password, and from there into the note.
  await app.note('Diary').click();
  await app.press('Enter');
  await see(app.page.getByLabel('Password')).toBeFocused();
  await app.type('wrong horse\n');
  await see(app.page.getByRole('alert')).toHaveText('That is not the password.');
  await app.type(`${PASSWORD}\nxochimilco`);
  await see(app.editor).toContainText('xochimilco');
  await app.press(`${MOD}+End`, 'Enter');
  const pasted = createPng(200, 80, 60);
  await copy(app, { png: pasted.toString('base64') });
  await app.press(`${MOD}+V`);
  await expect.poll(() => widthsOfPictures(app)).toEqual([300, 200]);
  await checkThemes(app, 'locked-open');
  const { stderr } = await createCli(app.dataDir).attempt(['append', 'Diary'], 'from a command');
  expect(stderr).toContain('That note is locked.');

  await app.electron.evaluate(({ shell }) => {
    shell.showItemInFolder = (path) => (globalThis.revealed = path);
  });
  await app.editor.getByText('scan.txt').click({ button: 'right' });
  await app.menuItem('Show in').click();
  const revealed = () => app.electron.evaluate(() => globalThis.revealed);
  await expect.poll(revealed).toBeDefined();
  expect(readFileSync(await revealed(), 'utf8')).toBe('a private scan');

  await chooseInNoteMenu(app, 'Version History');
  await see(app.page.getByRole('dialog')).toContainText(SECRET);
  await sleep(app);
  await see(lockedPane(app)).toBeVisible();
  await see(app.page.getByRole('dialog')).toHaveCount(0);
  expect(await app.page.content()).not.toContain(SECRET);
  expect(existsSync(await revealed())).toBe(false);

  app = await app.restart();
  await see(lockedPane(app)).toBeVisible();
  const pngHeader = picture.subarray(0, 16);
  expect(filesHolding(app.dataDir, ...traces, 'xochimilco', pngHeader)).toEqual([]);
  await app.clickMenu('changeLockPassword');
  await see(app.page.getByLabel('Current password')).toBeFocused();
  await typeInFields(app, 'wrong horse', 'battery staple', 'battery staple\n');
  await see(app.page.getByRole('alert')).toHaveText('That is not the password.');
  await checkThemes(app, 'lock-change');
  await app.type(`${PASSWORD}\n`);
  await see(app.page.getByRole('dialog')).toHaveCount(0);
  await givePassword(app, 'battery staple');
  await see(app.editor).toContainText('xochimilco');
  await expect.poll(() => widthsOfPictures(app)).toEqual([300, 200]);

  await chooseInNoteMenu(app, 'Remove Lock');
  await see(app.note('Diary')).toContainText(SECRET);
  await app.editor.getByText('xochimilco').click();
  await app.press('End');
  await app.type('!');
  app = await app.restart();
  await see(app.editor).toContainText('xochimilco!');
  await expect.poll(() => widthsOfPictures(app)).toEqual([300, 200]);
});

test('a note that another device locks closes here, in every window, with what was typed', async () => {
  const other = await startDevice(await startTestRelay());
  const id = await other.add(`Diary\n${SECRET}`);
  const here = await addDevice(other);
  here.close();
  await releaseDatabase(here.dataDir);
  const app = await launch({ dataDir: here.dataDir });
  await app.note('Diary').click();
  const own = await app.nextWindow(() => app.press(`${MOD}+Shift+O`));
  await own.editor.getByText(SECRET).click();
  await own.press('End');
  await own.type(' typed here');

  await lock(other, id);
  for (const window of [app, own]) await see(lockedPane(window)).toBeVisible();
  await see(own.page.getByText('This note was just locked elsewhere.')).toBeVisible();
  await syncApps(app);
  await expect.poll(() => filesHolding(app.dataDir, SECRET, 'typed here')).toEqual([]);
  await givePassword(own);
  for (const window of [app, own]) await see(window.editor).toContainText(`${SECRET} typed here`);

  await own.button('Close Locked Notes').click();
  for (const window of [app, own]) await see(lockedPane(window)).toBeVisible();
});

test('nothing that was typed for a locked note outlasts its closing, and refusals say why', async () => {
  const app = await launch({
    allowedErrors: /is locked, so it cannot be copied/,
    dataDir: await seed(async (host) => {
      await host.add('Shopping\nmilk');
      await lock(host, await host.add(`Diary\n${SECRET}`));
    }),
  });
  const password = app.page.getByLabel('Password');
  await app.note('Diary').click();
  const isWatchingSleep = ({ powerMonitor }) => powerMonitor.listenerCount('lock-screen') > 0;
  await expect.poll(() => app.electron.evaluate(isWatchingSleep)).toBe(true);
  for (const leave of [() => app.press('Escape'), () => sleep(app)]) {
    await password.click();
    await app.type(PASSWORD);
    await leave();
    await see(password).toHaveValue('');
  }

  await givePassword(app);
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+F`);
  await app.type(SECRET);
  await sleep(app);
  await see(app.list).toBeFocused();
  await app.note('Shopping').click();
  await see(app.editor).toContainText('milk');
  await app.press(`${MOD}+F`);
  await see(app.page.getByLabel('Find', { exact: true })).toHaveValue('');

  await app.note('Diary').click({ modifiers: ['Shift'] });
  await see(app.page.getByText('2 notes selected')).toBeVisible();
  await app.clickMenu('duplicateNote');
  await see(app.page.getByText('“Diary” is locked, so it cannot be copied.')).toBeVisible();

  await app.clickMenu('search');
  await see(app.page.getByRole('searchbox')).toBeFocused();
  await app.type(SECRET);
  await see(app.page.getByText('Only the titles of locked notes are searched.')).toBeVisible();
});
