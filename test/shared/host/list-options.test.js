// Reversed lists, searches that keep to a scope, and copies into a chosen folder.
import { expect, test } from 'vitest';
import { createClock, startHost } from '../../support/host.js';

const DAY = 24 * 60 * 60 * 1000;

const titlesOf = async (host, query) =>
  (await host.actions.listNotes({ query })).notes.map(({ title }) => title);

test.each([
  ['edited', ['Pinned', 'Cake', 'Apples', 'Bread']],
  ['created', ['Pinned', 'Cake', 'Apples', 'Bread']],
  ['title', ['Pinned', 'Cake', 'Bread', 'Apples']],
])(
  'reversed by %s, pinned notes still lead, and places and sections agree',
  async (sort, titles) => {
    let time = new Date(2026, 5, 10, 12).getTime();
    const host = startHost({ now: () => time });
    await host.add('Cake');
    time += 3 * DAY;
    await host.add('Apples');
    time += 1000;
    const pinned = await host.add('Pinned');
    await host.add('Bread');
    await host.actions.pinNotes({ ids: [pinned], isPinned: true });
    await host.whenIndexed();

    const query = { scope: 'all', sort, search: '', isReversed: true };
    const { notes, sections } = await host.actions.listNotes({ query });
    expect(notes.map(({ title }) => title)).toEqual(titles);
    const places = await Promise.all(notes.map(({ id }) => host.actions.locateNote({ query, id })));
    expect(places).toEqual([0, 1, 2, 3]);
    expect(sections.map(({ kind, count }) => `${kind} ${count}`)).toEqual(
      sort === 'title' ? ['pinned 1', 'others 3'] : ['pinned 1', 'week 1', 'today 2'],
    );
  },
);

test('a search keeps to a folder and the folders in it, or to a tag, and follows a move', async () => {
  const host = startHost(createClock());
  const trip = await host.addFolder('Trip');
  const inner = await host.addFolder('Day one', trip);
  await host.add('Tea at home #drinks');
  const moved = await host.add('Tea on the train', trip);
  await host.add('Tea in a tent', inner);
  await host.whenIndexed();
  const found = async (scope, search, isSearchInScope = true) =>
    (await titlesOf(host, { scope, search, isSearchInScope })).sort();

  for (const search of ['tea', 'te', 'tea t']) {
    expect(await found(trip, search)).toEqual(['Tea in a tent', 'Tea on the train']);
    expect(await found(inner, search)).toEqual(['Tea in a tent']);
    expect(await found('#drinks', search)).toEqual(['Tea at home #drinks']);
    expect(await found(trip, search, false)).toHaveLength(3);
  }
  expect(await found(trip, 'tea')).toHaveLength(2);
  await host.actions.moveNotes({ ids: [moved], folderId: null });
  await host.whenIndexed();
  expect(await found(trip, 'tea')).toEqual(['Tea in a tent']);
});

test('a copy goes to the folder that is named, or to none, or else stays in its own', async () => {
  const host = startHost();
  const [from, to] = [await host.addFolder('From'), await host.addFolder('To')];
  const ids = [await host.add('Plan', from)];
  async function folderOfCopy(options) {
    const [id] = await host.actions.duplicateNotes({ ids, ...options });
    return (await host.actions.getNote({ id })).folderId;
  }
  expect(await folderOfCopy({ folderId: to })).toBe(to);
  expect(await folderOfCopy({ folderId: null })).toBeNull();
  expect(await folderOfCopy({})).toBe(from);
});
