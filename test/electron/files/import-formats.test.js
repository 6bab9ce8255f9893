// A small export from each program, in that program's own layout, goes through `importFiles`.
// Odd and damaged input is tested beside each format's reader.
import { createHash } from 'node:crypto';
import { utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { importPaths, png, writeFiles, zipOf } from '../../support/files.js';

const PICTURE = png('picture');
const PDF = Buffer.from('%PDF-1.4\n');
const time = Date.parse;
const lines = (...all) => all.join('\n');
const paragraphs = (...all) => all.join('\n\n');

/** Imports one file or folder, expecting no complaint, and only duplicates the second time. */
async function importChecked(path) {
  const paths = [path];
  const result = await importPaths(paths);
  expect(result.report).toMatchObject({ duplicates: 0, skipped: [], warnings: [] });
  const again = await result.host.fileActions.importFiles({ paths });
  expect(again).toMatchObject({ imported: 0, duplicates: result.report.imported });

  const attachments = Object.entries(result.files)
    .filter(([path]) => path.startsWith('_attachments/'))
    .map(([path, bytes]) => [basename(path), bytes]);
  return { ...result, attachments: Object.fromEntries(attachments) };
}

/** Writes the files, and imports the one file or folder with this name. */
const importExport = (name, files) => importChecked(join(writeFiles(files), name));
const importArchive = async (name, files) => importExport(name, { [name]: await zipOf(files) });

test('an Evernote notebook', async () => {
  const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
  const content = (body) => `<content>
      <![CDATA[<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE en-note SYSTEM "http://xml.evernote.com/pub/enml2.dtd"><en-note>${body}</en-note>      ]]>
    </content>`;
  const resource = (bytes, type, name) => `<resource>
      <data encoding="base64">
${bytes.toString('base64')}
      </data>
      <mime>${type}</mime>
      <recognition><![CDATA[<recoIndex><item><t w="40">misread</t></item></recoIndex>]]></recognition>
      <resource-attributes><file-name>${name}</file-name></resource-attributes>
    </resource>`;
  const guid = '0a1b2c3d-0000-4000-8000-000000000001';
  const { notes, folders, summary, attachments } = await importExport('Garden.enex', {
    'Garden.enex': `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE en-export SYSTEM "http://xml.evernote.com/pub/evernote-export4.dtd">
<en-export export-date="20240401T090000Z" application="Evernote" version="10.80.3">
  <note>
    <title>Beds &amp; borders</title>
    <created>20240301T081500Z</created>
    <updated>20240305T170000Z</updated>
    <tag>spring</tag>
    <tag>to plant</tag>
    <note-attributes><source-url>https://example.com/beds</source-url></note-attributes>
    ${content(`<div>Sow&nbsp;<b>early</b>, from the <a href="evernote:///view/1/s1/${guid}/${guid}/">Seed order</a>.</div>
      <div><en-todo checked="true"/>Dig</div><div><en-todo checked="false"/>Mulch</div>
      <en-media hash="${md5(PICTURE)}" type="image/png" />`)}
    ${resource(PICTURE, 'image/png', 'plan.png')}
  </note>
  <note>
    <title>Seed order</title>
    <created>20240210T120000Z</created>
    ${content(`<ul><li><div>Beans</div></li></ul><en-media hash="${md5(PDF)}" type="application/pdf" />`)}
    ${resource(PDF, 'application/pdf', 'receipt.pdf')}
  </note>
</en-export>
`,
  });
  expect(notes).toEqual({
    'Garden/Beds & borders': paragraphs(
      '# Beds & borders',
      'Sow **early**, from the [Seed order](Seed%20order.md).',
      '- [x] Dig\n- [ ] Mulch',
      '![](@plan.png)',
      'Source: https://example.com/beds',
      '#spring #to-plant',
    ),
    'Garden/Seed order': paragraphs('# Seed order', '- Beans', '[receipt.pdf](@receipt.pdf)'),
  });
  expect(folders).toEqual(['Garden']);
  expect(attachments).toEqual({ 'plan.png': PICTURE, 'receipt.pdf': PDF });
  expect(await summary('Beds & borders')).toMatchObject({
    createdAt: time('2024-03-01T08:15Z'),
    updatedAt: time('2024-03-05T17:00Z'),
    tags: ['spring', 'to-plant'],
  });
});

test('a Google Takeout of Keep', async () => {
  const note = (name, fields) => ({
    [`Takeout/Keep/${name}.html`]: '<html><body>The same note, for a browser</body></html>',
    [`Takeout/Keep/${name}.json`]: JSON.stringify({
      color: 'DEFAULT',
      isTrashed: false,
      isPinned: false,
      isArchived: false,
      title: name,
      userEditedTimestampUsec: time('2023-06-02T10:00Z') * 1000,
      createdTimestampUsec: time('2023-06-01T10:00Z') * 1000,
      ...fields,
    }),
  });
  const { notes, folders, summary, attachments, host } = await importArchive(
    'takeout-20230701T080000Z-001.zip',
    {
      'Takeout/archive_browser.html': '<html><body>Index</body></html>',
      'Takeout/Keep/Labels.txt': 'Camping trip\n',
      'Takeout/Keep/18a0c.png': PICTURE,
      ...note('Packing', {
        isPinned: true,
        listContent: [
          { text: 'Tent', isChecked: true },
          { text: 'Stove', isChecked: false },
        ],
        labels: [{ name: 'Camping trip' }],
      }),
      ...note('2023-06-01T12_00_00.000+02_00', {
        title: '',
        textContent: 'Pitch 14\nBy the stream',
        attachments: [{ filePath: '18a0c.png', mimetype: 'image/png' }],
      }),
      ...note('Old route', { isArchived: true, textContent: 'Over the pass' }),
      ...note('Scrap', { isTrashed: true, textContent: 'Never mind' }),
    },
  );
  expect(notes).toEqual({
    Packing: paragraphs('# Packing', '- [x] Tent\n- [ ] Stove', '#Camping-trip'),
    'Pitch 14': paragraphs('Pitch 14', 'By the stream', '![](@18a0c.png)'),
    'Archive/Old route': paragraphs('# Old route', 'Over the pass'),
  });
  expect(folders).toEqual(['Archive']);
  expect(attachments).toEqual({ '18a0c.png': PICTURE });
  expect(await host.titles({ scope: 'trash' })).toEqual(['Scrap']);
  expect(await summary('Packing')).toMatchObject({
    createdAt: time('2023-06-01T10:00Z'),
    updatedAt: time('2023-06-02T10:00Z'),
    isPinned: true,
    tags: ['camping-trip'],
  });
});

test('an Obsidian vault', async () => {
  const { notes, folders, summary, attachments } = await importExport('Kitchen', {
    'Kitchen/.obsidian/app.json': '{ "attachmentFolderPath": "Files" }',
    'Kitchen/Files/Pasted image 1.png': PICTURE,
    'Kitchen/Daily/2024-02-03.md': 'Baked [[Rye loaf#Method|the loaf]] again. #log/baking\n',
    'Kitchen/Recipes/Rye loaf.md': lines(
      '---',
      'tags:',
      '  - bread',
      'created: 2024-01-02T09:00:00Z',
      'modified: 2024-01-09T09:00:00Z',
      '---',
      '## Method',
      '',
      '- [x] Feed the starter',
      '\t- [ ] Wait a night',
      '',
      '![[Pasted image 1.png|200]]',
      '',
      'First tried on [[2024-02-03]].',
    ),
  });
  expect(notes).toEqual({
    'Daily/2024-02-03': 'Baked [the loaf](../Recipes/Rye%20loaf.md#Method) again. #log/baking',
    'Recipes/Rye loaf': paragraphs(
      '## Method',
      '- [x] Feed the starter\n  - [ ] Wait a night',
      '![](@Pasted%20image%201.png#width=200)',
      'First tried on [2024-02-03](../Daily/2024-02-03.md).',
    ),
  });
  expect(folders).toEqual(['Daily', 'Recipes']);
  expect(attachments).toEqual({ 'Pasted image 1.png': PICTURE });
  expect((await summary('2024-02-03')).tags).toEqual(['log/baking']);
  expect(await summary('Rye loaf')).toMatchObject({
    createdAt: time('2024-01-02T09:00Z'),
    updatedAt: time('2024-01-09T09:00Z'),
    tags: ['bread'],
  });
});

const NOTION = {
  export: 'Export-0a1b2c3d-0000-4000-8000-000000000002',
  parent: `Workshop ${'a'.repeat(32)}`,
  child: `Bench ${'b'.repeat(32)}`,
};

/** Notion wraps even a small export in a second zip. */
const importNotion = async (files) =>
  importArchive('notion.zip', { [`${NOTION.export}-Part-1.zip`]: await zipOf(files) });

test('a Notion workspace as Markdown', async () => {
  const { parent, child } = NOTION;
  const { notes, folders, summary, attachments } = await importNotion({
    [`${parent}.md`]: paragraphs('# Workshop', `[Bench](${encodeURI(`${parent}/${child}.md`)})`),
    [`${parent}/${child}.md`]: paragraphs(
      '# Bench',
      'Created: March 2, 2022 9:30 AM',
      `![Untitled](${encodeURI(child)}/Untitled.png)`,
    ),
    [`${parent}/${child}/Untitled.png`]: PICTURE,
  });
  expect(notes).toEqual({
    Workshop: paragraphs('# Workshop', '[Bench](Workshop/Bench.md)'),
    'Workshop/Bench': paragraphs(
      '# Bench',
      'Created: March 2, 2022 9:30 AM',
      '![Untitled](@Untitled.png)',
    ),
  });
  expect(folders).toEqual(['Workshop']);
  expect(attachments).toEqual({ 'Untitled.png': PICTURE });
  expect((await summary('Bench')).createdAt).toBe(time('2022-03-02T09:30'));
});

test('a Notion workspace as HTML', async () => {
  const { parent, child } = NOTION;
  const page = (title, properties, body) =>
    `<html><head><meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
    <title>${title}</title><style>body { margin: 0 }</style></head><body><article class="page sans">
    <header><h1 class="page-title">${title}</h1>${properties}</header>
    <div class="page-body">${body}</div></article></body></html>`;
  const picture = `${encodeURI(child)}/vice.png`;
  const { notes, folders, summary, attachments } = await importNotion({
    'index.html': '<html><body><p>Workspace identifier: 0a1b2c3d</p></body></html>',
    [`${parent}.html`]: page(
      'Workshop',
      '',
      `<figure class="link-to-page"><a href="${encodeURI(`${parent}/${child}.html`)}">Bench</a></figure>`,
    ),
    [`${parent}/${child}.html`]: page(
      'Bench',
      `<table class="properties"><tbody>
        <tr class="property-row property-row-last_edited_time"><th>Edited</th><td><time>@March 4, 2022 6:00 PM</time></td></tr>
        <tr class="property-row property-row-multi_select"><th>Tags</th><td><span class="selected-value">oak</span></td></tr>
      </tbody></table>`,
      `<figure class="image"><a href="${picture}"><img src="${picture}"/></a></figure>`,
    ),
    [`${parent}/${child}/vice.png`]: PICTURE,
  });
  expect(notes).toEqual({
    Workshop: paragraphs('# Workshop', '[Bench](Workshop/Bench.md)'),
    'Workshop/Bench': paragraphs(
      '# Bench',
      lines('| Edited | @March 4, 2022 6:00 PM |', '| --- | --- |', '| **Tags** | oak |'),
      '![](@vice.png)',
      '#oak',
    ),
  });
  expect(folders).toEqual(['Workshop']);
  expect(attachments).toEqual({ 'vice.png': PICTURE });
  expect(await summary('Bench')).toMatchObject({
    updatedAt: time('2022-03-04T18:00'),
    tags: ['oak'],
  });
});

const bundleInfo = (more) =>
  JSON.stringify({ version: 2, type: 'net.daringfireball.markdown', transient: false, ...more });

test('a Bear backup', async () => {
  const top = 'Bear Notes 2024-05-06 at 07.08.bear2bk';
  const { notes, folders, summary, attachments } = await importArchive('Notes.bear2bk', {
    [`${top}/backup.json`]: '{}',
    [`${top}/Tides.textbundle/text.md`]: '# Tides\n#coast/north\n\n![](assets/tide%20table.png)',
    [`${top}/Tides.textbundle/assets/tide table.png`]: PICTURE,
    [`${top}/Tides.textbundle/info.json`]: bundleInfo({
      creatorIdentifier: 'net.shinyfrog.bear',
      'net.shinyfrog.bear': {
        uniqueIdentifier: '0A1B2C3D-0000-4000-8000-000000000003',
        creationDate: '2024-05-01T06:00:00Z',
        modificationDate: '2024-05-02T06:00:00Z',
        pinned: 0,
        archived: 0,
        trashed: 0,
      },
    }),
  });
  expect(notes).toEqual({ Tides: paragraphs('# Tides', '#coast/north', '![](@tide%20table.png)') });
  expect(folders).toEqual([]);
  expect(attachments).toEqual({ 'tide table.png': PICTURE });
  expect(await summary('Tides')).toMatchObject({
    createdAt: time('2024-05-01T06:00Z'),
    updatedAt: time('2024-05-02T06:00Z'),
    isPinned: false,
    tags: ['coast/north'],
  });
});

test('TextBundles as a directory, as TextPacks and in a zip from the Finder', async () => {
  const bundle = (prefix, text) => ({
    [`${prefix}info.json`]: bundleInfo(),
    [`${prefix}text.markdown`]: text,
  });
  const { notes, folders, attachments } = await importExport('Drafts', {
    ...bundle('Drafts/Harbour.textbundle/', 'At *low* tide\n\n![Boats](assets/boats.png)'),
    'Drafts/Harbour.textbundle/assets/boats.png': PICTURE,
    'Drafts/Cliffs.textpack': await zipOf(bundle('Cliffs.textbundle/', '# Cliffs')),
    'Drafts/Dunes.textpack': await zipOf(bundle('', 'Sand')),
    'Drafts/Chapters.zip': await zipOf({
      ...bundle('One.textbundle/', '# One'),
      ...bundle('Two.textbundle/', '# Two'),
      '__MACOSX/One.textbundle/._text.markdown': 'resource fork',
    }),
  });
  expect(notes).toEqual({
    Harbour: paragraphs('At *low* tide', '![Boats](@boats.png)'),
    Cliffs: '# Cliffs',
    Dunes: 'Sand',
    One: '# One',
    Two: '# Two',
  });
  expect(folders).toEqual([]);
  expect(attachments).toEqual({ 'boats.png': PICTURE });
});

test('a page that a browser saved', async () => {
  const { notes, folders, summary, attachments } = await importExport('Saved', {
    'Saved/Knots.html': `<!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8"><title>Knots</title>
      <meta name="created" content="2021-07-08T09:10:00Z"></head>
      <body><h2>Bowline</h2><ol><li>Make a <em>loop</em></li><li>Pull</li></ol>
      <p><img alt="The knot" src="./Knots_files/bowline.png"></p>
      <p><a href="Knots_files/chart.pdf">Chart</a></p></body></html>`,
    'Saved/Knots_files/bowline.png': PICTURE,
    'Saved/Knots_files/chart.pdf': PDF,
  });
  expect(notes).toEqual({
    Knots: paragraphs(
      '# Knots',
      '## Bowline',
      '1. Make a *loop*\n2. Pull',
      '![The knot](@bowline.png)',
      '[Chart](@chart.pdf)',
    ),
  });
  expect(folders).toEqual([]);
  expect(attachments).toEqual({ 'bowline.png': PICTURE, 'chart.pdf': PDF });
  expect((await summary('Knots')).createdAt).toBe(time('2021-07-08T09:10Z'));
});

test('CSV from a spreadsheet, and plain text, with their files’ dates', async () => {
  const files = {
    'Home/Shed/Paint.csv': '\ufeffColour,Litres,Remark\r\nMoss,2.50,"Door,\r\nthen ""trim"""\r\n',
    'Home/Shed/Lock.txt': 'Oil it *yearly*\r\n',
  };
  const root = writeFiles(files);
  const modified = new Date('2020-09-10T11:12Z');
  for (const path of Object.keys(files)) utimesSync(join(root, path), modified, modified);

  const { notes, folders, summary } = await importChecked(join(root, 'Home'));
  expect(notes).toEqual({
    'Shed/Paint': lines(
      '```csv',
      'Colour,Litres,Remark',
      'Moss,2.50,"Door,',
      'then ""trim"""',
      '```',
    ),
    'Shed/Lock': 'Lock\nOil it *yearly*',
  });
  expect(folders).toEqual(['Shed']);
  for (const title of ['Paint', 'Lock']) {
    expect((await summary(title)).updatedAt).toBe(modified.getTime());
  }
});
