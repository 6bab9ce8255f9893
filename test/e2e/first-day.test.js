import { expect, test } from 'vitest';
import { launch, MOD, see } from '../support/app.js';

test('a new user writes, files and finds a note, and it is all there after a restart', async () => {
  let app = await launch();
  await see(app.editor).toContainText('Welcome to Russet');
  await see(app.titles).toHaveText(['Welcome to Russet']);

  await app.button('New Folder').click();
  await app.type('Recipes\n');
  await app.write('Apple cake\nBake for **forty** minutes\n[] flour');
  await see(app.titles).toHaveText(['Apple cake']);
  await see(app.note('Apple cake')).toContainText('Bake for forty minutes');
  await see(app.folder('Recipes')).toHaveText(/Recipes\s+1/);
  await see(app.page.getByRole('main')).toContainText('7 words');
  await app.editor.getByRole('checkbox', { name: 'flour' }).click();

  await app.folder('All Notes').click();
  await app.search.fill('FORT');
  await see(app.list.locator('mark')).toHaveText(['fort']);
  await app.folder('Recipes').click();
  await see(app.search).toHaveValue('');

  await app.resize(1000, 640);
  const divider = app.page.getByRole('separator', { name: 'List width' });
  await expect.poll(() => app.page.evaluate(() => innerWidth)).toBe(1000);
  const { x, y } = await divider.boundingBox();
  await app.page.mouse.move(x, y + 200);
  await app.page.mouse.down();
  await app.page.mouse.move(x + 60, y + 200, { steps: 4 });
  await app.page.mouse.up();

  app = await app.restart();
  await see(app.folder('Recipes')).toHaveAttribute('aria-selected', 'true');
  await see(app.selected).toHaveText(['Apple cake']);
  await see(app.editor.locator('strong')).toHaveText('forty');
  await see(app.editor.getByRole('checkbox')).toBeChecked();
  await see(app.editor).toBeFocused();
  await see(app.folder('All Notes')).toHaveText(/All Notes\s+2/);
  expect(await app.page.evaluate(() => outerWidth)).toBe(1000);
  const moved = await app.page.getByRole('separator', { name: 'List width' }).boundingBox();
  expect(Math.abs(moved.x - (x + 60))).toBeLessThan(4);

  await app.press(`${MOD}+\\`);
  await see(app.sidebar).toBeHidden();
  app = await app.restart();
  await see(app.sidebar).toBeHidden();
  await app.button('Show Sidebar').click();
  await see(app.sidebar).toBeVisible();
});

test('a new note that is left empty disappears, and keys never go to the wrong note', async () => {
  const app = await launch();
  await app.press(`${MOD}+n`, `${MOD}+n`);
  await app.type('One');
  await app.press(`${MOD}+n`);
  await app.type('Two');
  await app.press(`${MOD}+n`);
  await see(app.titles).toHaveText(['New Note', 'Two', 'One', 'Welcome to Russet']);
  await app.note('One').click();
  await see(app.titles).toHaveText(['Two', 'One', 'Welcome to Russet']);
  await see(app.editor).toHaveText('One');
  await see(app.folder('Recently Deleted')).toHaveText(/Deleted\s+0/);
});
