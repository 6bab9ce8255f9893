import { expect, test } from 'vitest';
import { safeFileName, safeStem } from '../../../shared/notes/file-names.js';
import { createId } from '../../../shared/workspace/index.js';
import { attach, createPng, filesIn, hasFile } from '../../support/attachments.js';
import { startHost } from '../../support/host.js';

const BYTES = Buffer.from('the minutes');

async function erase(host, id) {
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  host.storage.writer.flush();
}

test('a file is stored once, and goes with the last note that ever held it', async () => {
  let host = startHost();
  const [first, second] = [await host.add('One'), await host.add('Two')];
  const hash = await attach(host, first, BYTES);
  await attach(host, second, BYTES);
  const [copy] = await host.actions.duplicateNotes({ ids: [second] });
  host = host.restart();
  expect(filesIn(host.dataDir)).toEqual([hash]);

  await erase(host, first);
  await erase(host, second);
  // Undo or Version History may bring it back.
  await host.actions.writeNote({ id: copy, text: 'Nothing here', format: 'markdown' });
  expect(hasFile(host, hash, BYTES)).toBe(true);
  await erase(host, copy);
  expect(filesIn(host.dataDir)).toEqual([]);
});

test('a file on its way into a note outlives the deletion of another that held it', async () => {
  const host = startHost();
  const id = await host.add('Old');
  const hash = await attach(host, id, BYTES);
  host.storage.writer.flush();
  await host.attachments.add('again', [BYTES]);
  await erase(host, id);
  expect(hasFile(host, hash, BYTES)).toBe(true);
});

test('a file over the limit is refused by name, and leaves nothing behind', async () => {
  const host = startHost();
  const endless = (function* () {
    for (const bytes = Buffer.alloc(101 * 1024 * 1024); ;) yield bytes;
  })();
  await expect(host.attachments.add('film.mov', endless)).rejects.toThrow(/film\.mov.*200 MB/);
  expect(filesIn(host.dataDir)).toEqual([]);
});

test('a draft with only a picture is kept, named after it, and shows it in the list', async () => {
  let host = startHost();
  const id = createId();
  await host.actions.startDraft({ id, folderId: null });
  const hash = await attach(host, id, createPng(4, 4), 'The view.png');
  host = host.restart();
  await host.whenIndexed();
  expect((await host.list()).notes).toMatchObject([
    { title: 'The view.png', picture: `russet://file/${hash}/The%20view.png` },
  ]);
});

test('a file is found by its name, and by a smart folder', async () => {
  const host = startHost();
  await host.add('Bare');
  await attach(host, await host.add('Meeting'), BYTES, 'minutes.pdf');
  const id = createId();
  await host.actions.saveSmartFolder({
    ...{ id, name: 'Files', search: '', tag: null, folderId: null, editedWithinDays: null },
    ...{ isPinned: false, hasOpenItems: false, hasAttachments: true },
  });
  await host.whenIndexed();
  expect(await host.titles({ scope: `?${id}` })).toEqual(['Meeting']);
  expect(await host.titles({ search: 'minutes.pdf' })).toEqual(['Meeting']);
});

test.each([
  ['../../etc/passwd', 'etc passwd'],
  ['CON.txt', 'CON_.txt'],
  ['.bashrc', 'File.bashrc'],
  ['photo\u202egnp.exe', 'photo gnp.exe'],
  ['run.bat. ', 'run.bat'],
  [`${'長'.repeat(300)}.pdf`, `${'長'.repeat(70)}.pdf`],
])('%j is saved as %j', (name, expected) => {
  expect(safeFileName(name)).toBe(expected);
});

test('a title with nothing usable falls back', () => {
  expect(['???', '..', ''].map((title) => safeStem(title, 'Note'))).toEqual(Array(3).fill('Note'));
});
