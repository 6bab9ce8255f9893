// The index of the words in attachments. Windows read those, so here they are handed over as a window does.
import { expect, test } from 'vitest';
import { attach } from '../../support/attachments.js';
import { desktopTest, startHost } from '../../support/host.js';
import { filesHolding, lock } from '../../support/locks.js';

async function addRead(host, text, name, ...pages) {
  const id = await host.add(text);
  const hash = await attach(host, id, Buffer.from(name), name);
  await host.whenIndexed();
  host.fileTexts.start(hash);
  pages.forEach((page, at) => host.fileTexts.putPage(hash, at + 1, page));
  host.fileTexts.finish(hash, null);
  return { id, hash };
}

const unreadNames = (host) => host.fileTexts.describe().unread.map(({ name }) => name);

test('a search finds words on any page, together with the note’s own, and names the attachment', async () => {
  const host = startHost();
  await addRead(host, 'Boiler', 'manual.pdf', 'Contents', 'Bleed the radiátor\n東京 valve');
  await host.add('Radiator paint');

  expect(await host.titles({ search: 'RADIATOR' })).toEqual(['Radiator paint', 'Boiler']);
  for (const search of ['boiler valve', 'contents valve', '京', '"bleed the"']) {
    expect(await host.titles({ search }), search).toEqual(['Boiler']);
  }
  expect(await host.titles({ search: 'paint valve' })).toEqual([]);
  expect(await host.titles({ search: 'valve', scope: 'trash' })).toEqual([]);

  const { notes } = await host.list({ search: 'radiator' }, { offset: 1, limit: 1 });
  expect(notes[0].match.file).toMatchObject({ name: 'manual.pdf', page: 2 });
  expect((await host.actions.searchNotes({ query: 'bleed' })).notes).toMatchObject([
    { title: 'Boiler', attachment: 'manual.pdf', snippet: 'Bleed the radiátor' },
  ]);
  const smartId = await host.actions.saveSmartFolder({ name: 'Valves', search: 'valve' });
  expect(await host.titles({ scope: `?${smartId}` })).toEqual(['Boiler']);
});

test('the words last while any note holds the file, and can all be forgotten', async () => {
  let host = startHost();
  const { id } = await addRead(host, 'First', 'scan.png', 'marzipan');
  const [copyId] = await host.actions.duplicateNotes({ ids: [id] });
  await host.whenIndexed();
  await host.actions.writeNote({ id, text: 'First, emptied' });
  await host.whenIndexed();
  host = host.restart();
  expect((await host.list({ search: 'marzipan' })).notes).toMatchObject([{ id: copyId }]);
  expect(unreadNames(host)).toEqual([]);

  host.fileTexts.forgetAll();
  expect(await host.titles({ search: 'marzipan' })).toEqual([]);
  expect(unreadNames(host)).toEqual(['scan.png']);
});

test('only pictures and PDFs wait to be read, and one that is never finished is given up', async () => {
  const host = startHost();
  const id = await host.add('Files');
  const hash = await attach(host, id, Buffer.from('a'), 'crash.PDF');
  await attach(host, id, Buffer.from('b'), 'song.mp3');
  await host.whenIndexed();
  for (let tries = 0; tries < 3; tries += 1) {
    expect(unreadNames(host)).toEqual(['crash.PDF']);
    host.fileTexts.start(hash);
  }
  expect(host.fileTexts.describe()).toMatchObject({ unread: [], skipped: [{ name: 'crash.PDF' }] });
});

desktopTest(
  'locking a note clears its attachments’ words from the disk, even those read just after',
  async () => {
    const host = startHost();
    const { id, hash } = await addRead(host, 'Passport', 'scan.png', 'quixotic zebrafish');
    expect(filesHolding(host.dataDir, 'zebrafish')).not.toEqual([]);
    await lock(host, id);
    host.fileTexts.putPage(hash, 2, 'zebrafish');
    expect(await host.titles({ search: 'zebrafish' })).toEqual([]);
    expect(filesHolding(host.dataDir, 'zebrafish')).toEqual([]);
  },
);
