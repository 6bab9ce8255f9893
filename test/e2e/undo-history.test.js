import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { shareFolder, startDevice } from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';

const UNDO = `${MOD}+z`;
const REDO = `${MOD}+Shift+z`;

async function add(host, text, mode) {
  const id = await host.add(text);
  await host.actions.convertNote({ id, mode });
}

test('rich text keeps its undo history over a visit elsewhere', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Other');
    await host.add('Packing\nboots\nmap');
  });
  const app = await launch({ dataDir });
  const lines = app.editor.locator('p');
  await see(app.editor).toBeFocused();
  await app.press('Shift+Home', 'Backspace', 'Backspace');
  await see(lines).toHaveText(['Packing', 'boots']);

  await app.note('Other').click();
  await see(app.editor).toHaveText('Other');
  await app.note('Packing').click();
  await see(lines).toHaveText(['Packing', 'boots']);
  await app.press(UNDO, UNDO);
  await see(lines).toHaveText(['Packing', 'boots', 'map']);
  await app.press(REDO, REDO);
  await see(lines).toHaveText(['Packing', 'boots']);
});

test('plain text keeps its undo history over a visit elsewhere and a move to a shared folder', async () => {
  const owner = await startDevice(await startTestRelay());
  await owner.add('Other');
  await add(owner, 'Packing\nboots\nmap', 'text');
  await shareFolder(owner, await owner.addFolder('Trip'));
  owner.close();
  const app = await launch({ dataDir: owner.dataDir });
  const lines = app.editor.locator('.cm-line');
  await see(app.editor).toBeFocused();
  await app.press(`${MOD}+End`, 'ArrowUp', 'End', 'Shift+Home', 'Backspace');
  await see(lines).toHaveText(['Packing', '', 'map']);

  await app.note('Other').click();
  await see(app.editor).toHaveText('Other');
  await app.note('Packing').click();
  await app.press(UNDO);
  await see(lines).toHaveText(['Packing', 'boots', 'map']);
  await app.type('!');
  await see(lines).toHaveText(['Packing', 'boots!', 'map']);

  await app.note('Packing').dragTo(app.folder('Trip'));
  await app.button('Move').click();
  await see(app.page.getByText('Note moved to Trip')).toBeVisible();
  await app.note('Packing').click();
  await app.press('Enter');
  await see(app.editor).toBeFocused();
  await app.type('?');
  await see(lines).toHaveText(['Packing', 'boots!?', 'map']);
  await app.press(UNDO, UNDO);
  await see(lines).toHaveText(['Packing', 'boots', 'map']);
});

test('a sheet’s undo history passes from a closed window to another', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Other');
    await add(host, 'Fruit,Count\nPears,3\nPlums,4', 'sheet');
  });
  const app = await launch({ dataDir });
  const cell = (window, name) => window.page.getByRole('gridcell', { name, exact: true });
  const own = await app.nextWindow(() => app.note('Fruit').dblclick());
  await app.note('Other').click();
  await see(app.editor).toHaveText('Other');
  await cell(own, 'Pears').click({ button: 'right' });
  await own.menuItem('Delete Row').click();
  await see(cell(own, 'Pears')).toHaveCount(0);
  await Promise.all([own.page.waitForEvent('close'), own.press(`${MOD}+w`).catch(() => {})]);

  await app.note('Fruit').click();
  await see(cell(app, 'Plums')).toBeVisible();
  await app.press(UNDO);
  await see(cell(app, 'Pears')).toBeVisible();
  await app.press(REDO);
  await see(cell(app, 'Pears')).toHaveCount(0);
});
