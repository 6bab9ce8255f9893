import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';

test('a search is saved as a smart folder, which follows its notes, and is edited and deleted', async () => {
  const dataDir = await seed(async ({ actions }) => {
    for (const text of ['Trip one\n\n- [ ] pack', 'Trip two', 'Other\n\n- [ ] call'])
      await actions.createNote({ text, format: 'markdown', folderId: null });
  });
  let app = await launch({ dataDir });
  await app.search.fill('trip');
  await app.clickMenu('newSmartFolder');
  await see(app.page.getByLabel('Contains')).toHaveValue('trip');
  await app.type('To do');
  await app.page.getByLabel('Has unticked').check();
  await expectAccessible(app, 'a smart folder');
  await app.button('Save').click();
  await see(app.titles).toHaveText(['Trip one']);

  app = await app.restart();
  await see(app.folder('To do')).toHaveAttribute('aria-selected', 'true');
  await app.editor.getByRole('checkbox').click();
  await see(app.folder('To do')).toHaveText(/To do\s+0/);
  await see(app.editor).toContainText('Trip one');

  await app.press(`${MOD}+1`, 'Shift+F10');
  await app.menuItem('Edit').click();
  await app.page.getByLabel('Contains').fill('');
  await app.page.screenshot({ path: 'test-results/smart-folder.png' });
  await app.press('Enter');
  await see(app.titles).toHaveText(['Other']);
  await app.folder('To do').click({ button: 'right' });
  await app.menuItem('Delete').click();
  await see(app.titles).toHaveCount(3);
  await app.page
    .getByRole('region', { name: /Notifications/ })
    .getByRole('button', { name: 'Undo' })
    .click();
  await see(app.folder('To do')).toBeVisible();
});
