import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import { attach, createPng } from '../../support/attachments.js';
import { createCli } from '../../support/cli.js';
import { addDevice, startDevice, syncAll } from '../../support/devices.js';
import { writeFiles } from '../../support/drop.js';
import { startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';

const add = (host, text, folderId = null) =>
  host.actions.createNote({ text, format: 'markdown', folderId });
const listed = (dir) =>
  readdirSync(dir, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .sort();

async function exported(host, which, path = tempDir()) {
  const report = await host.fileActions.exportNotes({ path, ...which });
  return { ...report, read: (...names) => readFileSync(join(path, ...names), 'utf8') };
}

test('links and pictures become paths that other programs can follow', async () => {
  const host = startHost();
  const plans = await add(host, 'Plans: 1/2', await host.addFolder('Work'));
  const id = await add(host, `Index\n\n[Plans](${noteUrl(plans)})`, await host.addFolder('Home'));
  const picture = createPng(2, 2);
  const hash = await attach(host, id, picture, 'a cat.png');
  await host.actions.trashNotes({ ids: [await add(host, 'Binned')] });

  const { path, read, exported: count } = await exported(host);
  expect([count, listed(path)]).toEqual([2, ['Home/Index.md', 'Work/Plans 1 2.md']]);
  expect(read('Home/Index.md')).toContain(
    `[Plans](../Work/Plans%201%202.md)\n\n![](../_attachments/${hash.slice(0, 12)}/a%20cat.png)`,
  );
  expect(readFileSync(join(path, '_attachments', hash.slice(0, 12), 'a cat.png'))).toEqual(picture);

  const one = await exported(host, { ids: [id] });
  expect(one.read('Index.md')).toContain(noteUrl(plans));
});

test('awkward and equal titles get safe, distinct names that hold, and other files are left alone', async () => {
  const host = startHost();
  for (const title of [
    'CON',
    'a/b',
    '..',
    '???',
    'x'.repeat(300),
    'Café',
    'CAFE\u0301',
    'Mine',
    ...Array(50).fill('Same'),
  ])
    await host.add(title);
  const path = join(tempDir(), 'out');
  mkdirSync(path);
  writeFileSync(join(path, 'mine.md'), 'Not a note of Russet’s');
  const { read } = await exported(host, {}, path);
  const names = listed(path);
  expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(59);
  expect(names).toEqual(expect.arrayContaining(['CON_.md', 'a b.md', 'Untitled.md', 'Same.md']));
  await exported(host, {}, path);
  expect([listed(path), read('mine.md')]).toEqual([names, 'Not a note of Russet’s']);
});

test('a page holds its pictures, and a note’s text stays text in it', async () => {
  const host = startHost();
  const id = await add(host, '\\<script>a</script>\n\n- [x] **done**\n\n[b](javascript:c)');
  await attach(host, id, createPng(2, 2), 'cat.png');
  const path = join(tempDir(), 'note.html');
  await host.fileActions.exportNoteAs({ id, format: 'html', path });
  const html = readFileSync(path, 'utf8');
  expect(html).toMatch(/<li data-checked="true"><p><strong>done<.*src="data:image\/png;base64,/s);
  expect(html).not.toMatch(/<script|javascript:/);
  await expect(host.fileActions.exportNoteAs({ id, format: 'csv', path })).rejects.toThrow(
    /Only a sheet/,
  );
});

test('no cell of a CSV runs as a formula, and numbers stay numbers', async () => {
  const host = startHost();
  const id = await host.add('');
  await host.edit(
    id,
    (body) => (body.asSheet(), body.write('=A1,b\n-5,-5+1\n@SUM(1),"=1\n+2"\n +1+1,+1.5')),
  );
  const path = join(tempDir(), 'sheet.csv');
  await host.fileActions.exportNoteAs({ id, format: 'csv', path });
  expect(readFileSync(path, 'utf8')).toBe(
    `\ufeff"'=A1",b\r\n-5,"'-5+1"\r\n"'@SUM(1)","'=1\n+2"\r\n"' +1+1",+1.5\r\n`,
  );
});

test('an old export changes nothing, and one edited by hand arrives beside its note', async () => {
  const first = startHost();
  await add(first, 'Recipe\n\nSalt');
  const file = join((await exported(first)).path, 'Recipe.md');
  const host = startHost();
  const importIt = () => host.fileActions.importFiles({ paths: [file] });
  await importIt();
  const [{ id }] = (await host.list()).notes;
  await host.actions.appendToNote({ id, text: 'Pepper' });
  expect(await importIt()).toMatchObject({ imported: 0, duplicates: 1 });

  writeFileSync(file, `${readFileSync(file, 'utf8')}\nThyme\n`);
  expect(await importIt()).toMatchObject({
    imported: 1,
    warnings: [expect.stringMatching(/new note/)],
  });
  expect(await importIt()).toMatchObject({ imported: 0 });
  expect(await host.read(id)).toBe('Recipe\nSalt\nPepper');
});

test('two devices that import one file end with one note, and its text once', async () => {
  const host = await startDevice(await startTestRelay());
  const other = await addDevice(host);
  const paths = writeFiles({ 'Both.md': 'Once' });
  await Promise.all([host, other].map(({ fileActions }) => fileActions.importFiles({ paths })));
  await syncAll(host, other);
  const { notes } = await other.list();
  expect(await Promise.all(notes.map(({ id }) => other.read(id)))).toEqual(['Both\nOnce']);
});

test('the command reports as JSON, and fails only if something was not imported', async () => {
  const russet = createCli();
  const [good] = writeFiles({ 'Good.md': '---\ntags: [a b]\n---\nWords' });
  expect(await russet.json(['import', good, '--folder', 'In/Box'])).toMatchObject({
    imported: 1,
    skipped: [],
    warnings: [],
  });
  expect(await russet.json(['ls'])).toMatchObject([
    { title: 'Good', folder: 'In/Box', tags: ['a-b'] },
  ]);
  expect(await russet(['cat', 'Good'])).toBe('---\ntags: [a b]\n---\n\n# Good\n\nWords');
  expect(await russet(['import', good])).toBe('Imported 0 notes. 1 note was here already.');
  expect(await russet.attempt(['import', 'missing.md'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('missing.md'),
  });

  const out = join(tempDir(), 'out');
  expect(await russet(['export', out, '--folder', 'In/Box'])).toBe('Exported 1 note.');
  expect(listed(out)).toEqual(['Box/Good.md']);
  expect((await russet.attempt(['export', out, '--format', 'html'])).code).toBe(2);
});

test('an HTML page says which blocks run right to left', async () => {
  const host = startHost();
  const text = 'Hello\n\n- חלב\n- Bread';
  const id = await host.actions.createNote({ text, format: 'markdown' });
  const path = join(tempDir(), 'note.html');
  await host.fileActions.exportNoteAs({ id, format: 'html', path });
  expect(readFileSync(path, 'utf8')).toContain(
    '<p>Hello</p>\n<ul dir="rtl"><li><p>חלב</p></li>\n<li dir="ltr"><p>Bread</p></li></ul>',
  );
});
