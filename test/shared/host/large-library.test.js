import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { MAX_RANKED } from '../../../shared/host/note-index/search.js';
import { applyInSteps } from '../../../shared/workspace/yjs/update-steps.js';
import { createId } from '../../../shared/workspace/index.js';
import { createClock, startHost } from '../../support/host.js';

const small = fc.nat(3);
const edit = fc.tuple(small, fc.constantFrom('set', 'set', 'delete', 'sync', 'text'), small);

test('updates that are applied in steps give the doc that Yjs gives, even with some missing', () =>
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 60, size: 'max' }), fc.boolean(), (edits, hasText) => {
      const docs = Array.from({ length: 4 }, () => new Y.Doc());
      const updates = [];
      docs[0].on('update', (update) => updates.push(update));
      const pull = (to, from) => Y.applyUpdate(to, Y.encodeStateAsUpdate(from));
      edits.forEach(([who, kind, which], at) => {
        if (kind === 'set') docs[who].getMap('rows').set(`é${which}`, { at });
        if (kind === 'delete') docs[who].getMap('rows').delete(`é${which}`);
        if (kind === 'sync') pull(docs[who], docs[which]);
        if (kind === 'text' && hasText) docs[who].getText('text').insert(0, 'a');
      });
      for (const doc of docs) pull(docs[0], doc);

      for (const log of [
        [Y.encodeStateAsUpdate(docs[0])],
        updates.toReversed(),
        updates.slice(1),
      ]) {
        const [stepped, plain] = [new Y.Doc(), new Y.Doc()];
        for (const update of log) Array.from(applyInSteps(stepped, update));
        for (const update of log) Y.applyUpdate(plain, update);
        expect(stepped.getMap('rows').toJSON()).toEqual(plain.getMap('rows').toJSON());
        expect(Y.equalSnapshots(Y.snapshot(stepped), Y.snapshot(plain))).toBe(true);
      }
    }),
    { numRuns: 40 },
  ));

test('a long update takes many steps, and no step adds much', () => {
  const [source, ydoc] = [new Y.Doc(), new Y.Doc()];
  for (let n = 0; n < 3000; n += 1) source.getMap('rows').set(`${n}`, { n });
  const sizes = Array.from(
    applyInSteps(ydoc, Y.encodeStateAsUpdate(source)),
    () => ydoc.getMap('rows').size,
  );
  expect([...new Set(sizes)]).toEqual([0, 500, 1000, 1500, 2000, 2500, 3000]);
});

test.each(['preloaded', 'closed'])(
  'a note is edited before the rows load, and dated once %s',
  async (end) => {
    const clock = createClock();
    const first = startHost({ now: clock.now });
    const id = await first.add('Plans');
    let host = first.restart();
    const editedAfter = (clock.time += 60_000);
    let start;
    const preloading = host.storage.spaces.preload(new Promise((resolve) => (start = resolve)));
    await host.edit(id, (body) => body.write('Plans for May'));
    expect(host.storage.spaces.isLoaded('personal')).toBe(false);

    if (end === 'closed') host = host.restart();
    start();
    await preloading;
    expect((await host.actions.getNote({ id })).updatedAt).toBeGreaterThan(editedAfter);
    expect(await host.read(id)).toBe('Plans for May');
  },
);

test('a broad search lists titles first, then the newest, and keeps the trash apart', async () => {
  const host = startHost({ now: createClock().now });
  const titled = await host.add('Common ox');
  const others = [await host.add('Note\ncommon ox')];
  const { log, spaces, now } = host.storage;
  const { tables, batch } = spaces.get('personal');
  const [row, body] = [
    tables.notes.get(others[0]),
    log.stateOf({ space: 'personal', doc: others[0] }),
  ];
  batch(() => {
    while (others.length < MAX_RANKED + 2) {
      const id = createId();
      log.create({ space: 'personal', doc: id }, body);
      tables.notes.set({ ...row, id, updatedAt: now() });
      others.push(id);
    }
  });
  await host.add('Unrelated');
  const trashed = others.pop();
  await host.actions.trashNotes({ ids: [trashed] });
  await host.whenIndexed();
  const expected = [titled, ...others.toReversed()];

  for (const search of ['common', 'ox', 'common ox']) {
    const query = { scope: 'all', sort: 'edited', search };
    const page = await host.list(query, { limit: 3 });
    expect([page.total, page.notes.map(({ id }) => id)]).toEqual([
      expected.length,
      expected.slice(0, 3),
    ]);
    expect(await host.actions.locateNote({ query, id: others[0] })).toBe(others.length);
    expect(await host.actions.listNoteIds({ query, offset: 0, limit: 5000 })).toEqual(expected);
    const inTrash = await host.list({ search, scope: 'trash' });
    expect([inTrash.total, inTrash.notes.map(({ id }) => id)]).toEqual([1, [trashed]]);
  }
});

test('the search index stays in few segments, however many commits made it', async () => {
  const host = startHost();
  for (let n = 0; n < 60; n += 1) await host.add(`Note ${n} of many`).then(host.whenIndexed);
  const segments = (table) =>
    host.storage.db.value(`SELECT count(DISTINCT segid) FROM ${table}_idx`);
  expect(Math.max(segments('index_trigrams'), segments('index_pairs'))).toBeLessThan(16);
  expect((await host.list({ search: 'many' })).total).toBe(60);
});
