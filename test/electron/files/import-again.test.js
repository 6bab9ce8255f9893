import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readContent, writeContent } from '../../../electron/files/note-file/content.js';
import { doc, p } from '../../support/editor.js';
import { importFolder, importPaths, png, writeFiles } from '../../support/files.js';

const PICTURES = { 'a.png': png('a'), 'b.png': png('b') };

describe.each([
  ['P.md', '# P\n\none\n\n![](a.png)\n\ntwo\n\n![[b.png]]'],
  ['P.html', '<h1>P</h1><p>one</p><img src="a.png"><p>two</p><img src="b.png">'],
])('%s, imported again', (name, text) => {
  const whole = '# P\n\none\n\n![](@a.png)\n\ntwo\n\n![](@b.png)';
  const importSome = (root, names, host) =>
    importPaths(
      names.map((each) => join(root, each)),
      host,
    );

  test('is one note that gains its pictures, and that links lead to', async () => {
    const root = writeFiles({ [name]: text, 'From.md': '[[P]]', ...PICTURES });
    const { host, summary } = await importSome(root, [name]);
    const { id } = await summary('P');
    await importSome(root, [name, 'b.png'], host);
    const { notes } = await importPaths([root], host);
    expect(notes).toEqual({ P: whole, From: '[P](P.md)' });
    expect((await summary('P')).id).toBe(id);
    expect((await importPaths([root], host)).report).toMatchObject({ imported: 0, duplicates: 2 });
  });

  test('adds nothing if it now lacks its pictures', async () => {
    const root = writeFiles({ [name]: text, ...PICTURES });
    const { host } = await importPaths([root]);
    expect((await importSome(root, [name], host)).notes).toEqual({ P: whole });
  });

  test('keeps what was written in it meanwhile', async () => {
    const root = writeFiles({ [name]: text, ...PICTURES });
    const { host, summary } = await importSome(root, [name]);
    await host.edit((await summary('P')).id, (body) => {
      const content = readContent(body);
      writeContent(body, { ...content, doc: doc(...content.doc.children, p('mine')) });
    });
    expect((await importPaths([root], host)).notes).toEqual({ P: `${whole}\n\nmine` });
  });

  test('arrives anew if its note was deleted', async () => {
    const root = writeFiles({ [name]: text, ...PICTURES });
    const { host, summary } = await importSome(root, [name]);
    await host.actions.trashNotes({ ids: [(await summary('P')).id] });
    expect((await importPaths([root], host)).notes).toEqual({ P: whole });
  });

  test('is another note if it has other pictures, even of the same size', async () => {
    const { host } = await importFolder({ [name]: text });
    const other = { [name]: text, 'a.png': png('x'), 'b.png': png('y') };
    await importFolder({ [name]: text, ...PICTURES }, host);
    await importFolder(other, host);
    const { notes, files, report } = await importFolder(other, host);
    expect(Object.values(notes)).toEqual([whole, whole]);
    expect(Object.keys(files).filter((each) => each.endsWith('.png'))).toHaveLength(4);
    expect(report.imported).toBe(0);
  });
});

test('a file of Russet’s own export gains its pictures too', async () => {
  const { path, notes } = await importFolder({ 'P.md': '# P\n\n![](a.png)', 'a.png': png() });
  const { host } = await importPaths([join(path, 'P.md')]);
  expect((await importPaths([path], host)).notes).toEqual(notes);
});

const JOPLIN = { note: 'a'.repeat(32), picture: 'b'.repeat(32) };
const DAY_ONE_ENTRY = {
  uuid: 'A1',
  creationDate: '2020-01-02T03:04:05Z',
  text: 'Trip\n\n![](dayone-moment://P1)',
  photos: [{ identifier: 'P1', md5: 'a' }],
};
const KEEP_NOTE = {
  title: 'Trip',
  userEditedTimestampUsec: 1e15,
  attachments: [{ filePath: 'a.png' }],
};

test.each([
  ['Day One', { 'J.json': JSON.stringify({ entries: [DAY_ONE_ENTRY] }) }, 'photos/a.png'],
  ['Keep', { 'Trip.json': JSON.stringify(KEEP_NOTE) }, 'a.png'],
  [
    'Joplin',
    {
      [`${JOPLIN.note}.md`]: `Trip\n\n![](:/${JOPLIN.picture})\n\nid: ${JOPLIN.note}\ntype_: 1`,
      [`${JOPLIN.picture}.md`]: `a.png\n\nid: ${JOPLIN.picture}\ntype_: 4`,
    },
    `resources/${JOPLIN.picture}.png`,
  ],
  [
    'Apple’s download',
    { 'Notes Details.csv': 'Title, Created On\n', 'Notes/Trip/Trip.txt': 'Trip\n\ufffc' },
    'Notes/Trip/a.png',
  ],
])('a note from %s gains a picture that was missing, once', async (_app, files, picture) => {
  const { host, summary } = await importFolder(files);
  const { id } = await summary('Trip');
  const whole = { ...files, [picture]: png() };
  const { notes } = await importFolder(whole, host);
  expect(Object.values(notes)).toEqual([expect.stringMatching(/Trip\s+!\[\]\(@a.png\)$/)]);
  expect((await summary('Trip')).id).toBe(id);
  expect((await importFolder(whole, host)).report).toMatchObject({ imported: 0, duplicates: 1 });
});
