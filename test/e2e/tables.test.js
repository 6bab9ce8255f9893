import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { startHost } from '../support/host.js';
import { releaseDatabase } from '../support/release-database.js';
import { element } from '../support/yjs.js';

/** Waits for the note's tables to read as `a,b/c,d`. */
const expectRows = (app, text) =>
  expect
    .poll(() =>
      app.editor
        .locator('tr')
        .evaluateAll((rows) =>
          rows.map((row) => [...row.cells].map((cell) => cell.textContent).join()).join('/'),
        ),
    )
    .toBe(text);

const paste = (app, html) =>
  app.editor.evaluate((editor, data) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/html', data);
    editor.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
  }, html);

test('a table is made, filled, rearranged, resized, undone and kept', async () => {
  let app = await launch();
  await app.write('Harvest\n');
  await app.clickMenu('insertTable');
  await see(app.button('Table')).toBeVisible();
  for (const text of 'Apple Picked Kilos Russet October 120 Bramley September 85'.split(' ')) {
    await app.type(text);
    await app.press('Tab');
  }
  const filled = 'Apple,Picked,Kilos/Russet,October,120/Bramley,September,85';
  await expectRows(app, `${filled}/,,`);
  await app.press(`${MOD}+z`);
  await expectRows(app, filled);

  await app.editor.getByText('120').click();
  await app.button('Table').click();
  await expectAccessible(app, 'table menu');
  await app.menuItem('Move Column Left').click();
  await expectRows(app, 'Apple,Kilos,Picked/Russet,120,October/Bramley,85,September');
  await app.press(`${MOD}+z`);
  await expectRows(app, filled);

  const first = app.editor.locator('td').first();
  const widthOf = async (cell) => Math.round((await cell.boundingBox()).width);
  const { x, y, width } = await first.boundingBox();
  await app.page.mouse.move(x + width - 2, y + 10);
  await app.page.mouse.down();
  await app.page.mouse.move(x + width - 52, y + 10, { steps: 3 });
  await app.page.mouse.up();
  const dragged = await widthOf(first);
  expect(dragged).toBeLessThan(width - 45);
  await first.click();
  await app.clickMenu('widenColumn');
  await expect.poll(() => widthOf(first)).toBe(dragged + 32);

  await app.editor.getByText('85').click();
  await app.clickMenu('alignColumnRight');
  await see(app.editor.locator('td[align=right]')).toHaveCount(3);
  for (const theme of ['light', 'dark']) {
    await app.setTheme(theme);
    await expectAccessible(app, `table, ${theme}`);
  }
  await app.press('ArrowDown');
  await app.type('below');
  await see(app.editor.locator('> p').last()).toHaveText('below');
  await see(app.button('Table')).toBeHidden();

  app = await app.restart();
  await expectRows(app, filled);
  expect(await widthOf(app.editor.locator('td').first())).toBe(dragged + 32);
});

test('tables are pasted whole, into cells, and not at all when they are page layout', async () => {
  const app = await launch();
  await app.write('Pasted\n');
  await paste(app, '<table><tr><td><p>only layout</p></td></tr></table>');
  await see(app.editor.locator('> p').last()).toHaveText('only layout');
  await app.press('Enter');
  await paste(
    app,
    `<table><caption>Caption</caption><tr><th colspan=2>a</th><th rowspan=2>b</th></tr>
     <tr><td>c</td><td><ul><li>d</li></ul></td></tr><tr><td>e</td></tr></table>`,
  );
  await expectRows(app, 'a,,b/c,d,/e,,');
  await see(app.editor.locator('> p', { hasText: 'Caption' })).toBeVisible();

  await app.editor.locator('td').last().click();
  await paste(app, '<table><tr><td>1</td><td>2</td></tr><tr><td>3</td><td>4</td></tr></table>');
  await expectRows(app, 'a,,b,/c,d,,/e,,1,2/,,3,4');
  await app.press(`${MOD}+c`, `${MOD}+z`);
  await expectRows(app, 'a,,b/c,d,/e,,');
  await app.editor.getByText('only layout').click();
  await app.press('End', 'Enter', `${MOD}+v`);
  await expectRows(app, '1,2/3,4/a,,b/c,d,/e,,');
});

test('three clicks in a cell select its line, which pastes as words', async () => {
  const app = await launch();
  await app.write('Harvest\n| Apple | Picked |\nRusset pippin');
  await app.editor.getByText('Russet pippin').click({ clickCount: 3 });
  await app.press(`${MOD}+c`, `${MOD}+End`, `${MOD}+v`);
  await see(app.editor.locator(':scope > p').last()).toHaveText('Russet pippin');
  await expectRows(app, 'Apple,Picked/Russet pippin,');
});

test('a ragged table is read without a write, and squared up when it is worked on', async () => {
  const cell = (text) => element('table_cell', element('paragraph', text));
  const row = (text) => element('table_row', ...[...text].map(cell));
  const stateOf = ({ ydoc }) => Y.encodeStateAsUpdate(ydoc);
  let id, before;
  const dataDir = await seed(async (host) => {
    id = await host.add('Ragged');
    const blocks = [
      element('table', ...['abc', 'def', 'gh'].map(row)),
      element('paragraph', 'End'),
    ];
    await host.edit(id, (body) => body.asRichText().push(blocks));
    before = await host.edit(id, stateOf);
  });
  let app = await launch({ dataDir });
  await app.editor.getByText('f', { exact: true }).click();
  await app.press('ArrowDown', 'ArrowUp');
  await expectRows(app, 'a,b,c/d,e,f/g,h');
  await app.quit();
  const host = startHost({ dataDir });
  expect(await host.edit(id, stateOf)).toEqual(before);
  host.close();
  await releaseDatabase(dataDir);

  app = await launch({ dataDir });
  await app.editor.getByText('End').click();
  await app.press('Home');
  await see(app.button('Table')).toBeHidden();
  await expect.poll(() => app.page.evaluate(() => getSelection().focusOffset)).toBe(0);
  await app.press('Backspace');
  await see(app.button('Table')).toBeVisible();
  await expectRows(app, 'a,b,c/d,e,f/g,h');
  await app.press('Shift+ArrowUp');
  await expectRows(app, 'a,b,c/d,e,f/g,h,');
  const cells = app.editor.locator('td, th');
  await cells.first().click();
  await cells.last().click({ modifiers: ['Shift'] });
  await app.press('Backspace');
  await expectRows(app, ',,/,,/,,');
  await app.press('Backspace');
  await see(app.editor).toHaveText('RaggedEnd');
});
