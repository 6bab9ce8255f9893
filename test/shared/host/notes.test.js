import { describe, expect, test } from 'vitest';
import { flattenFolders, buildFolderTree } from '../../../shared/notes/folder-tree.js';
import { createId } from '../../../shared/workspace/index.js';
import { createClock, DAY, startHost } from '../../support/host.js';

const outline = (host) =>
  flattenFolders(buildFolderTree(host.folders()).roots).map(
    ({ name, depth }) => '-'.repeat(depth) + name,
  );

describe('notes', () => {
  test('take their title and preview from the body, and outlast a restart', async () => {
    const first = startHost();
    const id = await first.add('\n  Shopping  \n\nmilk\neggs');
    const host = first.restart();
    expect((await host.list()).notes).toMatchObject([
      { id, title: 'Shopping', preview: 'milk eggs' },
    ]);
    expect(await host.read(id)).toBe('\n  Shopping  \n\nmilk\neggs');
  });

  test('are listed without loading a Y.Doc', async () => {
    const first = startHost();
    await first.add('One', await first.addFolder('Work'));
    const host = first.restart();
    expect([await host.titles(), outline(host)]).toEqual([['One'], ['Work']]);
    expect(host.storage.spaces.findLoaded(() => true)).toBeUndefined();
  });

  test('group by date, with pinned ones first, and page through in one order', async () => {
    const clock = createClock();
    const today = clock.time;
    const host = startHost({ now: clock.now });
    const ids = {};
    for (const days of [800, 400, 100, 45, 44, 20, 3, 1, 0, 60]) {
      clock.time = today - days * DAY;
      ids[days] = await host.add(`${days} days`);
    }
    clock.time = today + 100;
    await host.actions.pinNotes({ ids: [ids[60]], isPinned: true });

    const { sections, total } = await host.list({}, { limit: 0 });
    expect(sections.map(({ kind, count }) => `${kind} ${count}`)).toEqual([
      ...['pinned 1', 'today 1', 'yesterday 1', 'week 1', 'thirtyDays 1'],
      ...['month 2', 'month 1', 'year 1', 'year 1'],
    ]);
    expect(total).toBe(10);
    expect((await host.list({}, { offset: 4, limit: 2 })).notes.map(({ title }) => title)).toEqual([
      '20 days',
      '44 days',
    ]);
  });

  test('sort by edit, creation or title, and know their place in each', async () => {
    const host = startHost({ now: createClock().now });
    const ids = [];
    for (const title of ['week 10', 'Éclair', 'Week 2', '“Zoo”', 'apple', 'apple'])
      ids.push(await host.add(title));
    await host.edit(ids[0], (body) => body.write('week 10\nmore'));
    await host.actions.pinNotes({ ids: [ids[3]], isPinned: true });
    expect(await host.titles({ sort: 'edited' })).toEqual([
      '“Zoo”',
      'week 10',
      'apple',
      'apple',
      'Week 2',
      'Éclair',
    ]);
    expect(await host.titles({ sort: 'created' })).toEqual([
      '“Zoo”',
      'apple',
      'apple',
      'Week 2',
      'Éclair',
      'week 10',
    ]);
    expect(await host.titles({ sort: 'title' })).toEqual([
      '“Zoo”',
      'apple',
      'apple',
      'Éclair',
      'Week 2',
      'week 10',
    ]);

    const folderId = await host.addFolder('F');
    await host.actions.moveNotes({ ids: ids.slice(2), folderId });
    await host.actions.trashNotes({ ids: ids.slice(0, 2) });
    for (const scope of ['all', 'trash', folderId]) {
      for (const sort of ['edited', 'created', 'title']) {
        const query = { scope, sort, search: '' };
        const listed = await host.actions.listNoteIds({ query, offset: 0, limit: 99 });
        for (const id of ids)
          expect((await host.actions.locateNote({ query, id })) ?? -1).toBe(listed.indexOf(id));
      }
    }
  });

  test('duplicate into independent copies', async () => {
    const host = startHost();
    const folderId = await host.addFolder('F');
    const id = await host.add('Plan', folderId);
    const [copy] = await host.actions.duplicateNotes({ ids: [id] });
    await host.edit(copy, (body) => body.write('Plan B'));
    expect((await host.titles({ scope: folderId })).sort()).toEqual(['Plan', 'Plan B']);
  });

  test('are all left alone when one id in an action is unknown', async () => {
    const host = startHost();
    const [id, unknown] = [await host.add('Kept'), createId()];
    await expect(host.actions.trashNotes({ ids: [id, unknown] })).rejects.toThrow(
      `no note with the id ${unknown}`,
    );
    expect(await host.titles()).toEqual(['Kept']);
  });
});

describe('a draft', () => {
  async function draft(host, text) {
    const id = createId();
    await host.actions.startDraft({ id, folderId: null });
    const body = await host.openBody(id);
    body.write(text);
    return { id, body };
  }

  test('disappears if it is closed empty, but a note that was emptied later stays', async () => {
    const host = startHost();
    (await draft(host, ' \n')).body.close();
    const { id, body } = await draft(host, 'Words');
    body.close();
    await host.edit(id, (each) => each.write(''));
    expect((await host.list()).notes.map((note) => note.id)).toEqual([id]);
    expect(await host.actions.countNotes({})).toEqual({ all: 1, trash: 0 });
  });

  test('that was open at exit is settled at the next start', async () => {
    const host = startHost();
    await draft(host, '');
    await draft(host, 'Words');
    expect(await host.restart().titles()).toEqual(['Words']);
  });

  test('cannot take an existing note’s id', async () => {
    const host = startHost();
    const id = await host.add('Mine');
    await expect(host.actions.startDraft({ id, folderId: null })).rejects.toThrow('already a note');
  });
});

describe('the trash', () => {
  test('restores a note to its folder, and erases only what is in it', async () => {
    const host = startHost();
    const folderId = await host.addFolder('F');
    const ids = [await host.add('Note', folderId)];
    await expect(host.actions.eraseNotes({ ids })).rejects.toThrow('not in Recently Deleted');
    await host.actions.trashNotes({ ids });
    expect(await host.actions.countNotes({})).toEqual({ all: 0, trash: 1 });
    await host.actions.restoreNotes({ ids });
    expect(await host.actions.countNotes({})).toEqual({ all: 1, trash: 0, [folderId]: 1 });
  });

  test('keeps a note for 30 days', async () => {
    const clock = createClock();
    let host = startHost({ now: clock.now });
    await host.actions.trashNotes({ ids: [await host.add('Old')] });
    await host.list();
    clock.time += 30 * DAY - 1000;
    host = host.restart();
    expect(await host.titles({ scope: 'trash' })).toEqual(['Old']);
    clock.time += 2000;
    expect(await host.restart().titles({ scope: 'trash' })).toEqual([]);
  });

  test('is not emptied early by a date from a clock that was behind', async () => {
    const clock = createClock();
    const host = startHost({ now: clock.now });
    const id = await host.add('Old');
    host.storage.spaces.get('personal').tables.notes.update(id, { deletedAt: clock.time - DAY });
    await host.list();
    clock.time += 29.5 * DAY;
    expect(await host.restart().titles({ scope: 'trash' })).toEqual(['Old']);
  });
});

describe('folders', () => {
  async function withFolders(...names) {
    const host = startHost();
    const ids = [];
    for (const name of names) ids.push(await host.addFolder(name));
    return [host, ...ids];
  }

  test('reorder and nest, but not into themselves', async () => {
    const [host, a, b, c] = await withFolders('A', 'B', 'C');
    await host.actions.moveFolder({ id: c, parentId: null, beforeId: a });
    await host.actions.moveFolder({ id: b, parentId: c, beforeId: null });
    await expect(host.actions.moveFolder({ id: c, parentId: b, beforeId: null })).rejects.toThrow(
      'into itself',
    );
    expect(outline(host.restart())).toEqual(['C', '-B', 'A']);
  });

  test('need a name', async () => {
    const [host, id] = await withFolders('A');
    await expect(host.actions.renameFolder({ id, name: ' \n' })).rejects.toThrow('needs a name');
    await host.actions.renameFolder({ id, name: " <b>'; DROP\nTABLE-- " });
    expect(outline(host)).toEqual(["<b>'; DROP TABLE--"]);
  });

  test('hand their notes, trashed ones too, to the parent when deleted', async () => {
    const [host, top] = await withFolders('Top');
    const middle = await host.addFolder('Middle', top);
    const inner = await host.addFolder('Inner', middle);
    await host.add('One', middle);
    const ids = [await host.add('Two', inner)];
    await host.actions.trashNotes({ ids });
    await host.actions.deleteFolder({ id: middle });
    await host.actions.restoreNotes({ ids });
    expect([outline(host), (await host.titles({ scope: top })).sort()]).toEqual([
      ['Top'],
      ['One', 'Two'],
    ]);
  });

  test('in a cycle stay put when one of them is moved', async () => {
    const [host, ...ids] = await withFolders('X', 'X', 'Other');
    const [low, high] = ids.slice(0, 2).sort();
    const { folders } = host.storage.spaces.get('personal').tables;
    folders.update(low, { parentId: high, name: 'Low', order: 'a0' });
    folders.update(high, { parentId: low, name: 'High' });
    expect(outline(host)).toEqual(['Low', '-High', 'Other']);
    await host.actions.moveFolder({ id: high, parentId: ids[2], beforeId: null });
    expect(outline(host)).toEqual(['Low', 'Other', '-High']);
  });
});

test('the welcome note comes once', async () => {
  let host = startHost();
  await host.welcome();
  const { notes } = await host.list();
  expect(notes).toMatchObject([
    { title: 'Welcome to Russet', id: host.preferences.get('openNoteId') },
  ]);
  await host.actions.trashNotes({ ids: [notes[0].id] });
  await host.actions.eraseNotes({ ids: [notes[0].id] });
  host = host.restart();
  await host.welcome();
  expect(await host.titles()).toEqual([]);
});

test('notes in another space are listed and edited with the rest', async () => {
  const first = startHost();
  const folderId = createId();
  first.storage.spaces.get('personal').tables.shares.set({
    id: folderId,
    _v: 1,
    kind: 'folder',
    isOwner: true,
    parentId: null,
    order: 'a0',
  });
  first.storage.spaces.get(folderId).tables.folders.set({
    id: folderId,
    _v: 1,
    name: 'Shared',
    icon: null,
    parentId: null,
    order: 'a0',
  });
  const id = await first.add('Theirs', folderId);
  await first.add('Mine');
  const host = first.restart();
  expect([(await host.titles()).sort(), await host.read(id)]).toEqual([
    ['Mine', 'Theirs'],
    'Theirs',
  ]);
  expect(host.storage.spaces.get('personal').tables.notes.has(id)).toBe(false);
});

test('a paragraph too long to store is refused by its limit, and leaves no note', async () => {
  const host = startHost();
  const create = (lines) =>
    host.actions.createNote({ text: 'a\n'.repeat(lines), format: 'markdown', folderId: null });
  await expect(create(50_001)).rejects.toThrow(/more than 50,000 lines/);
  expect(await host.titles()).toEqual([]);
});
