import { test } from 'vitest';
import { launch, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';

const noticesOf = (app) => app.page.getByRole('region', { name: 'Notices' });

test('notices are grouped by kind, and stay until they are used or dismissed', async () => {
  const dataDir = await seed(async (host) => {
    for (let n = 0; n < 200; n += 1) {
      const noteId = await host.add(`Recipe ${n}`);
      await host.actions.trashNotes({ ids: [noteId] });
      host.notices.add({ kind: 'removed', noteId });
    }
    const longTitle = 'What to pack for three weeks of walking in the north, and what to leave';
    host.notices.add({ kind: 'doubled', noteId: await host.add(longTitle) });
    host.notices.add({ kind: 'unplaced', noteId: await host.add('Shopping\nmilk\nbread') });
    await host.whenIndexed();
  });
  let app = await launch({ dataDir });
  await see(noticesOf(app)).toContainText('Someone removed 200 notes from a share.');
  await app.page.screenshot({ path: 'test-results/notices.png' });
  await app.setTheme('dark');
  await app.button('Show List').click();
  await expectAccessible(app, 'notices');
  await app.page.screenshot({ path: 'test-results/notices-dark.png' });
  await app.setTheme('light');
  await app.button('Hide List').click();
  await app.resize(640, 560);
  await see(app.sidebar).toBeHidden();
  await app.page.screenshot({ path: 'test-results/notices-narrow.png' });

  await app.button('Show Note').click();
  await see(app.editor).toContainText('What to pack');
  await see(noticesOf(app)).not.toContainText('Two people');
  await app.button('Show List').click();
  await app.button('Recipe 198 Show Note').click();
  await see(app.editor).toHaveText('Recipe 198');
  await see(noticesOf(app)).toContainText('199 notes');

  app = await app.restart();
  await app.button('Dismiss: Someone removed 199 notes from a share.').click();
  await app.button('Show History').click();
  await see(app.page.getByRole('dialog')).toContainText('Version History');
  await app.press('Escape');
  await see(noticesOf(app)).toBeHidden();
});
