import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { joinTitle } from '../support/other-editor.js';
import { checkThemes } from '../support/themes.js';

const FILLER = 'Stir well.\n'.repeat(80);

function partsOf({ page }) {
  const bar = page.getByRole('search', { name: 'Find in note' });
  return {
    bar,
    field: bar.getByRole('textbox', { name: 'Find' }),
    tally: bar.getByRole('status'),
    marks: page.locator('.find-match'),
    current: page.locator('.find-current'),
  };
}

test('finding and replacing by keyboard, while someone else types', async () => {
  const text = `Pudding\nCrème and more creme\n${FILLER}Last CREME`;
  const app = await launch({ dataDir: await seed((host) => host.add(text)) });
  const { bar, field, tally, marks, current } = partsOf(app);
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+f`);
  await app.type('creme');
  await see(tally).toHaveText('1 of 3');
  await app.press('Shift+Enter');
  await see(current).toHaveText('CREME');
  await see(current).toBeInViewport();
  await app.press('Enter', `${MOD}+g`, `${MOD}+g`, `${MOD}+Shift+g`);
  await see(tally).toHaveText('2 of 3');
  await see(current).toBeInViewport();

  const typeInTitle = await joinTitle(app);
  await typeInTitle('Creme ');
  await see(tally).toHaveText('3 of 4');
  await see(current).toHaveText('creme');
  await see(field).toBeFocused();
  await app.button('Match Case and Accents').click();
  await see(tally).toHaveText('1 of 1');
  await app.button('Match Case and Accents').click();

  await app.press(`${MOD}+Alt+f`, 'Tab');
  await app.type('$1 jam');
  await checkThemes(app, 'find');
  await app.press('Enter');
  await see(tally).toHaveText('3 of 3');
  await app.press('Tab', 'Tab', 'Enter');
  await see(tally).toHaveText('No matches');
  await see(app.editor).toContainText('$1 jam Pudding$1 jam and more $1 jam');
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+z`);
  await see(app.editor).toContainText('Creme PuddingCrème and more $1 jam');
  await app.press(`${MOD}+z`);
  await see(marks).toHaveCount(4);

  await app.press(`${MOD}+f`);
  await field.fill('more');
  await app.press('Escape');
  await see(bar).toBeHidden();
  await see(marks).toHaveCount(0);
  await app.type('less');
  await see(app.editor).toContainText('Crème and less creme');
});

test('a search result opens at its match, and a deleted note can only be searched', async () => {
  const app = await launch({
    dataDir: await seed(async (host) => {
      await host.actions.trashNotes({ ids: [await host.add('Old\nplum plum')] });
      await host.add(`Pudding\n${FILLER}Crème brûlée\n${FILLER}`);
      await host.add('Other');
    }),
  });
  const { bar, tally, marks, current } = partsOf(app);
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+Shift+f`);
  await app.type('brulee CREME');
  await see(marks).toHaveText(['Crème', 'brûlée']);
  await see(current).toBeInViewport();
  await see(app.search).toBeFocused();
  await checkThemes(app, 'search-result');
  await app.press('Escape');
  await see(app.editor).toHaveText('Other');
  await app.note('Pudding').click();
  await see(app.editor.getByText('Pudding'), 'a glance keeps the note’s place').toBeInViewport();
  await app.note('Other').click();

  await app.press(`${MOD}+k`);
  await app.type('brulee');
  await app.press('Enter');
  await see(current).toHaveText('brûlée');
  await see(current).toBeInViewport();
  await see(app.editor).toBeFocused();
  await app.type('!');
  await see(app.editor).toContainText('brûlée!');
  await see(marks).toHaveCount(0);

  await app.folder('Recently Deleted').click();
  await see(app.editor).toContainText('plum');
  await app.press(`${MOD}+f`);
  await app.type('plum');
  await app.press('Enter');
  await see(tally).toHaveText('2 of 2');
  await see(app.button('Show Replace')).toBeHidden();
  await app.press('Escape');
  await see(app.editor).toBeFocused();

  await app.search.fill('nothing like this');
  await see(app.editor).toBeHidden();
  await app.press(`${MOD}+1`, `${MOD}+f`);
  await see(app.search).toBeFocused();
  await see(bar).toBeHidden();
});
