import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, MOD, see } from '../support/app.js';
import { createPng } from '../support/attachments.js';
import { createCli } from '../support/cli.js';
import { writeFiles } from '../support/drop.js';
import { tempDir } from '../support/temp.js';

async function launchWith(files, title) {
  const russet = createCli();
  await russet(['import', ...writeFiles(files)]);
  const app = await launch({ dataDir: russet.dataDir });
  await app.note(title).click();
  return app;
}

test('imported pictures show and move, and a renamed link is found, copied and exported as shown', async () => {
  const app = await launchWith(
    {
      'Trip.md': '# Trip\n\nSee [[Inn]]\n\n| A |\n|-|\n| ![Map](a.png) |\n\n![Dot](b.svg)',
      'Inn.md': '# Inn',
      'a.png': createPng(90, 60),
      'b.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 2"><circle r="2"/></svg>',
    },
    /^Trip/,
  );
  await see(app.editor.getByAltText('Dot')).toHaveCSS('width', '300px');
  await app.editor.getByAltText('Map').dragTo(app.editor.getByText('See'));
  await see(app.editor.locator('> p').getByAltText('Map')).toBeVisible();
  await see(app.editor.locator('table')).toHaveCount(1);
  await app.press(`${MOD}+Z`);

  await app.note(/^Inn/).click();
  await app.editor.getByRole('heading').click();
  await app.type(' by the sea');
  await app.press(`${MOD}+K`);
  await app.type('Trip');
  await see(app.page.getByRole('dialog').getByRole('option').first()).toContainText('Trip');
  await app.press('Enter');
  await see(app.editor).toContainText('See Inn by the sea');
  await see(app.editor.locator('.find-match')).toHaveCount(0);

  await app.press(`${MOD}+A`, `${MOD}+C`);
  const copied = (how) => app.electron.evaluate(({ clipboard }, each) => clipboard[each](), how);
  await expect.poll(() => copied('readText')).toContain('See Inn by the sea');
  expect(await copied('readHTML')).toContain('Inn by the sea');
  await app.press(`${MOD}+F`);
  await app.type('the sea');
  await see(app.editor.locator('.find-current')).toHaveText('Inn by the sea');
  await app.page.screenshot({ path: 'test-results/find-link.png' });

  const filePath = join(tempDir(), 'Trip.html');
  await app.electron.evaluate(
    ({ dialog }, answer) => void (dialog.showSaveDialog = async () => answer),
    { filePath },
  );
  await app.clickMenu('exportHtml');
  await see(app.page.getByText('Exported 1 note', { exact: true })).toBeVisible();
  expect(readFileSync(filePath, 'utf8')).toContain('<p>See Inn by the sea</p>');
});

test('a note of properties alone shows them, they undo, and a sheet shows its dates whole', async () => {
  const app = await launchWith(
    { 'Film.md': '---\nyear: 1982\n---\n', 'Days.csv': 'Day,Count\n2021-11-11,1\n' },
    /^Film/,
  );
  const properties = app.page.getByRole('textbox', { name: 'Properties' });
  await properties.click();
  await app.press('Home');
  await app.type('---\nseen: yes\n');
  await see(properties).toHaveValue('---\nseen: yes\nyear: 1982');
  for (let times = 0; times < 14; times += 1) await app.press(`${MOD}+Z`);
  await see(properties).toHaveValue('year: 1982');

  await app.note(/^Days/).click();
  const cell = app.page.getByRole('gridcell', { name: '2021-11-11' });
  expect(await cell.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
  await app.page.screenshot({ path: 'test-results/sheet-dates.png' });
});
