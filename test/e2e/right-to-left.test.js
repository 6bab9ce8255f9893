import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { readClipboard } from '../support/clipboard.js';
import { exportPdf } from '../support/pdf.js';

// Digits name the lines, as they read the same in a PDF and in this file.
const NOTE = `רשימה 10

## כותרת 11

- חלב 12
  - גבינה 13
  - Cheddar 14
- Bread 15

1. First 16
2. שני 17

* [ ] משימה 18

> ציטוט 19

| שם 20 | עיר 21 | Code 22 |
| --- | --- | --- |
| דנה 23 | חיפה 24 | 25 |

\`\`\`
let x = 26;
\`\`\`

مرحبا 27`;
const LONG_TITLE = `פתיחה ${'של כותרת ארוכה '.repeat(12)}סוף`;

/** Where a text is drawn inside an element, and where that element is. */
const placeOf = (locator, text) =>
  locator.evaluate((element, wanted) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (walker.nextNode() && !walker.currentNode.data.includes(wanted));
    const start = walker.currentNode.data.indexOf(wanted);
    const range = new Range();
    range.setStart(walker.currentNode, start);
    range.setEnd(walker.currentNode, start + wanted.length);
    const { left, right } = range.getBoundingClientRect();
    return { left, right, box: element.getBoundingClientRect().toJSON() };
  }, text);

const isOnRightIn = ({ words, pages }, number) =>
  words.find(({ text }) => text.includes(number)).left > pages[0].width / 2;

async function sidesOf(locator, texts) {
  const sides = [];
  for (const text of texts) {
    const { left, box } = await placeOf(locator, text);
    sides.push(left > box.left + box.width / 2 ? 'right' : 'left');
  }
  return sides.join(' ');
}

async function expectBlocksOnTheirSides(note) {
  expect(await sidesOf(note, ['10', '11', '12', '13', '17', '18', '19', '20', '27'])).not.toContain(
    'left',
  );
  expect(await sidesOf(note, ['14', '15', '16', '22', '26'])).not.toContain('right');
  const item = (text) => note.locator('li', { hasText: text }).last();
  for (const text of ['12', '13', '17', '18']) await see(item(text)).toHaveCSS('direction', 'rtl');
  for (const text of ['14', '15', '16']) await see(item(text)).toHaveCSS('direction', 'ltr');
  expect((await placeOf(note, 'גבינה')).right).toBeLessThan((await placeOf(note, 'חלב')).right);
  expect((await placeOf(note, 'Cheddar')).left).toBeGreaterThan(
    (await placeOf(note, 'Bread')).left,
  );
  const box = await note.getByRole('checkbox').boundingBox();
  expect(box.x).toBeGreaterThan((await placeOf(note, 'משימה')).right);
  await see(note.locator('blockquote')).toHaveCSS('border-right-width', '3px');
}

/** The first word of a title that is cut off is there to be read. */
async function expectStartShown(locator) {
  const { left, right, box } = await placeOf(locator, 'פתיחה');
  expect(left).toBeGreaterThan(box.left);
  expect(right).toBeCloseTo(box.right, 0);
}

test('right-to-left text starts on the right in every block, while typing, in History and in print', async () => {
  const dataDir = await seed(async (host) => {
    const id = await host.actions.createNote({ text: NOTE, format: 'markdown' });
    // Converting keeps a version.
    const versionId = await host.actions.convertNote({ id, mode: 'text' });
    await host.actions.restoreVersion({ id, versionId });
  });
  const app = await launch({ dataDir });
  const { editor, page } = app;
  await see(editor).toContainText('27');
  await expectBlocksOnTheirSides(editor);

  await editor.focus();
  await app.press(`${MOD}+a`, `${MOD}+c`, `${MOD}+End`);
  await expect.poll(async () => (await readClipboard(app)).html).toMatch(/<ul[^>]* dir="rtl"/);

  const pdf = await exportPdf(app);
  const isOnRight = (number) => isOnRightIn(pdf, number);
  expect(
    ['10', '11', '12', '13', '17', '18', '19', '20', '27'].filter((each) => !isOnRight(each)),
  ).toEqual([]);
  expect(['14', '15', '16', '22', '26'].filter(isOnRight)).toEqual([]);

  await app.clickMenu('history');
  await page.getByRole('radio', { name: 'Before a change of kind' }).click();
  const version = page.getByRole('document', { name: 'Version' });
  await see(version.locator('table')).toBeVisible();
  await expectBlocksOnTheirSides(version);
  await app.press('Escape');

  // The fold arrow is on the heading's right.
  const heading = editor.locator('h2');
  const { x, y, width, height } = await heading.boundingBox();
  await page.mouse.click(x + width + 10, y + height / 2);
  await see(editor.locator('table')).toBeHidden();
  await page.mouse.click(x + width + 10, y + height / 2);
  await see(editor.locator('table')).toBeVisible();

  // Left and right in a table are as they are seen.
  const names = editor.locator('tr').first().locator('td');
  await editor.getByText('שם 20').click();
  await app.press('End', 'ArrowLeft');
  await app.type('!');
  await app.clickMenu('addColumnLeft');
  await see(names).toHaveText(['שם 20', '!עיר 21', '', 'Code 22']);
  await app.clickMenu('moveColumnRight');
  await see(names).toHaveText(['שם 20', '', '!עיר 21', 'Code 22']);
  await app.press('ArrowRight');
  await app.type('?');
  await see(names.first()).toHaveText('שם 20?');
  await app.press('Shift+ArrowLeft');
  await see(editor.locator('.selectedCell')).toHaveText(['שם 20?', '']);
  const cell = await names.first().boundingBox();
  await page.mouse.move(cell.x + 2, cell.y + 10);
  await page.mouse.down();
  await page.mouse.move(cell.x - 38, cell.y + 10);
  await page.mouse.up();
  await see(names.first()).toHaveAttribute('data-colwidth', String(Math.round(cell.width) + 40));

  // A line with no letter yet stays on the side of the one before it.
  await editor.getByText('27').click();
  await app.press('End', 'Enter');
  await app.type('- 31\n32');
  const items = editor.locator('ul').last().locator('li');
  await see(items).toHaveText(['31', '32']);
  expect(await sidesOf(editor, ['31', '32'])).toBe('right right');
  await items.first().click();
  await app.type('a');
  expect(await sidesOf(editor, ['31', '32'])).toBe('left left');
  await app.press('Backspace');
  await see(items.last()).toHaveCSS('direction', 'rtl');
});

test('right-to-left text is right in plain text, sheets, the list, the sidebar and the palette', async () => {
  const dataDir = await seed(async (host) => {
    const plain = await host.add('פשוט 40\n41\nPlain 42');
    await host.actions.convertNote({ id: plain, mode: 'text' });
    const names = ['שם', 'עיר', ...Array.from({ length: 12 }, (_, at) => `טור ${at}`)];
    const sheet = await host.add(
      [names, names.map((_, at) => `5${at}`)].map((cells) => cells.join('\t')).join('\n'),
    );
    await host.actions.convertNote({ id: sheet, mode: 'sheet' });
    await host.add(`${LONG_TITLE}\n${LONG_TITLE}`, await host.addFolder(LONG_TITLE.slice(0, 60)));
  });
  const app = await launch({ dataDir });
  const { editor, page } = app;

  await expectStartShown(app.titles.filter({ hasText: 'פתיחה' }));
  await expectStartShown(app.note('פתיחה').locator('.text-muted'));
  await expectStartShown(app.sidebar.getByText('פתיחה'));
  await app.search.fill('פתיחה');
  await see(app.titles.locator('mark')).toHaveText('פתיחה');
  await expectStartShown(app.titles);
  await app.search.fill('');
  await app.press(`${MOD}+k`);
  await page.keyboard.insertText('סוף');
  const found = page.getByRole('dialog').getByRole('option').first();
  await see(found.locator('mark').first()).toHaveText('סוף');
  await expectStartShown(found.locator('.truncate').first());
  await app.press('Escape');

  await app.note('פשוט').click();
  await see(editor).toContainText('42');
  expect(await sidesOf(editor, ['40', '41', '42'])).toBe('right right left');
  const printed = await exportPdf(app);
  expect(['40', '41', '42'].map((each) => isOnRightIn(printed, each))).toEqual([true, true, false]);
  await editor.click();
  await app.press(`${MOD}+Home`, 'ArrowLeft');
  await app.type('-');
  await see(editor).toContainText('פ-שוט');

  await app.note('עיר').click();
  const cell = (name) => page.getByRole('gridcell', { name, exact: true });
  const active = page.locator('#sheet-active-cell');
  await cell('51').click();
  await see(active).toHaveText('51');
  expect((await cell('50').boundingBox()).x).toBeGreaterThan((await active.boundingBox()).x);
  await app.press('ArrowLeft');
  await see(active).toHaveText('52');
  await app.clickMenu('moveColumnRight');
  await see(active).toHaveAttribute('aria-colindex', '3');
  await app.press('ArrowRight');
  await see(active).toHaveText('50');
  await app.press('ArrowLeft');
  await see(active).toHaveText('52');
  await app.press(`${MOD}+ArrowLeft`);
  await see(cell('513')).toBeInViewport({ ratio: 0.9 });
  const { words } = await exportPdf(app);
  const leftOf = (wanted) => words.find(({ text }) => text === wanted).left;
  expect(leftOf('50')).toBeGreaterThan(leftOf('52'));
});
