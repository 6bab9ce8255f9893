import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { databasePath } from '../../electron/data-folder.js';
import { openSqlite } from '../../node/sqlite.js';
import { launch, see, seed } from '../support/app.js';
import { electronCommand, endProcessGroup } from '../support/electron.js';
import { fingerprintFolder } from '../support/temp.js';

function spawnApp(dataDir) {
  const { executablePath, args } = electronCommand();
  const child = spawn(executablePath, [...args, '--data-dir', dataDir], { detached: true });
  onTestFinished(() => endProcessGroup(child));
  return child;
}

test('text typed 100 ms before kill -9 is there, listed and searchable', async () => {
  let app = await launch();
  await app.write('Last words\nright up to the end');
  await sleep(100);
  await app.kill();
  app = await launch({ dataDir: app.dataDir });
  await see(app.editor).toHaveText('Last wordsright up to the end');
  await app.search.fill('the end');
  await see(app.titles.first()).toHaveText('Last words');
});

test('a key just before closing the window is there', async () => {
  let app = await launch();
  await app.write('Closing');
  const exited = once(app.electron.process(), 'exit');
  await app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  expect(await exited).toEqual([0, null]);
  app = await launch({ dataDir: app.dataDir });
  await see(app.editor).toHaveText('Closing');
});

test('a crashed renderer reloads with nothing lost, and goes on saving', async () => {
  const app = await launch();
  await app.write('Before the crash');
  // Playwright cannot use a page again after a crash, so the rest goes through the main process.
  const text = await app.electron.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const read = () =>
      webContents.executeJavaScript(
        'document.activeElement.matches(".note-content") && document.activeElement.textContent',
      );
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', resolve));
    while (!(await read())) await new Promise((resolve) => setTimeout(resolve, 50));
    await webContents.insertText(', and after');
    return read();
  });
  expect(text).toBe('Before the crash, and after');
  await sleep(100);
  await app.kill();
  await see((await launch({ dataDir: app.dataDir })).editor).toHaveText(text);
});

test('a failed write is shown, holds the window open, and is retried', async () => {
  const app = await launch();
  await see(app.editor).toBeVisible();
  const db = openSqlite(databasePath(app.dataDir), { busyTimeoutMs: 5000 });
  db.exec('BEGIN IMMEDIATE');
  await app.write('Typed while the disk failed');
  await see(app.page.getByRole('alert')).toContainText('not saved yet');

  const question = await app.electron.evaluate(({ BrowserWindow, dialog }) => {
    let asked;
    dialog.showMessageBoxSync = (_window, options) => ((asked = options.message), options.cancelId);
    BrowserWindow.getAllWindows()[0].close();
    return asked;
  });
  expect(question).toBe('Your latest changes are not saved yet');
  await app.type(', and after');

  db.close();
  await see(app.page.getByRole('alert')).toBeHidden();
  await see(app.selected).toHaveText(['Typed while the disk failed, and after']);
  await app.kill();
  await see((await launch({ dataDir: app.dataDir })).editor).toHaveText(
    'Typed while the disk failed, and after',
  );
});

test('a data folder from a newer version is refused and left untouched', async () => {
  const dataDir = await seed((host) => host.storage.db.exec('PRAGMA user_version = 99'));
  const before = fingerprintFolder(dataDir);
  let output = '';
  const child = spawnApp(dataDir);
  child.stderr.on('data', (chunk) => (output += chunk));
  await expect.poll(() => output).toMatch(/saved by a newer version of Russet.*Update Russet/);
  // Long enough for Chromium to start and show the dialog.
  await sleep(1500);
  expect(fingerprintFolder(dataDir)).toEqual(before);
});

test('a second launch brings up the first, while another data folder opens beside it', async () => {
  const app = await launch();
  const isVisible = () =>
    app.electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map((each) => each.isVisible()),
    );
  await app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].hide());
  expect(await once(spawnApp(app.dataDir), 'exit')).toEqual([0, null]);
  await expect.poll(isVisible).toEqual([true]);
  await see((await launch()).titles).toHaveText(['Welcome to Russet']);
});
