import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { addDevice, eventually, startDevice } from '../support/devices.js';
import { startHost } from '../support/host.js';
import { startTestRelay, startWire } from '../support/relay.js';
import { checkThemes } from '../support/themes.js';

async function add(host, text, mode) {
  const id = await host.add(text);
  await host.actions.convertNote({ id, mode });
  return id;
}

const gridOf = (app) => app.page.getByRole('grid', { name: 'Sheet' });
const cell = (app, name) => gridOf(app).getByRole('gridcell', { name, exact: true });

/** Rows apart by slashes and cells by commas, without the row numbers and the blank last row. */
const expectGrid = (app, expected) =>
  eventually(() =>
    gridOf(app).evaluate((grid) =>
      [...grid.children]
        .slice(0, -1)
        .map((row) =>
          [...row.children]
            .slice(1)
            .map((each) => each.textContent)
            .join(),
        )
        .join('/'),
    ),
  ).toBe(expected);

async function printedText(app) {
  await app.electron.evaluate(({ BrowserWindow }) => {
    BrowserWindow.getAllWindows()[0].webContents.print = (_, done) => (globalThis.finish = done);
  });
  await app.press(`${MOD}+p`);
  const text = await app.page.locator('.print-sheet').textContent();
  await eventually(() => app.electron.evaluate(() => Boolean(globalThis.finish))).toBe(true);
  await app.electron.evaluate(() => globalThis.finish(true));
  return text;
}

test('a note is converted to plain text with a warning, edited, searched and printed', async () => {
  const filler = Array.from({ length: 2000 }, (_, at) => `line ${at}`).join('\n');
  const dataDir = await seed(async (host) => {
    await add(host, `Log\r\n${filler}\nthe quince`, 'text');
    const text = '# Plan\n\n- [x] **milk**\n';
    await host.actions.createNote({ folderId: null, text, format: 'markdown' });
  });
  const app = await launch({ dataDir });
  const lines = app.editor.locator('.cm-line');
  await see(app.editor).toBeFocused();
  await app.button('More Actions').click();
  await app.menuItem('Convert to Plain Text').click();
  await see(app.page.getByRole('alertdialog')).toContainText(
    'lose its formatting. Version History',
  );
  await app.button('Convert').click();
  await see(lines).toHaveText(['Plan', '- [x] milk']);
  await app.press(`${MOD}+z`);
  await see(app.editor.getByRole('checkbox', { name: 'milk' })).toBeChecked();

  await app.clickMenu('convertToPlainText');
  await app.button('Convert').click();
  await app.type('\nmilk and tea');
  await app.press(`${MOD}+b`);
  await see(lines).toHaveText(['Plan', '- [x] milk', 'milk and tea']);
  await see(app.page.getByRole('toolbar')).toHaveCount(0);
  await see(app.page.getByText('6 words')).toBeVisible();
  await app.press(`${MOD}+Alt+f`);
  await app.type('MILK');
  await see(app.page.getByText('1 of 2')).toBeVisible();
  await checkThemes(app, 'plain');
  await app.page.getByLabel('Replace with').fill('rice');
  await app.button('Replace All').click();
  await see(lines).toHaveText(['Plan', '- [x] rice', 'rice and tea']);
  await app.press(`${MOD}+z`, 'Escape');
  await see(lines).toHaveText(['Plan', '- [x] milk', 'milk and tea']);

  await app.search.fill('quince');
  await app.note(/Log/).click();
  await see(app.editor.locator('.find-match')).toBeInViewport();
  expect(await printedText(app)).toContain(filler);
  await app.search.fill('');
  await see(app.titles).toHaveCount(2);
  await app.clickMenu('deleteNote');
  await see(lines.first()).toHaveText('Plan');
  await app.folder('Recently Deleted').click();
  await see(app.editor.getByText('the quince')).toBeInViewport();
  await see(app.editor).toHaveAttribute('aria-readonly', 'true');
});

test('a sheet is filled in and rearranged from the keyboard, and a kill loses nothing', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Other')) });
  await app.press(`${MOD}+n`, `${MOD}+k`);
  await app.type('convert to sheet');
  await see(app.page.getByRole('option', { name: 'Convert to Sheet' })).toBeVisible();
  await app.press('Enter');
  await see(gridOf(app)).toBeVisible();
  for (const text of ['Item', 'Price\ntea', '3\nrice']) {
    await app.type(text);
    await app.press('Tab');
  }
  await app.type('2\nwrong');
  await app.press('Escape');
  await expectGrid(app, 'Item,Price,/tea,3,/rice,2,/,,');
  await see(app.selected).toHaveText('Item · Price');

  await app.press('ArrowUp', 'Alt+ArrowUp', 'Enter');
  await app.type(' cake\n');
  await expectGrid(app, 'Item,Price,/rice cake,2,/tea,3,/,,');
  await app.press('Shift+ArrowUp', 'Shift+ArrowRight', `${MOD}+x`);
  await expectGrid(app, 'Item,Price,/,,/,,/,,');
  expect(await app.electron.evaluate(({ clipboard }) => clipboard.readText())).toBe(
    'rice cake\t2\ntea\t3',
  );
  await app.press(`${MOD}+z`, `${MOD}+End`, `${MOD}+v`);
  await expectGrid(app, 'Item,Price,,/rice cake,2,,/tea,3,,/,,rice cake,2/,,tea,3');
  await checkThemes(app, 'sheet');
  await app.press('Shift+F10');
  await app.menuItem('Delete 2 Columns').click();
  await app.clickMenu('deleteRow');
  await expectGrid(app, 'Item,Price/rice cake,2/tea,3/,');

  await app.press(`${MOD}+Alt+f`);
  await app.type('CAKE');
  await see(cell(app, 'rice cake')).toHaveAttribute('data-match', 'current');
  await app.page.getByLabel('Replace with').fill('milk');
  await app.button('Replace All').click();
  expect(await printedText(app)).toBe('ItemPricerice milk2tea3');

  await cell(app, 'tea').click();
  const session = await app.page.context().newCDPSession(app.page);
  await session.send('Input.imeSetComposition', {
    text: 'ちゃ',
    selectionStart: 2,
    selectionEnd: 2,
  });
  await session.send('Input.insertText', { text: '茶' });
  await app.type(' unfinished');
  await see(app.note(/Item/)).toContainText('茶 unfinished');
  await app.kill();
  const host = startHost({ dataDir: app.dataDir });
  const [{ id }] = (await host.list()).notes;
  expect(await host.read(id)).toBe('Item,Price\nrice milk,2\n茶 unfinished,3\n,');
});

test('an open note follows another device, and edits that miss a conversion are offered', async () => {
  const relay = await startTestRelay();
  const [other, wire] = [await startDevice(relay), await startWire(relay)];
  const id = await other.add('Item,Price\ntea,3');
  const here = await addDevice(other, { via: wire });
  here.close();
  const app = await launch({ dataDir: here.dataDir });
  const lines = app.editor.locator('.cm-line');
  await see(app.editor).toBeFocused();

  await other.actions.convertNote({ id, mode: 'text' });
  await see(lines).toHaveCount(2);
  await app.type('0');
  await other.edit(id, (body) => body.asText().insert(0, 'An '));
  await see(lines).toHaveText(['An Item,Price', 'tea,30']);
  await app.press(`${MOD}+z`);
  await eventually(() => other.read(id)).toBe('An Item,Price\ntea,3');

  await other.actions.convertNote({ id, mode: 'sheet' });
  await cell(app, 'tea').dblclick();
  await app.type(' le');
  await eventually(() => other.read(id)).toContain('tea le');
  await other.actions.writeNote({ id, text: 'An Item,Price\nrice,2\ntea le,4' });
  await expectGrid(app, 'An Item,Price/rice,2/tea le,4');
  await app.type('av');
  await eventually(() => other.read(id)).toContain('tea leav,4');
  await other.actions.writeNote({ id, text: 'An Item,Price\nrice,2' });
  await expectGrid(app, 'An Item,Price/rice,2/tea leav,');

  wire.cut();
  await app.type('es');
  await other.actions.convertNote({ id, mode: 'richtext' });
  wire.mend();
  await app.electron.evaluate(({ powerMonitor }) => powerMonitor.emit('resume'));
  const notice = app.page.getByRole('region', { name: 'Late edits' });
  await notice.getByRole('button', { name: 'Show' }).click();
  await see(notice).toContainText('tea leaves');
  await see(app.editor.locator('td').first()).toHaveText('An Item');
  await checkThemes(app, 'late-edits');
  await app.button('Add to Note').click();
  await see(app.editor).toContainText('tea leaves');
  await see(notice).toHaveCount(0);

  await app.clickMenu('history');
  await see(app.page.getByRole('radio').first()).toContainText('Before a change of kind');
  await see(
    app.page.getByRole('document', { name: 'Version' }).getByRole('cell', { name: 'tea leaves' }),
  ).toBeVisible();
});
