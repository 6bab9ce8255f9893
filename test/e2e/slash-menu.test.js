import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { joinTitle } from '../support/other-editor.js';
import { checkThemes } from '../support/themes.js';

test('the / menu inserts blocks, outlasts a remote edit, and leaves paths alone', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Title\nFirst')) });
  const menu = app.page.getByRole('listbox', { name: 'Insert a block' });
  const highlighted = menu.getByRole('option', { selected: true });
  await see(app.editor).toBeFocused();
  await app.type('\n/');
  await see(menu.getByRole('option')).toHaveCount(14);
  await checkThemes(app, 'slash-menu');
  await app.press('ArrowUp');
  await see(highlighted).toContainText('Embed a Note');
  await app.type('head');
  await app.press('ArrowDown');

  const typeInTitle = await joinTitle(app);
  await typeInTitle('Our ');
  await see(app.editor).toContainText('Our Title');
  await see(highlighted).toContainText('Heading 2');
  await app.press('Enter');
  await see(app.editor.locator('h2')).toHaveText('');
  await app.press(`${MOD}+z`);
  await see(app.editor.locator('p').last()).toHaveText('/head');
  await see(menu).toBeHidden();

  await app.type('\n/usr/bin\n/quote');
  await app.press('Escape');
  await see(menu).toBeHidden();
  await app.type('\n/');
  await see(app.editor).toContainText('/head/usr/bin/quote/');
  await menu.getByRole('option', { name: 'Checklist' }).click();
  await app.type('milk');
  await see(app.editor.getByRole('checkbox', { name: 'milk' })).toBeVisible();

  await app.type(`${'\n'.repeat(40)}/`);
  await see(menu).toBeInViewport({ ratio: 1 });
  await app.press(`${MOD}+2`);
  await see(menu).toBeHidden();
});
