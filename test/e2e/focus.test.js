// Keys go where the user expects, however quickly they come.
import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { createClock } from '../support/host.js';

/** Ash, Beech and Cedar are in Work, which is open. Damson is in Home. */
async function launchInWork() {
  const dataDir = await seed(
    async (host) => {
      const [work, home] = [await host.addFolder('Work'), await host.addFolder('Home')];
      await host.add('Damson', home);
      for (const title of ['Cedar', 'Beech', 'Ash']) await host.add(title, work);
    },
    { now: createClock(Date.now() - 1000).now },
  );
  const app = await launch({ dataDir });
  await see(app.editor).toBeFocused();
  await app.folder('Work').click();
  await see(app.titles).toHaveText(['Ash', 'Beech', 'Cedar']);
  return app;
}

test('menus, popups and format shortcuts leave the focus where the user put it', async () => {
  const app = await launchInWork();
  const menu = app.page.getByRole('menu');
  await app.note('Ash').click({ button: 'right' });
  await menu.hover();
  await app.editor.click({ delay: 80 });
  await see(menu).toBeHidden();
  await app.press('s', 'x', 'Backspace');
  await see(app.titles).toHaveText(['Ashs', 'Beech', 'Cedar']);

  await app.button('More Actions').click();
  await app.menuItem('Pin').click();
  await see(app.editor).toBeFocused();

  await app.press(`${MOD}+Shift+k`);
  await app.page.getByRole('dialog').hover();
  await app.search.click({ delay: 80 });
  await see(app.page.getByRole('dialog')).toBeHidden();
  await app.press(`${MOD}+b`, `${MOD}+Shift+l`, `${MOD}+Shift+k`, 'a');
  await see(app.search).toHaveValue('a');
});

test('naming a folder never closes the note that is being typed in', async () => {
  const app = await launchInWork();
  await app.press(`${MOD}+Shift+n`);
  await app.type('Clicked');
  await app.editor.click();
  await see(app.folder('Clicked')).toBeVisible();
  await app.type('es');
  await see(app.titles).toHaveText(['Ashes', 'Beech', 'Cedar']);

  await app.press(`${MOD}+Shift+n`);
  await app.type('Keyed');
  await app.press(`${MOD}+n`);
  await app.type('Elder');
  await see(app.titles).toHaveText(['Elder']);
  await see(app.folder('Keyed')).toHaveText(/Keyed\s+1/);
});

test('typing never runs on into a note that the user did not choose', async () => {
  const app = await launchInWork();
  await app.press(`${MOD}+3`, `${MOD}+Shift+m`);
  await app.type('home\n');
  await see(app.editor).toHaveText('Beech');
  await see(app.list).toBeFocused();
  await app.press('x', 'Backspace', 'Delete', 'Enter', 'y', 'ArrowDown');
  await see(app.editor).toHaveText('Cedar');
  await see(app.titles).toHaveText(['Beech', 'Cedar']);
  await app.press('Backspace');
  await see(app.titles).toHaveText(['Beech']);

  await app.search.fill('damson');
  await app.press('Enter');
  await see(app.editor).toBeFocused();
  await app.button('Clear').click();
  await see(app.folder('Home')).toHaveAttribute('aria-selected', 'true');
  await app.type('s');
  await see(app.titles).toHaveText(['Damsons', 'Ash']);
});

test('keys that outrun the host reach the note they were meant for', async () => {
  const app = await launchInWork();
  // Playwright's keys pass through the main process, so only the page can be this far ahead of it.
  const burst = (...keys) =>
    app.page.evaluate(
      (all) => {
        for (const key of all) {
          const init = { ...key, bubbles: true, cancelable: true };
          document.activeElement.dispatchEvent(new KeyboardEvent('keydown', init));
        }
      },
      keys.map((key) => (typeof key === 'string' ? { key } : key)),
    );

  await app.press(`${MOD}+2`);
  await burst('ArrowDown', 'Enter', 'Delete', 'ArrowDown', 'e', 's');
  await see(app.titles).toHaveText(['Beeches', 'Ash', 'Cedar']);
  await burst({ key: 'd', [process.platform === 'darwin' ? 'metaKey' : 'ctrlKey']: true }, '2');
  await see(app.titles).toHaveText(['Beeches2', 'Beeches', 'Ash', 'Cedar']);
  await app.search.fill('damson');
  await burst('Enter', 's');
  await see(app.editor).toHaveText('Damsons');
});

test('a held key deletes one note, and Undo takes back deletions until the next edit', async () => {
  const app = await launchInWork();
  await app.press(`${MOD}+3`);
  await app.type('\n[] task');
  await app.note('Beech').click();
  await app.page.keyboard.down('Backspace');
  await see(app.selected).toHaveText(['Cedar']);
  await app.page.keyboard.down('Backspace');
  await app.page.keyboard.up('Backspace');
  await app.press('ArrowDown');
  await see(app.titles).toHaveText(['Ash', 'Cedar']);
  await app.press('Delete');
  await see(app.page.getByText('moved to Recently Deleted')).toHaveCount(2);
  await app.press(`${MOD}+z`, `${MOD}+z`);
  await see(app.titles).toHaveText(['Ash', 'Beech', 'Cedar']);
  await see(app.selected).toHaveText(['Beech']);

  await app.press('Delete');
  await see(app.selected).toHaveText(['Cedar']);
  await app.note('Ash').click();
  const box = app.editor.getByRole('checkbox');
  await box.click();
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+z`);
  await see(box).not.toBeChecked();
  await app.press(`${MOD}+Shift+z`, `${MOD}+2`, `${MOD}+z`);
  await see(box).not.toBeChecked();
  await see(app.titles).toHaveText(['Ash', 'Cedar']);
});
