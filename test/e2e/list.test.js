import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { createClock, DAY } from '../support/host.js';

function seedNotes(...texts) {
  return seed(
    async (host) => {
      await host.addFolder('Work');
      for (const text of texts.toReversed()) await host.add(text);
    },
    { now: createClock(Date.now() - 1000).now },
  );
}

const groupsOf = (app) =>
  app.list.getByRole('group').evaluateAll((groups) => groups.map((group) => group.ariaLabel));

test('notes are grouped by date, pinned, and sorted three ways', async () => {
  const clock = createClock();
  const ages = { Birch: 0, Elder: 1, Alder: 4, Damson: 20, Cedar: 800 };
  const dataDir = await seed(
    async (host) => {
      for (const [title, days] of Object.entries(ages)) {
        clock.time = new Date().setHours(12, 0, 0, 0) - days * DAY - (days === 0 ? DAY / 2 : 0);
        await host.add(title);
      }
    },
    { now: clock.now },
  );
  const app = await launch({ dataDir });
  const year = String(new Date(Date.now() - 800 * DAY).getFullYear());
  expect(await groupsOf(app)).toEqual([
    'Today',
    'Yesterday',
    'Previous 7 Days',
    'Previous 30 Days',
    year,
  ]);

  await app.note('Cedar').click();
  await app.editor.click();
  await app.type('s');
  await see(app.titles).toHaveText(['Cedars', 'Birch', 'Elder', 'Alder', 'Damson']);
  await app.button('Sort').click();
  await app.menuItem('Date Created').click();
  await see(app.titles).toHaveText(['Birch', 'Elder', 'Alder', 'Damson', 'Cedars']);
  await app.clickMenu('sortByTitle');
  await app.note('Elder').click({ button: 'right' });
  await app.menuItem('Pin').click();
  await see(app.titles).toHaveText(['Elder', 'Alder', 'Birch', 'Cedars', 'Damson']);
  expect(await groupsOf(app)).toEqual(['Pinned', 'Notes']);
});

test('a long list holds few rows, and the keyboard reaches all of it', async () => {
  let app = await launch({
    dataDir: await seedNotes(...Array.from({ length: 600 }, (_, n) => `Note ${n}`)),
  });
  await app.press(`${MOD}+2`, 'ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp');
  await see(app.editor).toHaveText('Note 2');
  await app.list.evaluate((list) => (list.scrollTop = list.scrollHeight / 2));
  await see(app.note('Note 303')).toBeInViewport();
  await app.press('End', 'ArrowUp');
  await see(app.editor).toHaveText('Note 598');
  await see(app.note('Note 598')).toBeInViewport();
  expect(await app.titles.count()).toBeLessThan(30);

  app = await app.restart();
  await see(app.note('Note 598')).toBeInViewport();
  await app.press(`${MOD}+2`, `${MOD}+a`);
  await see(app.page.getByText('600 notes selected')).toBeVisible();
  await app.press('Delete');
  await see(app.page.getByText('No notes yet')).toBeVisible();
  await app.press(`${MOD}+z`);
  await see(app.folder('All Notes')).toHaveText(/600/);
});

test('several notes are selected, dragged to a folder, moved and duplicated', async () => {
  const app = await launch({ dataDir: await seedNotes('Ash', 'Beech', 'Cedar', 'Damson') });
  await app.press(`${MOD}+2`, 'Shift+ArrowDown');
  await see(app.selected).toHaveText(['Ash', 'Beech']);
  await app.note('Cedar').click({ modifiers: ['Shift'] });
  await app.note('Beech').click({ modifiers: [MOD] });
  await see(app.selected).toHaveText(['Ash', 'Cedar']);
  await app.note('Ash').dragTo(app.folder('Work'));
  await see(app.folder('Work')).toHaveText(/Work\s+2/);

  await app.note('Damson').click({ button: 'right' });
  await app.menuItem('Move to').click();
  await app.menuItem('Work').click();
  await app.folder('Work').click();
  await see(app.titles).toHaveText(['Ash', 'Cedar', 'Damson']);
  await app.note('Cedar').click({ button: 'right' });
  await app.menuItem('Duplicate').click();
  await see(app.titles).toHaveText(['Cedar', 'Ash', 'Cedar', 'Damson']);

  await app.press(`${MOD}+Shift+m`);
  await app.type('no fold\n');
  await see(app.titles).toHaveText(['Ash', 'Cedar', 'Damson']);
  await see(app.editor).toHaveText('Ash');
});

test('a deleted note is undone from its toast, restored, or deleted for good', async () => {
  const app = await launch({ dataDir: await seedNotes('Ash', 'Beech', 'Cedar') });
  await app.note('Beech').click({ button: 'right' });
  await app.menuItem('Delete').click();
  await see(app.titles).toHaveText(['Ash', 'Cedar']);
  await see(app.editor).toHaveText('Cedar');
  await app.page
    .getByRole('region', { name: /Notifications/ })
    .getByRole('button', { name: 'Undo' })
    .click();
  await see(app.selected).toHaveText(['Beech']);

  await app.note('Ash').dragTo(app.folder('Recently Deleted'));
  await see(app.titles).toHaveText(['Beech', 'Cedar']);
  await app.press(`${MOD}+2`, 'Delete', 'Delete');
  await see(app.titles).toHaveText([]);
  await app.folder('Recently Deleted').click();
  await app.note('Ash').click();
  await app.editor.click();
  await app.type('x');
  await app.press(`${MOD}+Alt+1`);
  await see(app.editor.locator('p')).toHaveText('Ash');
  await app.button('Restore').click();
  await see(app.titles).toHaveText(['Cedar', 'Beech']);

  await app.note('Cedar').click({ button: 'right' });
  await app.menuItem('Delete Permanently').click();
  await app.button('Delete Permanently').click();
  await see(app.titles).toHaveText(['Beech']);
  await app.button('Empty…').click();
  await app.press('Enter');
  await see(app.titles).toHaveText(['Beech']);
  await app.button('Empty…').click();
  await app.button('Delete Permanently').click();
  await see(app.page.getByText('Nothing deleted')).toBeVisible();
  await app.folder('All Notes').click();
  await see(app.titles).toHaveText(['Ash']);
});

test('search follows each key, and ending it returns to where it began', async () => {
  const app = await launch({
    dataDir: await seedNotes(
      'Start',
      `Diary\n${'filler '.repeat(900)}at the Café`,
      'Cafe list',
      '旅\n明日は東京へ',
    ),
  });
  await app.press(`${MOD}+Shift+f`);
  await app.type('cafe');
  await see(app.titles).toHaveText(['Cafe list', 'Diary']);
  await see(app.list.locator('mark')).toHaveText(['Cafe', 'Café']);
  await see(app.editor).toHaveText('Cafe list');
  await app.search.fill('" * - AND (');
  await see(app.page.getByText('No results')).toBeVisible();
  await app.press('Escape');
  await see(app.selected).toHaveText(['Start']);

  await app.search.fill('京');
  await app.press('Enter');
  await see(app.editor).toBeFocused();
  await app.type('fresh');
  await app.search.fill('へfresh');
  await see(app.titles).toHaveText(['旅']);
});

test('the palette reaches notes, folders and commands, as the menus do', async () => {
  const app = await launch({ dataDir: await seedNotes('Ash', 'Beech\nsmooth bark') });
  const run = async (text) => {
    await app.press(`${MOD}+k`);
    await app.type(`${text}\n`);
    await see(app.page.getByRole('dialog')).toBeHidden();
  };
  await run('bark');
  await see(app.editor).toContainText('Beech');
  await see(app.editor).toBeFocused();
  await run('heading 2');
  await see(app.editor.locator('h2')).toHaveText('smooth bark');
  await run('work');
  await see(app.page.getByText('drag notes onto this folder')).toBeVisible();

  const menuItem = (id) =>
    app.electron.evaluate(({ Menu }, each) => {
      const { accelerator, enabled } = Menu.getApplicationMenu().getMenuItemById(each);
      return [accelerator, enabled];
    }, id);
  await expect.poll(() => menuItem('bold')).toEqual(['CmdOrCtrl+B', false]);
  expect(await menuItem('newFolder')).toEqual(['CmdOrCtrl+Shift+N', true]);
  await app.clickMenu('newNote');
  await see(app.editor).toBeFocused();

  await app.press(`${MOD}+k`);
  await see(
    app.page.getByRole('dialog').getByRole('option', { name: 'New Folder' }),
  ).toBeAttached();
  await app.press('ArrowDown', 'ArrowDown', 'Enter');
  await see(app.editor).toContainText('Ash');
});

test('an empty new note is not duplicated, and drops out of a selection', async () => {
  const app = await launch({ dataDir: await seedNotes('Ash', 'Beech', 'Cedar') });
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+n`, `${MOD}+d`);
  await see(app.page.getByText('nothing to duplicate')).toBeVisible();
  await app.note('Beech').click({ modifiers: ['Shift'] });
  await see(app.page.getByText('2 notes selected')).toBeVisible();
  await app.press('Shift+ArrowDown');
  await see(app.selected).toHaveText(['Ash', 'Beech', 'Cedar']);

  await app.press(`${MOD}+n`, `${MOD}+2`, `${MOD}+a`, 'Delete');
  await see(app.page.getByText('3 notes moved to Recently Deleted')).toBeVisible();
  await see(app.titles).toHaveText([]);
});
