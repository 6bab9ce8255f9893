import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  importFolder,
  importPaths,
  importZip,
  png,
  writeFiles,
  zipOf,
  saying,
  skips,
} from '../../support/files.js';
import { tarOf } from '../../support/tar.js';

const CLEAN = { skipped: [], warnings: [] };
const CREATED = '2020-01-02T03:04:05.000Z';
const UPDATED = '2021-01-02T03:04:05.000Z';
const DATES = { createdAt: Date.parse(CREATED), updatedAt: Date.parse(UPDATED) };

async function expectNothingNew(files, { host, report }) {
  const again = await importFolder(files, host);
  expect(again.report).toMatchObject({ imported: 0, duplicates: report.imported });
}

describe('Joplin', () => {
  const id = (digit) => digit.repeat(32);
  function item(digit, type, text, fields = {}) {
    const all = Object.entries({ id: id(digit), ...fields, type_: type });
    const lines = all.map(([key, value]) => `${key}: ${value}`).join('\n');
    return { [`${id(digit)}.md`]: text ? `${text}\n\n${lines}` : lines };
  }
  const exported = async () => ({
    ...item('1', 2, 'Recipes', { parent_id: '' }),
    ...item('2', 2, 'Soups', { parent_id: id('1') }),
    ...item('3', 2, 'Empty'),
    ...item('4', 4, 'Bowl', { mime: 'image/png', file_extension: 'png' }),
    ...item('5', 4, 'code.zip', { mime: 'application/zip', file_extension: 'zip' }),
    ...item('6', 5, 'dinner'),
    ...item('7', 6, '', { note_id: id('a'), tag_id: id('6') }),
    ...item(
      'a',
      1,
      `Soup\n\n![p](:/${id('4')}) [code](:/${id('5')}) [Shop](:/${id('b')})\n\nid: mine`,
      {
        parent_id: id('2'),
        created_time: UPDATED,
        user_created_time: CREATED,
        user_updated_time: UPDATED,
        source_url: 'https://example.com/',
      },
    ),
    ...item('b', 1, 'Shop', { is_todo: 1, todo_due: 0, todo_completed: 1.7e12 }),
    ...item('c', 1, `Clip\n\n<p><b>x</b> <img src=":/${id('4')}"></p>`, { markup_language: 2 }),
    ...item('d', 1, 'Gone', { deleted_time: 1.7e12 }),
    [`resources/${id('4')}.png`]: png(),
    [`resources/${id('5')}.zip`]: await zipOf({ 'No.md': 'No' }),
  });

  test('a JEX file, and then the same as RAW', async () => {
    const files = await exported();
    const result = await importFolder({ 'notes.jex': await tarOf(files) });
    expect(result.notes).toEqual({
      'Recipes/Soups/Soup':
        '# Soup\n\n![p](@Bowl.png) [code](@code.zip) [Shop](../../Shop.md)\n\nid: mine\n\n#dinner',
      Shop: '# Shop\n\n- [x] To-do',
      Clip: '# Clip\n\n**x** ![](@Bowl.png)',
    });
    expect(result.folders).toContain('Empty');
    expect(String(result.files['Recipes/Soups/Soup.md'])).toContain(
      'source: "https://example.com/"',
    );
    expect(await result.summary('Soup')).toMatchObject(DATES);
    expect(result.report).toMatchObject({ ...CLEAN, imported: 4 });
    await expectNothingNew(files, result);
  });

  test('what is encrypted or missing is named, and a circle of notebooks ends', async () => {
    const { notes, report } = await importFolder({
      ...item('1', 2, 'Loop', { parent_id: id('2') }),
      ...item('2', 2, 'Back', { parent_id: id('1') }),
      ...item('4', 4, 'lost.pdf'),
      ...item('a', 1, `A\n\n[file](:/${id('4')})`, { parent_id: id('1') }),
      ...item('b', 1, '', { encryption_applied: 1, encryption_cipher_text: 'JED01' }),
      [`${id('c')}.md`]: '# Only named like one',
    });
    expect(Object.keys(notes).sort()).toEqual(['Back/Loop/A', 'Only named like one']);
    expect(skips(report)).toEqual({
      [`${id('b')}.md`]: saying('Joplin note that is still encrypted'),
    });
    expect(report.warnings).toEqual([saying('lost.pdf')]);
  });
});

describe('Simplenote', () => {
  const json = JSON.stringify({
    activeNotes: [
      {
        id: 'a1',
        content: 'Pancakes\r\n2 * 3 [Plan](simplenote://note/a2)\r\n- [x] flour\r\n\t- [ ] sift',
        creationDate: CREATED,
        lastModified: UPDATED,
        pinned: true,
        tags: ['cooking'],
      },
      { id: 'a2', content: '# Plan\r\n\r\n**bold**', markdown: true },
    ],
    trashedNotes: [{ id: 'a3', content: 'Old idea' }],
  });
  const copies = {
    'Pancakes.txt': `${JSON.parse(json).activeNotes[0].content}\n\nTags:\n  cooking`,
    'trash/Old idea.txt': 'Old idea',
  };

  test('a zip, and then its notes.json alone', async () => {
    const result = await importZip({ 'source/notes.json': json, ...copies, 'Mine.txt': 'Mine' });
    expect(result.notes).toEqual({
      Pancakes: 'Pancakes\n\n2 * 3 [Plan](Plan.md)\n\n- [x] flour\n  - [ ] sift\n\n#cooking',
      Plan: '# Plan\n\n**bold**',
      Mine: 'Mine',
    });
    expect(result.folders).toEqual([]);
    expect(await result.summary('Pancakes')).toMatchObject({ ...DATES, isPinned: true });
    expect(result.report).toMatchObject({ ...CLEAN, imported: 4 });
    const alone = join(writeFiles({ 'notes.json': Buffer.from(json, 'utf16le') }), 'notes.json');
    expect((await importPaths([alone], result.host)).report.duplicates).toBe(3);
  });

  test('the text files stand in for a damaged index, and do not come again with it', async () => {
    const { report, host } = await importZip({ 'source/notes.json': json.slice(0, 90), ...copies });
    expect([report.imported, skips(report)]).toEqual([2, { 'notes.json': saying('Simplenote') }]);
    const whole = await importFolder({ 'notes.json': json }, host);
    expect(whole.report).toMatchObject({ imported: 1, duplicates: 2 });
  });
});

describe('Standard Notes', () => {
  const NAME = 'Standard Notes Backup and Import File.txt';
  const note = (uuid, content) => ({ uuid, content_type: 'Note', created_at: CREATED, content });
  const backup = (...items) => JSON.stringify({ version: '004', items });
  const text = (words, format = 0) => ({ type: 'text', text: words, format });
  const node = (type, children, more) => ({ type, children, ...more });
  const superNote = (...children) => JSON.stringify({ root: node('root', children) });

  test('tags, dates, pins, the archive and the trash', async () => {
    const state = { pinned: true, archived: true, client_updated_at: UPDATED };
    const references = [{ uuid: 'n-1' }, { uuid: 't1', reference_type: 'TagToParentTag' }];
    const copy = { 'Items/Note/Shopping-n.txt': '*milk*' };
    const files = {
      [NAME]: backup(
        note('n-1', {
          title: 'Shopping',
          text: '*milk*',
          appData: { 'org.standardnotes.sn': state },
        }),
        note('n2', { title: 'Gone', trashed: true }),
        { ...note('n3'), deleted: true },
        { uuid: 't1', content_type: 'Tag', content: { title: 'home' } },
        { uuid: 't2', content_type: 'Tag', content: { title: 'food', references } },
        { uuid: 'p', content_type: 'SN|UserPreferences', content: {} },
      ),
      ...copy,
      'Items/SN_UserPreferences/SN_UserPreferences-p.txt': '{}',
    };
    const result = await importZip(files);
    expect(result.notes).toEqual({ 'Archive/Shopping': '# Shopping\n\n\\*milk\\*\n\n#home/food' });
    expect(await result.summary('Shopping')).toMatchObject({ ...DATES, isPinned: true });
    expect(result.report).toMatchObject({ ...CLEAN, imported: 2 });
    await expectNothingNew(files, result);
    expect((await importFolder(copy, result.host)).report.duplicates).toBe(1);
  });

  test('each editor’s text', async () => {
    const tasks = [{ description: 'eggs', completed: true }];
    const cells = [{ value: 'a' }, { index: 3, value: 2, formula: '1+1' }];
    const texts = {
      Markdown: ['markdown', '**b**'],
      Rich: ['rich-text', '<p><i>i</i></p>'],
      Code: ['code', 'a < b'],
      Tasks: [
        'task',
        JSON.stringify({ schemaVersion: '1.0.0', groups: [{ name: 'Shop', tasks }] }),
      ],
      Sheet: ['spreadsheet', JSON.stringify({ sheets: [{ rows: [{ cells }] }] })],
      Super: [
        'super',
        superNote(
          node('paragraph', [
            text('a <b> '),
            text('bold', 1),
            text(' '),
            { type: 'snbubble', itemUuid: 'Code' },
          ]),
          node(
            'list',
            [
              node('listitem', [text('done')], { checked: true }),
              node('listitem', [
                node('list', [node('listitem', [text('in')])], { listType: 'number' }),
              ]),
            ],
            { listType: 'check' },
          ),
          node('code', [text('x'), { type: 'linebreak' }, text('y')], { language: 'js' }),
          {
            type: 'inline-file',
            mimeType: 'image/png',
            src: `data:image/png;base64,${png().toString('base64')}`,
          },
          { type: 'snfile', fileUuid: 'f' },
          node('future', [text('kept')]),
        ),
      ],
    };
    const items = Object.entries(texts).map(([title, [noteType, body]]) =>
      note(title, { title, noteType, text: body }),
    );
    const file = { uuid: 'f', content_type: 'SN|File', content: { name: 'scan.pdf' } };
    const { notes, report } = await importFolder({ [NAME]: backup(...items, file) });
    expect(notes).toEqual({
      Markdown: '# Markdown\n\n**b**',
      Rich: '# Rich\n\n*i*',
      Code: '# Code\n\n```\na < b\n```',
      Tasks: '# Tasks\n\n## Shop\n\n- [x] eggs',
      Sheet: expect.stringMatching(/\| a +\| 2 \(=1\+1\) \|/),
      Super:
        '# Super\n\na <b> **bold** [Code](Code.md)\n\n- [x] done\n  1. in\n\n```js\nx\ny\n```\n\n' +
        '![](@Picture.png)\n\nscan.pdf\n\nkept',
    });
    expect(report.warnings).toEqual([saying('scan.pdf'), saying('“future”')]);
  });

  test('an encrypted backup is named, and a note nested too deep does not stop the rest', async () => {
    const deep = `{"root":${'{"type":"root","children":['.repeat(5000)}${']}'.repeat(5000)}}`;
    const { notes, report } = await importFolder({
      'locked.txt': backup(note('a', '004:abc:def')),
      [NAME]: backup(note('a', { text: deep }), note('b', { title: 'Fine' })),
    });
    expect(notes).toEqual({ Fine: '# Fine' });
    expect(skips(report)).toEqual({
      'locked.txt': saying('download a decrypted backup'),
      [`${NAME}, note 1`]: saying('200 levels'),
    });
  });
});

test('Day One: journals, media, links, tags, stars, places and weather', async () => {
  const journal = (...entries) => JSON.stringify({ metadata: { version: '1.0' }, entries });
  const files = {
    'Travel.json': journal({
      uuid: 'A1',
      creationDate: CREATED,
      modifiedDate: UPDATED,
      text: '# Walk\n\n![](dayone-moment://P1) ![](dayone-moment:/audio/S1)\n\n[then](dayone://view?entryId=B2)',
      tags: ['out'],
      starred: true,
      isPinned: true,
      location: { placeName: 'Pier', country: 'Chile', latitude: -33.5, longitude: -71.6 },
      weather: { conditionsDescription: 'Rain', temperatureCelsius: '15.04' },
      photos: [{ identifier: 'P1', md5: 'aa' }],
      audios: [{ identifier: 'S1', md5: 'bb' }],
      videos: [{ identifier: 'V1', md5: 'cc', filename: 'lost.mov' }],
    }),
    'Home.json': journal({
      uuid: 'B2',
      creationDate: CREATED,
      timeZone: 'America/Lima',
      pdfAttachments: [{ identifier: 'D1', md5: 'dd' }],
    }),
    'photos/aa.png': png(),
    'audios/bb.m4a': 'sound',
    'pdfs/dd.pdf': '%PDF-',
  };
  const result = await importZip(files);
  expect(result.notes).toEqual({
    'Travel/Walk':
      '# Walk\n\n![](@aa.png) [bb.m4a](@bb.m4a)\n\n[then](../Home/2020-01-01.md#)\n\n#out #starred',
    'Home/2020-01-01': '# 2020-01-01\n\n[dd.pdf](@dd.pdf)',
  });
  expect(String(result.files['Travel/Walk.md'])).toContain(
    'location: "Pier, Chile"\ncoordinates: "-33.5, -71.6"\nweather: "Rain, 15 °C"\n',
  );
  expect(await result.summary('Walk')).toMatchObject({ ...DATES, isPinned: true });
  expect(result.report).toMatchObject({ skipped: [], warnings: [saying('lost.mov')] });
  await expectNothingNew(files, result);
});

describe('UpNote', () => {
  const page = '<h2>Soup</h2><a href="upnote://x-callback-url/tag/view?tag=hot">#hot</a>';

  test.each([
    ['a symbolic link', 'Soup.html', { type: 'symlink', linkname: '../../Soup.html' }],
    ['a shortcut', 'Soup.html.lnk', 'L\0\0\0'],
    ['a path', 'Soup.html', '../../Soup.html'],
    ['a copy', 'Soup.html', page],
  ])('a notebook holds %s to its note', async (_kind, name, link) => {
    const tar = await tarOf({
      'UpNote/General Space/Soup.html': page,
      'UpNote/General Space/styles.css': 'p {}',
      [`UpNote/General Space/notebooks/Recipes/${name}`]: link,
    });
    const { notes, folders, report } = await importFolder({ 'a.tar': tar });
    expect(notes).toEqual({ 'Recipes/Soup': '## Soup\n\n#hot' });
    expect(folders).toEqual(['Recipes']);
    expect(report).toMatchObject(CLEAN);
  });

  test('front matter gives notebooks and dates', async () => {
    const head = '---\ndate: 2021-01-02 03:04:05 \ncreated: 2020-01-02 03:04:05\ncategories:\n';
    const link = '[Tea](upnote://x-callback-url/openNote?noteId=1)';
    const { notes, report, summary } = await importFolder({
      'Soup.md': `${head}- Quick\n- Food / Hot\n---\n\n## Soup\n\n<br>\n\n${link}`,
      'Tea.md': `${head}---\n\n## Tea`,
    });
    expect(notes).toEqual({ 'Food/Hot/Soup': '## Soup\n\n[Tea](../../Tea.md)', Tea: '## Tea' });
    expect((await summary('Soup')).updatedAt).toBe(new Date(2021, 0, 2, 3, 4, 5).getTime());
    expect(report.warnings).toEqual([saying('not also in Quick')]);
  });

  test('anyone else’s directory of notebooks stays a folder', async () => {
    const { notes } = await importFolder({ 'A.md': 'A', 'notebooks/Work/A.md': 'A\n\nother' });
    expect(Object.keys(notes).sort()).toEqual(['A', 'notebooks/Work/A']);
  });
});

describe('files that are no notes', () => {
  test('a known format is named with what to do, unless a note attaches it', async () => {
    const binary = Buffer.from([0, 1, 2, 3]);
    const { notes, report } = await importFolder({
      'A.md': 'A\n\n[old](kept.doc)',
      'kept.doc': binary,
      'a.zip': await zipOf({
        'Work/Section.one': binary,
        'z.znote': await tarOf({ 'Note.znel': 'x' }),
      }),
      'any.zip': await zipOf({ 'objects/bafya.pb': binary, 'objects/bafyb.pb': binary }),
      'b.pages': await zipOf({ 'Index/Document.iwa': binary }),
      'c.7z': binary,
      'd.notes': '<en-export><note><content encoding="base64:aes">x</content></note></en-export>',
    });
    expect(notes).toEqual({ A: saying('@kept.doc') });
    expect(skips(report)).toEqual({
      'Section.one': saying('In OneNote, export'),
      'z.znote': saying('Zoho'),
      'bafya.pb': saying('In Anytype, export as Markdown'),
      'd.notes': saying('encrypted'),
    });
    expect(report.warnings).toEqual([
      expect.stringMatching(/b.pages: .*\.docx/),
      expect.stringMatching(/c.7z: .*Unpack it/),
    ]);
  });

  test('Takeout’s index and list of labels, in another language', async () => {
    const { notes, report } = await importZip({
      'Takeout/Archiv_Übersicht.html': '<p>Inhalt',
      'Takeout/Google Notizen/Etiketten.txt': 'Zuhause\nArbeit\n',
      'Takeout/Google Notizen/a.json': '{ "title": "Milch", "userEditedTimestampUsec": 1 }',
    });
    expect(notes).toEqual({ Milch: '# Milch' });
    expect(report).toMatchObject(CLEAN);
  });

  test('Evernote’s index page, but not a note that links to all the others', async () => {
    const html = (body) =>
      `<html><meta name="exporter-version" content="Evernote Windows/1"/>${body}`;
    const list = '<ul><li><a href="A%20b.html">A b</a></li></ul>';
    const { notes } = await importFolder({
      'One/Evernote_索引.html': html(`<h1>Evernote 导出</h1>${list}`),
      'One/A b.html': html('<h1>A b</h1>'),
      'Two/Mine.html': html(`<h1>Mine</h1>${'My own words. '.repeat(9)}${list}`),
      'Two/A b.html': html('<h1>A b</h1>two'),
    });
    expect(Object.keys(notes).sort()).toEqual(['One/A b', 'Two/A b', 'Two/Mine']);
  });
});
