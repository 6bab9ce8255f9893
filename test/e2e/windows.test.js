import { once } from 'node:events';
import { expect, test } from 'vitest';
import { databasePath } from '../../electron/data-folder.js';
import { openSqlite } from '../../node/sqlite.js';
import { launch, MOD, see, seed } from '../support/app.js';
import { eventually, join, shareFolder, startDevice, syncAll } from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';
import { checkThemes } from '../support/themes.js';

const windowTitles = (app) =>
  app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()
      .map((each) => each.getTitle())
      .sort(),
  );
const expectWindows = (app, titles) => eventually(() => windowTitles(app)).toEqual(titles);

const isEnabled = (app, id) =>
  app.electron.evaluate(
    ({ Menu }, each) => Menu.getApplicationMenu().getMenuItemById(each).enabled,
    id,
  );

/** Without a window manager, nothing else tells a window that it has the focus. */
const focus = (window) => window.native('emit', 'focus');

/** The page may be gone before the key is up again. */
const closeByKey = (window) =>
  Promise.all([window.page.waitForEvent('close'), window.press(`${MOD}+w`).catch(() => {})]);

async function pick(window, text) {
  await window.press(`${MOD}+k`);
  await window.page.getByRole('combobox').fill(text);
  await window.press('Enter');
  // Enter waits for the results. Until then the palette's key would close it, and not open it anew.
  await see(window.page.getByRole('combobox')).toHaveCount(0);
}

test('a note’s window is live with the main one, keeps its own place, and follows its note', async () => {
  const app = await launch({
    dataDir: await seed(async (host) => [
      await host.add('Plums', await host.addFolder('Orchard')),
      await host.add('Pears'),
      await host.add('Apples'),
    ]),
  });
  const own = await app.nextWindow(() => app.note('Pears').dblclick());
  await see(own.editor).toBeFocused();
  await see(own.list).toHaveCount(0);
  await own.press(`${MOD}+End`);
  await own.type(' ripen');
  await see(app.editor).toHaveText('Pears ripen');
  await app.editor.click();
  await app.type(' late');
  await see(own.editor).toHaveText('Pears ripen late');
  await expectWindows(app, ['Pears ripen late', 'Russet']);
  await own.press(`${MOD}+z`);
  await see(app.editor).toHaveText('Pears late');
  await checkThemes(own, 'note-window');

  await own.native('hide');
  await app.press(`${MOD}+Shift+o`);
  await eventually(() => own.native('isVisible')).toBe(true);
  await expectWindows(app, ['Pears late', 'Russet']);

  await app.folder('Orchard').click();
  await see(app.editor).toHaveText('Plums');
  await focus(own);
  expect(await isEnabled(app, 'toggleSidebar')).toBe(false);
  await app.clickMenu('checklist');
  await see(own.editor.getByRole('checkbox')).toHaveCount(1);
  await focus(app);
  expect(await isEnabled(app, 'toggleSidebar')).toBe(true);
  await app.clickMenu('settings');
  await app.page.getByRole('radio', { name: 'Large' }).click();
  await see(own.editor).toHaveCSS('font-size', '17px');
  await app.press('Escape');

  await pick(own, 'Apples');
  await expectWindows(app, ['Apples', 'Russet']);
  await see(app.selected).toHaveText(['Plums']);
  await see(app.editor.getByRole('checkbox')).toHaveCount(0);

  await pick(own, 'Delete Note');
  await see(own.editor).toHaveAttribute('contenteditable', 'false');
  await own.press(`${MOD}+z`);
  await see(own.editor).toHaveAttribute('contenteditable', 'true');
  await see(own.editor).toBeFocused();
  await pick(own, 'Delete Note');
  await pick(own, 'Recently Deleted');
  await see(app.selected).toHaveText(['Apples']);
  await see(own.editor).toHaveText('Apples');
  await app.press('Delete');
  await app.button('Delete Permanently').click();
  await expectWindows(app, ['Russet']);
});

test('windows close, crash and reopen with nothing lost, and only the last one asks', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Kept')) });

  // The main window leaves the empty draft before the other has loaded.
  await app.button('New Note').click();
  let own = await app.nextWindow(async () => {
    await app.press(`${MOD}+Shift+o`);
    await app.note('Kept').click();
  });
  await see(own.editor).toBeFocused();
  await see(app.titles).toHaveText(['New Note', 'Kept']);
  await closeByKey(own);
  await see(app.titles).toHaveText(['Kept']);

  // The page is still busy with a key when its window is told to close.
  own = await app.nextWindow(() => app.note('Kept').dblclick());
  await see(own.editor).toBeFocused();
  await own.press(`${MOD}+End`);
  await own.page.evaluate(() => {
    const dawdle = () => {
      for (const until = Date.now() + 150; Date.now() < until;);
    };
    window.addEventListener('keypress', dawdle, true);
  });
  await (
    await app.electron.browserWindow(own.page)
  ).evaluate((native) => {
    native.webContents.sendInputEvent({ type: 'char', keyCode: '!' });
    setTimeout(() => native.close(), 20);
  });
  await expectWindows(app, ['Russet']);
  await see(app.editor).toHaveText('Kept!');

  own = await app.nextWindow(() => app.note('Kept').dblclick());
  await see(own.editor).toBeFocused();
  const db = openSqlite(databasePath(app.dataDir), { busyTimeoutMs: 5000 });
  db.exec('BEGIN IMMEDIATE');
  await own.press(`${MOD}+End`);
  await own.type('!');
  await see(own.page.getByRole('alert')).toContainText('not saved yet');
  await app.electron.evaluate(({ dialog }) => {
    globalThis.questions = 0;
    dialog.showMessageBoxSync = (_window, { cancelId }) => ((globalThis.questions += 1), cancelId);
  });
  const questions = () => app.electron.evaluate(() => globalThis.questions);
  await app.electron.evaluate(({ app }) => app.quit());
  expect(await questions()).toBe(1);
  await closeByKey(app);
  await expectWindows(app, ['Kept!']);
  expect(await questions()).toBe(1);
  await own.press(`${MOD}+w`);
  await eventually(questions).toBe(2);
  db.close();
  await see(own.page.getByRole('alert')).toBeHidden();

  let main = await app.nextWindow(() => own.press(`${MOD}+Shift+f`));
  await see(main.search).toBeFocused();
  await closeByKey(main);
  // A page ends a moment before its window does.
  await expectWindows(app, ['Kept!!']);
  main = await app.nextWindow(() => app.electron.evaluate(({ app }) => app.emit('activate')));
  await see(main.selected).toHaveText(['Kept!!']);

  // Playwright cannot use a page again after a crash, so this goes through the main process.
  await (
    await app.electron.browserWindow(own.page)
  ).evaluate(async ({ webContents }) => {
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', resolve));
    while (!(await webContents.executeJavaScript('document.activeElement.isContentEditable')))
      await new Promise((resolve) => setTimeout(resolve, 50));
    await webContents.insertText('?');
  });
  await see(main.editor).toContainText('?');
  await see(main.editor).toContainText('Kept!!');

  const exited = once(app.electron.process(), 'exit');
  await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows().forEach((each) => each.close()),
  );
  expect(await exited).toEqual([0, null]);
});

test('others see the focused window’s note, and a note moved to another space stays open', async () => {
  const relay = await startTestRelay();
  const owner = await startDevice(relay);
  const folderId = await owner.addFolder('Trip');
  const [route, food] = [await owner.add('Route', folderId), await owner.add('Food', folderId)];
  const { link } = await shareFolder(owner, folderId);
  const { spaceId } = await owner.actions.getNote({ id: route });
  const sync = await owner.loadSync();
  const seenIn = () => eventually(() => sync.peersIn(spaceId).map(({ noteId }) => noteId));
  const app = await launch({
    dataDir: await seed(async (host) => [await join(link, host), await host.add('Tickets')]),
  });

  const own = await app.nextWindow(() => app.note('Route').dblclick());
  await see(own.editor).toBeFocused();
  await app.note('Food').click();
  await focus(app);
  await seenIn().toEqual([food]);
  await focus(own);
  await seenIn().toEqual([route]);
  sync.setPresence(spaceId, { name: 'Owner', color: 0, noteId: food, cursor: null });
  await see(app.page.getByRole('img', { name: 'Also here: Owner' })).toBeVisible();
  await see(own.page.getByRole('img', { name: 'Also here: Owner' })).toHaveCount(0);

  await pick(own, 'Tickets');
  await see(own.editor).toHaveText('Tickets');
  await own.press(`${MOD}+Shift+m`);
  await own.page.getByRole('combobox').fill('Trip');
  await own.press('Enter');
  await own.button('Move').click();
  await see(own.page.getByText('Note moved to Trip')).toBeVisible();
  await see(own.editor).toBeFocused();
  await own.press(`${MOD}+End`);
  await own.type(' bought');
  await syncAll(owner);
  await eventually(() => owner.titles()).toContain('Tickets bought');
  await closeByKey(own);
  await seenIn().toEqual([food]);
});

test('a quick note takes keys from the start, goes if left empty, and has a shortcut only if asked', async () => {
  const env = { XDG_SESSION_TYPE: 'x11', WAYLAND_DISPLAY: '' };
  let app = await launch({ dataDir: await seed((host) => host.add('Other')), env });
  const registered = () =>
    app.electron.evaluate(({ globalShortcut }) =>
      ['CmdOrCtrl+Shift+Space', 'CmdOrCtrl+Alt+N', 'Alt+Shift+N'].filter((keys) =>
        globalShortcut.isRegistered(keys),
      ),
    );
  expect(await registered()).toEqual([]);

  let quick = await app.nextWindow(() => pick(app, 'New Quick Note'));
  await see(quick.editor).toBeFocused();
  await see(app.titles).toHaveText(['New Note', 'Other']);
  await checkThemes(quick, 'quick-note');
  await quick.native('hide');
  await app.clickMenu('newQuickNote');
  await eventually(() => quick.native('isVisible')).toBe(true);
  await expectWindows(app, ['New Note', 'Russet']);
  await closeByKey(quick);
  await see(app.titles).toHaveText(['Other']);

  // The system refuses the first combination, and the test presses the second.
  await app.electron.evaluate(({ globalShortcut }) => {
    const register = globalShortcut.register.bind(globalShortcut);
    globalShortcut.register = (keys, press) =>
      keys === 'Alt+Shift+N' && register(keys, (globalThis.pressShortcut = press));
  });
  await app.press(`${MOD}+,`);
  await app.page.getByLabel('Start a note from any app').check();
  await see(app.page.getByRole('alert')).toContainText('The system refused');
  await checkThemes(app, 'quick-note-settings');
  await app.page.getByRole('radiogroup', { name: 'Quick note' }).getByRole('radio').nth(1).click();
  await see(app.page.getByRole('alert')).toBeHidden();
  await app.press('Escape');

  quick = await app.nextWindow(() =>
    app.electron.evaluate(({ app }) => {
      app.once('browser-window-created', (_event, { webContents }) =>
        webContents.once('did-navigate', () => {
          for (const keyCode of ['m', 'x', 'Backspace', 'e', 'Enter', '2'])
            webContents.sendInputEvent({ type: 'keyDown', keyCode });
        }),
      );
      globalThis.pressShortcut();
      globalThis.pressShortcut();
    }),
  );
  await see(quick.editor.locator('p')).toHaveText(['me', '2']);
  await expectWindows(app, ['Russet', 'me']);
  await closeByKey(quick);
  await see(app.titles).toHaveText(['me', 'Other']);
  await see(app.selected).toHaveText(['Other']);

  app = await app.restart();
  expect(await registered()).toEqual(['Alt+Shift+N']);
  await app.press(`${MOD}+,`);
  await app.page.getByLabel('Start a note from any app').uncheck();
  await eventually(registered).toEqual([]);
});
