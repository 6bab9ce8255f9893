import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readCsvFile } from '../../../electron/files/import/formats/csv.js';
import { parseProperties } from '../../../shared/richtext/front-matter.js';
import { readWith, samplesIn, sourceOf } from '../../support/sources.js';

async function read(content, name = 'Prices.csv') {
  const { notes, warnings } = await readWith(readCsvFile, sourceOf(name, content));
  return { ...notes[0], warnings };
}
const rowsOf = async (...file) => (await read(...file)).records.map((cells) => cells.join('¦'));

test('a table is the same note whatever its delimiter, encoding and line ends', async () => {
  const write = (between) => `Item${between}Price\nCafé${between}"1,5"\n"a\n""b"""${between}\n`;
  const clean = await read(write(','));
  expect(clean).toMatchObject({
    yaml: 'title: "Prices"\n',
    records: [
      ['Item', 'Price'],
      ['Café', '1,5'],
      ['a\n"b"', ''],
    ],
    warnings: [],
  });
  for (const content of [
    ...[';', '\t', '|'].map(write),
    write(';').replace('"1,5"', '1,5'),
    `sep=:\n${write(':')}\n\n`,
    iconv.encode(`\ufeff${write('\t').replaceAll('\n', '\r\n')}`, 'utf-16le'),
  ])
    expect(await read(content)).toEqual(clean);
});

test('cells are kept exactly, and ragged and empty rows too', async () => {
  expect(await rowsOf('a,a\n007, =1+1 ,1e3\n\nx\n')).toEqual([
    'a¦a¦',
    '007¦ =1+1 ¦1e3',
    '¦¦',
    'x¦¦',
  ]);
  expect(await rowsOf('Report\na;b\n1,5;2\n3;4;5')).toEqual([
    'Report¦¦',
    'a¦b¦',
    '1,5¦2¦',
    '3¦4¦5',
  ]);
  expect(await rowsOf('Name\na;b\nc\nd')).toEqual(['Name', 'a;b', 'c', 'd']);
  expect(await rowsOf('a,b\tc\n1,2\t3', 'x.TSV')).toEqual(['a,b¦c', '1,2¦3']);
  expect(await rowsOf('a, b\n1, "2, 3"')).toEqual(['a¦ b', '1¦2, 3']);
  expect(await rowsOf('')).toEqual(['']);
});

test('a stray quote stays in its cell and takes no other row', async () => {
  const content = 'a,b\n"open,5" nail\n"Hi" there,x\n"never,y\n1,"2"';
  expect(await rowsOf(content)).toEqual([
    'a¦b',
    '"open¦5" nail',
    '"Hi" there¦x',
    '"never¦y',
    '1¦2',
  ]);
  expect((await read(content)).warnings).toEqual([expect.stringContaining('Row 2 has a quote')]);
});

test('an ambiguous delimiter is named, with the way to choose', async () => {
  expect((await read('1,5;2\n3,5;4')).warnings).toEqual([
    expect.stringMatching(/semicolons were taken.*sep=,/),
  ]);
});

test.each(['-5: totals', '"a" #b', '.hidden', 'true'])('the name %s is the title', async (name) =>
  expect(parseProperties((await read('a', `${name}.CSV`)).yaml).title).toBe(name),
);

test('a table past a sheet’s limits is refused', async () => {
  await expect(read(','.repeat(256))).rejects.toThrow('256 columns, and this would need 257');
  await expect(read('a\n'.repeat(200_002))).rejects.toThrow('200,000 rows');
  await expect(read(`${','.repeat(199)}\n${'a\n'.repeat(5001)}`)).rejects.toThrow(
    '1,000,000 cells',
  );
});

test('real files arrive whole', async (context) => {
  const { notes, warnings } = await readWith(readCsvFile, samplesIn('csv', 'sample.csv', context));
  expect(notes[0].records[4][3]).toBe('Multi-line\ncontent goes\nhere.');
  expect(notes[0].records).toHaveLength(6);
  expect(warnings).toEqual([]);
});
