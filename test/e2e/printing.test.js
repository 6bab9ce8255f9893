import { expect, test } from 'vitest';
import { launch, see, seed } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';
import { exportPdf, MARGIN } from '../support/pdf.js';

const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const TITLE = 'The "week" \\ ahead';

const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const markdownTable = ([head, ...rows]) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const WIDE = range(3, (row) => range(30, (column) => `r${row}c${column}`));
const SHEET = range(70, (row) => range(20, (column) => `s${row}c${column}`));
// Each kind of long text has a letter of its own, which no other text has in capitals.
const RICH = [
  'The "week" \\\\ ahead',
  markdownTable([
    ['Who', ...DAYS],
    ['Ann', ...DAYS.map(() => 'a long walk by the river')],
  ]),
  markdownTable(WIDE),
  markdownTable([['One'], ['K'.repeat(300)]]),
  `\`\`\`\n${'Q'.repeat(400)}\n\`\`\``,
  'X'.repeat(400),
  `<https://example.com/${'Z'.repeat(300)}>`,
  range(35, (depth) => `${'  '.repeat(depth)}- J`).join('\n'),
].join('\n\n');

const textsOf = ({ words }) => words.map(({ text }) => text);
const countOf = (pdf, letter) => textsOf(pdf).join('').split(letter).length - 1;

function expectWithinMargins({ pages }) {
  for (const { words, width } of pages)
    expect(
      words.filter(({ left, right }) => left < MARGIN - 2 || right > width - MARGIN + 2),
    ).toEqual([]);
}

function expectTitleAndNumbers({ title, pages }, expected) {
  expect(title).toBe(expected);
  expect(pages.map(({ footer }) => footer)).toEqual(
    pages.map((_, at) => `${expected} ${at + 1} / ${pages.length}`),
  );
}

test('a PDF of any kind of note holds all of it, with its title and page numbers', async () => {
  const dataDir = await seed(async (host) => {
    const plain = await host.add(
      ['Log', 'Q'.repeat(900), ...range(80, (at) => `n${at}`)].join('\n'),
    );
    await host.actions.convertNote({ id: plain, mode: 'text' });
    const sheet = await host.add(['Harvest', ...SHEET.map((cells) => cells.join('\t'))].join('\n'));
    await host.actions.convertNote({ id: sheet, mode: 'sheet' });
    const rich = await host.actions.createNote({ text: RICH, format: 'markdown' });
    await attach(host, rich, createPng(200, 2000), 'tall.png');
    await attach(host, rich, Buffer.from('file'), `${'V'.repeat(150)}.txt`);
  });
  const app = await launch({ dataDir });

  await app.note('ahead').click();
  await see(app.editor.locator('.attachment img')).toHaveJSProperty('naturalHeight', 2000);
  const rich = await exportPdf(app);
  expectTitleAndNumbers(rich, TITLE);
  expectWithinMargins(rich);
  expect(textsOf(rich)).toEqual(expect.arrayContaining([...DAYS, ...WIDE.flat()]));
  expect([...'KQXZJV'].map((letter) => countOf(rich, letter))).toEqual([
    300, 400, 400, 300, 35, 150,
  ]);
  expect(rich.pictures).toHaveLength(1);
  const [{ width, height }] = rich.pictures;
  expect(height).toBeLessThan(rich.pages[0].height - 2 * MARGIN);
  expect(height / width).toBeCloseTo(10, 0);
  await see(app.page).toHaveTitle('Russet');

  await app.note('Log').click();
  await see(app.editor).toContainText('Log');
  const plain = await exportPdf(app);
  expectTitleAndNumbers(plain, 'Log');
  expectWithinMargins(plain);
  expect(countOf(plain, 'Q')).toBe(900);
  expect(textsOf(plain)).toContain('n79');

  await app.note('s0c0').click();
  await see(app.page.getByRole('grid')).toBeVisible();
  const sheet = await exportPdf(app);
  expectTitleAndNumbers(sheet, 'Harvest');
  expect(textsOf(sheet)[0]).toBe('Harvest');
  expectWithinMargins(sheet);
  const printed = new Set(textsOf(sheet));
  expect(SHEET.flat().filter((text) => !printed.has(text))).toEqual([]);
  // The names and the first column are on every page.
  for (const page of sheet.pages) expect(textsOf(page)).toContain('s0c0');
});
