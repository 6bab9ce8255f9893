import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';

test('items move by keyboard, ticked ones go to the bottom, and each is one undo', async () => {
  let app = await launch({ dataDir: await seed(() => {}) });
  const seeLines = (...lines) => see(app.editor.locator('li p')).toHaveText(lines);
  await app.write('Shop\n[] eggs\nmilk\nfruit\n');
  await app.press('Tab');
  await app.type('pears');
  await app.press('ArrowUp', `${MOD}+Alt+ArrowUp`, `${MOD}+Alt+ArrowUp`, `${MOD}+Alt+ArrowUp`);
  await seeLines('fruit', 'pears', 'eggs', 'milk');
  await app.press(`${MOD}+z`);
  await seeLines('eggs', 'fruit', 'pears', 'milk');
  // The cursor stays with its item through undo and redo.
  await app.press(`${MOD}+z`, `${MOD}+Shift+z`, `${MOD}+Alt+ArrowDown`);
  await seeLines('eggs', 'milk', 'fruit', 'pears');

  await app.editor.getByRole('checkbox', { name: 'eggs' }).click();
  await app.clickMenu('sendTickedToBottom');
  await seeLines('milk', 'fruit', 'pears', 'eggs');
  await app.press(`${MOD}+z`);
  await seeLines('eggs', 'milk', 'fruit', 'pears');
  await app.press(`${MOD}+Shift+z`);

  app = await app.restart();
  await seeLines('milk', 'fruit', 'pears', 'eggs');
  await see(app.editor.getByRole('checkbox', { checked: true })).toHaveAccessibleName('eggs');
});
