// A workspace that is too large to take in at once.
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkInSteps } from '../../../shared/workspace/yjs/update-steps.js';
import { createId } from '../../../shared/workspace/index.js';
import { addDevice, sortedTitles, syncAll } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';
import { createTestTimers } from '../../support/timers.js';
import { runAtOnce } from '../../../shared/workspace/scheduler.js';

const [COUNT, ROWS] = [3000, { space: 'personal', doc: 'workspace' }];
const totalOf = async (host) => (await host.whenIndexed(), (await host.list()).total);

async function fill(host) {
  const { tables, batch } = host.storage.spaces.get('personal');
  const row = tables.notes.get(await host.add('Theirs'));
  batch(() => {
    for (let n = 1; n < COUNT; n += 1) tables.notes.set({ ...row, id: createId() });
  });
  return host;
}

/** A host that has stored the rows, and taken in some of them. */
async function startHalfway() {
  const [state, host] = [(await fill(startHost())).storage.log.stateOf(ROWS), startHost()];
  const own = await host.add('Mine');
  const { db, log, spaces } = host.storage;
  const announced = [];
  spaces.onRowsChanged(({ ids, isLocal }) => isLocal || announced.push(ids.size));
  let apply;
  db.transaction(() => (apply = log.receive(ROWS, [state])));
  apply();
  const { notes } = spaces.get('personal').tables;
  const steps = log.applyStored('personal');
  while (notes.count() < COUNT / 2) expect(steps.next().done).toBe(false);
  expect(notes.count()).toBeLessThan(COUNT);
  return { host, own, notes, announced };
}

test('rows are announced together once all have arrived, and edits made meanwhile are kept', async () => {
  const { host, own, notes, announced } = await startHalfway();
  // Enough to call for a compaction, which must not store the half that is in memory.
  for (let n = 0; n < 1100; n += 1) notes.update(own, { updatedAt: n });
  expect(announced).toEqual([]);
  const again = host.restart();
  expect(announced).toEqual([COUNT]);
  expect(again.storage.spaces.get('personal').tables.notes.count()).toBe(COUNT + 1);
  expect(await totalOf(again)).toBe(COUNT + 1);
  expect((await again.actions.getNote({ id: own })).updatedAt).toBe(1099);
});

test('after a crash while rows arrive, all are listed', async () => {
  const { host, own, notes } = await startHalfway();
  notes.update(own, { isPinned: true });
  expect(await totalOf(host)).toBe(1);
  const dataDir = tempDir();
  cpSync(host.dataDir, dataDir, { recursive: true, filter: (path) => !/-shm$/.test(path) });
  expect(await totalOf(startHost({ dataDir }))).toBe(COUNT + 1);
});

test('a new device gets rows that come in parts, and its own note reaches the first', async () => {
  const [relay, first, second] = [await startTestRelay(), await fill(startHost()), startHost()];
  await first.actions.setRelay({ url: relay.url, token: relay.token });
  await second.add('Mine');
  await addDevice(first, { host: second });
  await syncAll(first, second);
  for (const host of [first, second]) {
    expect(await totalOf(host)).toBe(COUNT + 1);
    expect(await sortedTitles(host, { search: 'i' })).toEqual(['Mine', 'Theirs']);
  }
});

test('a large update is refused if it is cut short', async () => {
  const state = (await fill(startHost())).storage.log.stateOf(ROWS);
  const cuts = [state, state.subarray(0, -1).slice(), state.subarray(0, 100_000).slice()];
  expect(cuts.map((each) => runAtOnce(checkInSteps(each)))).toEqual([true, false, false]);
});

test('a note that returns among many rows is not taken for a stray, and put in the trash', async () => {
  const timers = createTestTimers();
  const [theirs, host] = [startHost(), startHost({ timers })];
  const id = await host.add('Back again');
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  theirs.storage.log.append(ROWS, host.storage.log.stateOf(ROWS));
  await fill(theirs);
  const { tables } = theirs.storage.spaces.get('personal');
  const model = await theirs.add('Back again, with more');
  tables.erased.delete(id);
  tables.notes.set({ ...tables.notes.get(model), id });

  const { db, log, spaces } = host.storage;
  const from = (doc) => [theirs.storage.log.stateOf({ space: 'personal', doc })];
  let after;
  db.transaction(() => {
    after = [log.receive(ROWS, from('workspace')), log.receive({ ...ROWS, doc: id }, from(model))];
  });
  after.forEach((apply) => apply());
  await timers.skip(300);
  expect(spaces.get('personal').tables.notes.get(id)).toBeUndefined();
  spaces.makeWhole('personal');
  expect(await totalOf(host)).toBe(COUNT + 2);
  expect(await host.read(id)).toBe('Back again, with more');
});
