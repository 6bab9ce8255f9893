import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, MOD, request, see, seed } from '../support/app.js';
import { tempDir } from '../support/temp.js';
import { checkThemes } from '../support/themes.js';

test('New Note inside a tag stays there, and goes again if nothing is written', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Roses\n#garden')) });
  await app.folder('garden').click();
  await app.press(`${MOD}+n`);
  await app.type('Tulips\nPlant in autumn');
  await see(app.editor.locator('p')).toHaveText(['Tulips', 'Plant in autumn', '#garden']);
  await see(app.titles).toHaveText(['Tulips', 'Roses']);
  await see(app.folder('garden')).toHaveAttribute('aria-selected', 'true');

  await app.press(`${MOD}+n`);
  await see(app.titles).toHaveCount(3);
  await app.note('Roses').click();
  await see(app.titles).toHaveText(['Tulips', 'Roses']);
  expect(await request(app, 'countNotes')).toMatchObject({ all: 2, trash: 0 });
});

test('Recent Notes are those opened last, also after a restart', async () => {
  const dataDir = await seed(async (host) => {
    for (const title of ['Ash', 'Beech', 'Cedar', 'Elm', 'Fir', 'Oak', 'Pine'])
      await host.add(title);
  });
  let app = await launch({ dataDir });
  for (const title of ['Beech', 'Elm', 'Ash']) await app.note(title).click();
  await see(app.editor).toHaveText('Ash');
  app = await app.restart();
  await app.press(`${MOD}+k`);
  const recent = app.page.getByRole('group', { name: 'Recent Notes' }).getByRole('option');
  await see(recent).toHaveText(['Ash', 'Elm', 'Beech', 'Pine', 'Oak']);
});

test('imported folders start closed, say what they hold, and open under a drag', async () => {
  const source = tempDir();
  for (const path of ['Work/Plans/Budget.md', 'Work/Plans/Hiring.md', 'Loose.md']) {
    mkdirSync(dirname(join(source, path)), { recursive: true });
    writeFileSync(join(source, path), 'Words');
  }
  const dataDir = await seed((host) => host.fileActions.importFiles({ paths: [source] }));
  const app = await launch({ dataDir });
  await see(app.folder('Work')).toHaveAttribute('aria-expanded', 'false');

  await app.note('Loose').hover();
  await app.page.mouse.down();
  for (const folder of [app.folder('Work'), app.folder('Plans')]) {
    // A drag starts with one move, and is over its target with the next.
    await folder.hover();
    await folder.hover();
  }
  await app.page.mouse.up();
  await see(app.folder('Plans')).toHaveText(/Plans\s+3/);

  await app.folder('Work').click();
  await see(app.page.getByText('The folders inside this one hold 3 notes.')).toBeVisible();
  await checkThemes(app, 'only-folders');
});

test('a sheet shows its name, which can be changed, and keeps Alt with an arrow', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Other');
    await host.add('Harvest\nFruit,Count\nPears,3');
  });
  const app = await launch({ dataDir });
  for (const title of ['Other', 'Harvest']) await app.note(title).click();
  await see(app.editor).toContainText('Pears');
  await app.clickMenu('convertToSheet');
  const name = app.page.getByRole('textbox', { name: 'Sheet name' });
  await see(name).toHaveValue('Harvest');
  await name.click();
  await app.press('End');
  await app.type(': "late" pears\n');
  await see(app.selected).toHaveText('Harvest: "late" pears');
  await checkThemes(app, 'sheet-name');

  await app.page.getByRole('gridcell', { name: '3', exact: true }).click();
  await app.press('Alt+ArrowLeft');
  await see(app.page.getByRole('gridcell').filter({ hasText: /\S/ })).toHaveText(['3', 'Pears']);
});

test('Help lists the shortcuts', async () => {
  const app = await launch();
  await app.clickMenu('showShortcuts');
  await see(app.page.getByRole('dialog')).toContainText('Move Item Up');
  await checkThemes(app, 'shortcuts');
});
