// Where a note is, searching one folder, reversed sorts, the outline, a hidden list, templates,
// Today's Note and fonts.
import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';

const section = (heading) => `${heading}\n\n${'Some words on the way.\n\n'.repeat(20)}`;
const ROUTE = `Route by tea house\n\n${['## North', '### The pass', '## South'].map(section).join('')}`;

function seedTrip() {
  return seed(async (host) => {
    const add = (text, folderId) => host.actions.createNote({ text, folderId, format: 'markdown' });
    const trip = await host.addFolder('Trip');
    await add('Minutes\n\n- [ ] Agenda', await host.addFolder('Templates'));
    await add('Buy tea', null);
    await add('Tickets', trip);
    await add(ROUTE, await host.addFolder('Hills', trip));
  });
}

test('a note and a result say where they are, and the list and a long note are easy to get round', async () => {
  const app = await launch({ dataDir: await seedTrip() });
  const main = app.page.getByRole('main');
  await see(main.getByText('Trip / Hills')).toBeVisible();

  await app.clickMenu('sortByTitle');
  await app.button('Sort').click();
  await app.menuItem('Z to A').click();
  await see(app.titles).toHaveText(['Tickets', 'Route by tea house', 'Minutes', 'Buy tea']);

  await app.folder('Trip').click();
  await see(app.button('Outline')).toHaveCount(0);
  await app.search.fill('tea');
  await see(app.titles).toHaveCount(2);
  await see(app.list.locator('[data-folder]')).toHaveText(['Hills']);
  await app.page.getByRole('group', { name: 'Where to search' }).getByText('Trip').click();
  await see(app.titles).toHaveText(['Route by tea house']);
  await expectAccessible(app, 'search in a folder');

  await app.button('Outline').click();
  await see(app.page.getByRole('menuitem')).toHaveText(['North', 'The pass', 'South']);
  await app.menuItem('South').click();
  await see(app.editor).toBeFocused();
  await app.type('ward');
  await see(app.editor.getByText('Southward')).toBeInViewport();

  await app.clickMenu('toggleList');
  await see(app.list).toHaveCount(0);
  await see(app.sidebar).toHaveCount(0);
  await app.type('s');
  await see(app.editor.getByText('Southwards')).toBeInViewport();
  await app.press('Escape');
  await see(app.list).toBeFocused();
  await see(app.sidebar).toBeVisible();
  await app.clickMenu('toggleList');
  await app.button('Show List').click();
  await see(app.list).toBeVisible();
});

test('a note starts from a template or for today, and is shown in the chosen font', async () => {
  let app = await launch({ dataDir: await seedTrip() });
  await app.folder('Trip').click();
  await app.clickMenu('newFromTemplate');
  await app.menuItem('Minutes').click();
  await see(app.selected).toHaveText('Minutes');
  await see(app.editor).toBeFocused();
  await app.type(' for Monday');
  await see(app.editor.locator('li')).toHaveText('Agenda for Monday');
  await see(app.folder('Trip')).toHaveAccessibleName('Trip 2');
  await app.folder('Templates').click();
  await see(app.editor.locator('li')).toHaveText('Agenda');

  await app.clickMenu('todaysNote');
  await app.clickMenu('todaysNote');
  await app.type('Rain');
  await see(app.editor.locator('p')).toHaveText([/^\d{4}-\d\d-\d\d$/, 'Rain']);
  await app.note('Tickets').click();
  await app.clickMenu('todaysNote');
  await see(app.editor).toContainText('Rain');
  await see(app.titles.filter({ hasText: /^\d{4}-/ })).toHaveCount(1);

  await app.press(`${MOD}+,`);
  await app.page.getByRole('radio', { name: 'Serif' }).click();
  app = await app.restart();
  expect(await app.editor.evaluate((note) => getComputedStyle(note).fontFamily)).toMatch(
    /^ui-serif/,
  );
});
