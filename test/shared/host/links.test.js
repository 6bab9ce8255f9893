import { expect, test } from 'vitest';
import { createClock, startHost } from '../../support/host.js';

test('suggestions put titles before text, and leave out the trash and the note itself', async () => {
  const host = startHost(createClock());
  const ids = [];
  for (const text of [
    'Rose',
    'Roses',
    'Wild rose',
    'Primrose',
    'Shop\nrosé',
    '100% "a_b"',
    'Rosehip',
  ])
    ids.push(await host.add(text));
  const fromId = await host.add('Rosemary');
  await host.actions.trashNotes({ ids: ids.slice(-1) });
  await host.actions.pinNotes({ ids: ids.slice(0, 1), isPinned: true });
  await host.whenIndexed();
  const suggest = async (typed) =>
    (await host.actions.suggestLinks({ typed, fromId })).map(
      ({ title, match }) => `${title}: ${match}`,
    );

  expect(await suggest(' ROSÉ ')).toEqual([
    'Rose: exact',
    'Roses: title',
    'Wild rose: title',
    'Primrose: title',
    'Shop: text',
  ]);
  expect(await suggest('rose wi')).toEqual(['Wild rose: title']);
  for (const typed of ['%', '"a_', '_'])
    expect(await suggest(typed)).toEqual(['100% "a_b": title']);
  expect((await suggest('')).slice(0, 2)).toEqual(['100% "a_b": recent', 'Shop: recent']);
});

test('backlinks are the other notes, outside the trash, that hold either kind of link', async () => {
  const host = startHost(createClock());
  const id = await host.add('Target');
  const add = (text) => host.actions.createNote({ text, folderId: null, format: 'markdown' });
  const byTitle = `[Target](russet://note/${id})`;
  const first = await add(`First\n\n${byTitle} ${byTitle}`);
  await add(`Second\n\n[words](russet://note/${id}#part)`);
  const trashed = await add(`Third\n\n${byTitle}`);
  await host.actions.appendToNote({ id, text: byTitle, format: 'markdown' });
  await host.actions.trashNotes({ ids: [trashed] });
  const backlinks = async (limit) => {
    await host.whenIndexed();
    const { total, notes } = await host.actions.listBacklinks({ id, limit });
    return [total, ...notes.map(({ title }) => title)];
  };

  expect(await backlinks(9)).toEqual([2, 'Second', 'First']);
  expect(await backlinks(1)).toEqual([2, 'Second']);
  await host.actions.writeNote({ id: first, text: 'First' });
  expect(await backlinks(9)).toEqual([1, 'Second']);
  expect(await host.actions.listLinkTargets({ ids: [trashed, '0'.repeat(16)] })).toEqual([
    { id: trashed, title: 'Third', isTrashed: true },
  ]);
});
