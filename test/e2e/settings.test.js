import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { tempDir } from '../support/temp.js';

test('theme, text size, line width and typing aids take effect, and are remembered', async () => {
  let app = await launch();
  await app.write('"Plain" -- text\n');
  await app.press(`${MOD}+,`);
  for (const name of ['Dark', 'Large', 'Narrow'])
    await app.page.getByRole('radio', { name }).click();
  await app.page.getByLabel('Check spelling').uncheck();
  await app.page.getByLabel('Smart punctuation').check();
  await expectAccessible(app, 'settings');
  await app.page.screenshot({ path: 'test-results/settings.png' });

  app = await app.restart();
  await app.resize(1500, 800);
  await see(app.page.locator('body')).toHaveCSS('background-color', 'rgb(30, 28, 26)');
  await see(app.editor).toHaveCSS('font-size', '17px');
  await see(app.editor).toHaveAttribute('spellcheck', 'false');
  await see(app.editor.locator('p').first()).toHaveCSS('width', /^578/);
  await app.type(`"It's" -- ('so')... \`"a--b"\` https://example.com/a--b \n---`);
  await see(app.editor.locator('p')).toHaveText([
    '"Plain" -- text',
    '“It’s” — (‘so’)… "a--b" https://example.com/a--b',
    '',
  ]);
  await see(app.editor.locator('hr')).toBeVisible();
});

test('a long note is exported as a PDF of several pages, and printed without the app around it', async () => {
  const lines = Array.from({ length: 120 }, (_, n) => `Line ${n}`);
  const app = await launch({
    allowedErrors: /No printers/,
    dataDir: await seed((host) => host.add(['../Plan: 1/2?', ...lines].join('\n'))),
  });
  const path = join(tempDir(), 'out.pdf');
  await app.setTheme('dark');
  await see(app.editor).toBeVisible();
  await app.electron.evaluate(({ BrowserWindow, dialog }, filePath) => {
    dialog.showSaveDialog = async (_window, { defaultPath }) => (
      (globalThis.offered = defaultPath),
      { canceled: false, filePath }
    );
    BrowserWindow.getAllWindows()[0].webContents.print = (_options, done) =>
      (globalThis.finishPrinting = done);
  }, path);

  await app.clickMenu('exportPdf');
  await see(app.page.getByText('Exported as PDF')).toBeVisible();
  expect(basename(await app.electron.evaluate(() => globalThis.offered))).toBe('Plan 1 2.pdf');
  expect(
    existsSync(path) && readFileSync(path, 'latin1').match(/\/Type \/Page\b/g).length,
  ).toBeGreaterThan(2);

  await app.press(`${MOD}+p`);
  await app.page.emulateMedia({ media: 'print' });
  await see(app.list).toBeHidden();
  await see(app.page.locator('.print-sheet p').last()).toBeVisible();
  await app.page.emulateMedia({ media: 'screen' });
  await app.electron.evaluate(() => globalThis.finishPrinting(false, 'No printers'));
  await see(app.page.getByText('Could not print: No printers')).toBeVisible();
  await see(app.page.locator('.print-sheet')).toHaveCount(0);
});
