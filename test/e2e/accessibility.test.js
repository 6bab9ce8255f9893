import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { createClock } from '../support/host.js';
import { addShowcase, typeShowcaseNote } from '../support/showcase.js';

test.each(['light', 'dark'])('axe finds nothing serious in the %s theme', async (theme) => {
  const clock = createClock(Date.now());
  const app = await launch({
    dataDir: await seed((host) => addShowcase(host, clock), { now: clock.now }),
  });
  await app.setTheme(theme);
  await typeShowcaseNote(app.page);
  await expectAccessible(app, 'a full window');

  const overlays = {
    'the palette': () => app.press(`${MOD}+k`),
    'the link editor': () => app.press(`${MOD}+Shift+k`),
    'the style menu': () => app.page.getByRole('button', { name: 'Style' }).click(),
    'a note’s menu': () => app.press(`${MOD}+2`, 'Shift+F10'),
    'a confirmation': () => app.press(`${MOD}+1`, 'ArrowDown', 'Delete'),
    'the icon picker': () => app.clickMenu('changeFolderIcon'),
  };
  for (const [name, open] of Object.entries(overlays)) {
    await open();
    await see(app.page.locator('[role=menu], [role$=dialog]')).toBeVisible();
    await expectAccessible(app, name);
    await app.press('Escape');
  }

  await app.search.fill('russet');
  await see(app.titles).toHaveCount(2);
  await app.press(`${MOD}+2`, 'Delete');
  await see(app.page.getByText('moved to Recently Deleted')).toBeVisible();
  await expectAccessible(app, 'search results and a toast');
  await app.search.fill('nothing like this');
  await see(app.page.getByText('No results')).toBeVisible();
  await expectAccessible(app, 'empty states');
  await app.folder('Recently Deleted').click();
  await see(app.button('Restore')).toBeVisible();
  await app.press(`${MOD}+Shift+n`);
  await expectAccessible(app, 'the trash, and naming a folder');
});
