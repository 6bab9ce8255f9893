import { expect, test } from 'vitest';
import { readContent } from '../../../electron/files/note-file/content.js';
import { importFolder, importZip, png, zipOf } from '../../support/files.js';

const HEADER =
  'Title, Created On, Modified On, Pinned, Deleted, Drawing/Handwriting, ContentHash at Import\n';
const SCONES = 'Scones,03-04-2021 05:06:07,03-05-2021 05:06:07,Yes,No,No,\n';
const within = (directory, files) =>
  Object.fromEntries(Object.entries(files).map(([name, each]) => [`${directory}/${name}`, each]));
const DOWNLOAD = within('iCloud Notes', {
  'Notes Details.csv': HEADER + SCONES,
  'Shared Notes Info.csv': 'File Name, Shared On, Last Modified Date, Participants Details\n',
  'Notes/Recipes/Scones/Scones-2021-03-04T05_06_07Z.txt': 'Scones\nbutter \ufffc\n',
  'Notes/Recipes/Scones/IMG_1.png': png(),
  'Recently Deleted/Gone/Gone.txt': 'Gone\nbinned\n',
});

async function expectScones({ notes, folders, summary, host, report }) {
  expect(notes).toEqual({ 'Recipes/Scones': '# Scones\n\nbutter ![](@IMG_1.png)' });
  expect(folders).toEqual(['Recipes']);
  expect(await summary('Scones')).toMatchObject({
    isPinned: true,
    createdAt: Date.parse('2021-03-04T05:06:07Z'),
    updatedAt: Date.parse('2021-03-05T05:06:07Z'),
  });
  expect(await host.titles({ scope: 'trash' })).toEqual(['Gone']);
  expect(report).toMatchObject({ imported: 2, skipped: [], warnings: [] });
}

test('keeps folders, pictures, dates, pins and the trash, and adds nothing twice', async () => {
  const result = await importFolder(DOWNLOAD);
  await expectScones(result);
  expect((await importFolder(DOWNLOAD, result.host)).report.imported).toBe(0);
});

test('reads a zip inside a zip', async () => {
  await expectScones(await importZip({ 'iCloud Notes.zip': await zipOf(DOWNLOAD) }, 'Data.zip'));
});

test('does not add again a note that was imported as plain text', async () => {
  const { host } = await importFolder({ 'Gone.txt': 'Gone\nbinned\n' });
  const { report } = await importFolder(DOWNLOAD, host);
  expect(report).toMatchObject({ imported: 1, duplicates: 1 });
});

test.for([
  ['UTF-16', Buffer.from(`\ufeff${HEADER}${SCONES}`.replaceAll('\n', '\r\n'), 'utf16le')],
  ['semicolons', (HEADER + SCONES).replaceAll(',', ';')],
  ['ISO dates', `${HEADER}Scones,2021-03-04T05:06:07Z,2021-03-05T05:06:07Z,TRUE,FALSE,FALSE,`],
  [
    'the day first',
    `${HEADER}Scones,04/03/2021 05:06:07,05/03/2021 05:06:07,Yes,No,No,\n` +
      'Gone,25/03/2021 00:00:00,25/03/2021 00:00:00,No,Yes,No,',
  ],
])('reads details with %s', async ([, details]) => {
  await expectScones(
    await importFolder({ ...DOWNLOAD, 'iCloud Notes/Notes Details.csv': details }),
  );
});

test('reads a download whose names are in another language', async () => {
  const files = within('iCloud-Notizen', {
    'Notizdetails.csv':
      'Titel, Erstellt, Geändert, Angeheftet, Gelöscht, Zeichnung, Hash\n' +
      'Scones,03-04-2021 05:06:07,03-05-2021 05:06:07,Ja,Nein,Nein,\n' +
      'Gone,03-04-2021 05:06:07,03-05-2021 05:06:07,Nein,Ja,Nein,\n',
    'Notizen/Recipes/Scones/Scones.txt': 'Scones\nbutter \ufffc\n',
    'Notizen/Recipes/Scones/IMG_1.png': png(),
    'Zuletzt gelöscht/Gone/Gone.txt': 'Gone\nbinned\n',
  });
  await expectScones(await importFolder(files));
});

const importNotes = (files, rows = '') =>
  importFolder({ ...within('Notes', files), 'Notes Details.csv': HEADER + rows });

test('keeps lists, checklists and links', async () => {
  const text = [
    'Trip',
    '\t◦\tpack',
    '\t\t✓\tsocks',
    'See https://example.com/a.',
    '- one *star*',
    'Then',
    '\t3.\tthree',
  ];
  const { notes } = await importNotes({ 'Trip/Trip.txt': text.join('\n') });
  expect(notes.Trip).toMatchInlineSnapshot(`
    "# Trip

    - [ ] pack
      - [x] socks

    See https://example.com/a.

    - one \\*star\\*

    Then

    3. three"
  `);
});

test('puts attachments in order, and warns of those that are not there', async () => {
  const { notes, report } = await importNotes(
    {
      'Many/Many.txt': 'Many\n\ufffc\n\ufffc',
      'Many/Attachment-10.png': png(10),
      'Many/Attachment-2.png': png(2),
      'Many/Attachment.txt': 'attached',
      'Few/Few.txt': 'Few\n\ufffc\ntext',
      'Photo/Photo.txt': '\ufffc',
      'Photo/Attachment.png': png(),
    },
    'Many\nFew\nPhoto',
  );
  expect(notes.Many.match(/(?<=@).*(?=\))/g)).toEqual([
    'Attachment.txt',
    'Attachment-2.png',
    'Attachment-10.png',
  ]);
  expect(notes.Photo).toBe('# Photo\n\n![](@Attachment.png)');
  expect(report.imported).toBe(3);
  expect(report.warnings).toEqual([expect.stringMatching(/Few.txt: Apple’s download lacks 1 of/)]);
});

test('matches rows to titles with commas, quotes and slashes, and to equal titles', async () => {
  const row = (title, year) => `${title},01-02-${year} 00:00:00,01-02-${year} 00:00:00,No,No,No,\n`;
  const { host, report } = await importNotes(
    {
      'a, b_c/a, b_c.txt': 'a, b/c',
      'Hi there/Hi there.txt': '"Hi there',
      'Same/Same-2013-01-02T00_00_00Z.txt': 'Same 2013',
      'Same/Same-2014-01-02T00_00_00Z.txt': 'Same 2014',
      'Twin/Twin.txt': 'Twin 2015',
      'Twin/Twin-1.txt': 'Twin 2016',
    },
    [
      row('a, b/c', 2011),
      row('"Hi there', 2012),
      row('Same', 2014),
      row('Same', 2013),
      row('Twin', 2015),
      row('Twin', 2016),
    ].join(''),
  );
  const years = (await host.list()).notes.map(({ title, createdAt }) => [
    title,
    new Date(createdAt).getUTCFullYear(),
  ]);
  expect(Object.fromEntries(years)).toEqual({
    'a, b/c': 2011,
    '"Hi there': 2012,
    'Same 2013': 2013,
    'Same 2014': 2014,
    'Twin 2015': 2015,
    'Twin 2016': 2016,
  });
  expect(report.warnings).toEqual([expect.stringContaining('Other notes have its title')]);
});

test('warns of a date that it cannot read, and keeps the pin', async () => {
  const { summary, report } = await importNotes(
    { 'A/A.txt': 'A', 'B/B.txt': 'B' },
    'A,01-02-2020 00:00:00,99-99-2020 00:00:00,Yes,No,No,\nB,soon,later,Yes,No,No,\n',
  );
  expect(await summary('A')).toMatchObject({ isPinned: true, createdAt: Date.UTC(2020, 0, 2) });
  expect(await summary('B')).toMatchObject({ isPinned: true });
  expect(report.warnings.map((each) => /“(.*)” cannot be read/.exec(each)[1])).toEqual([
    '99-99-2020 00:00:00',
    'soon',
    'later',
  ]);
});

test('names a note that the details do not list', async () => {
  const { report } = await importNotes({ 'Buns/Buns.txt': 'Buns' }, SCONES);
  expect(report.warnings).toEqual([expect.stringMatching(/Buns.txt: .* lack its dates and pin/)]);
});

test('leaves a sheet of that name alone if no notes are beside it', async () => {
  const { host } = await importFolder({ 'Notes Details.csv': HEADER + SCONES });
  expect(await host.titles()).toHaveLength(1);
});

test('an address keeps its own brackets, and not those around it', async () => {
  const text = 'U\nhttps://example.com/a_(b) (https://example.com/c).';
  const { host, summary } = await importNotes({ 'U/U.txt': text }, 'U');
  const doc = await host.edit((await summary('U')).id, (body) => readContent(body).doc);
  const addresses = doc
    .child(1)
    .children.flatMap(({ marks }) => marks.map(({ attrs }) => attrs.href));
  expect(addresses).toEqual(['https://example.com/a_(b)', 'https://example.com/c']);
});
