import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';

test('tags are coloured, listed with counts, and lead to their notes', async () => {
  const app = await launch({
    dataDir: await seed(async (host) => [
      await host.add('Roses\n#home/garden'),
      await host.add('Plain'),
    ]),
  });
  await app.write('Boiler\nCall about #Home, not `#code`');
  await see(app.editor.locator('.tag')).toHaveText(['#Home']);
  await see(app.folder('home')).toHaveText(/home\s+2/);
  const offered = app.page.getByRole('listbox', { name: 'Tags' }).getByRole('option');
  await app.type(' #ho');
  await see(offered).toHaveText(['#home', '#home/garden']);
  await expectAccessible(app, 'completing a tag');
  await app.page.screenshot({ path: 'test-results/tag-completion.png' });
  await app.press('ArrowDown', 'Enter');
  await app.type('#h\n');
  await see(app.editor.locator('p')).toHaveText([
    'Boiler',
    'Call about #Home, not #code #home #h',
    '',
  ]);

  await app.folder('garden').click();
  await see(app.titles).toHaveText(['Roses']);
  await expectAccessible(app, 'tags');
  await app.page.screenshot({ path: 'test-results/tags.png' });

  await app.press(`${MOD}+3`, 'Shift+Home');
  await app.type('no tag');
  await see(app.folder('garden')).toBeHidden();
  await app.type(' now');
  await see(app.editor).toHaveText('Rosesno tag now');
  await see(app.folder('All Notes')).toHaveAttribute('aria-selected', 'true');
});
