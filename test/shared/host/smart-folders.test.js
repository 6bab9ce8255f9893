import { expect, test } from 'vitest';
import { createId } from '../../../shared/workspace/index.js';
import { addDevice, eventually, sortedTitles, startDevice } from '../../support/devices.js';
import { createClock, DAY, startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';

const ANY = {
  name: 'Smart',
  search: '',
  tag: null,
  folderId: null,
  isPinned: false,
  hasOpenItems: false,
  editedWithinDays: null,
};

test('each condition narrows a smart folder, and together they all must hold', async () => {
  const clock = createClock();
  const host = startHost({ now: clock.now });
  const add = (text, folderId = null) =>
    host.actions.createNote({ text, format: 'markdown', folderId });
  const work = await host.addFolder('Work');
  const old = await add('Old\n\n- [x] café #job', work);
  clock.time += 10 * DAY;
  await add('Open\n\n- [ ] Cafe 東京 #job/talks', await host.addFolder('Inner', work));
  await add('Other\n\n- plain');
  await host.actions.trashNotes({ ids: [await add('Trashed\n\n- [ ] cafe #job', work)] });
  await host.actions.pinNotes({ ids: [old], isPinned: true });

  await host.whenIndexed();
  const id = createId();
  const query = { scope: `?${id}`, sort: 'edited', search: '' };
  for (const [conditions, titles] of [
    [{}, ['Old', 'Open', 'Other']],
    [{ search: 'CAFE' }, ['Old', 'Open']],
    [{ search: 'cafe 京' }, ['Open']],
    [{ tag: 'job' }, ['Old', 'Open']],
    [{ folderId: work }, ['Old', 'Open']],
    [{ folderId: createId() }, []],
    [{ isPinned: true }, ['Old']],
    [{ hasOpenItems: true }, ['Open']],
    [{ editedWithinDays: 7 }, ['Open', 'Other']],
    [{ editedWithinDays: 7, tag: 'job', search: 'cafe', folderId: work }, ['Open']],
  ]) {
    await host.actions.saveSmartFolder({ ...ANY, ...conditions, id });
    expect(await sortedTitles(host, query), JSON.stringify(conditions)).toEqual(titles);
    expect((await host.actions.countNotes({}))[query.scope]).toBe(titles.length);
    expect(await host.actions.locateNote({ query, id: old })).toBe(
      titles.includes('Old') ? 0 : null,
    );
  }
});

test('smart folders sync, and two devices’ changes to one merge', async () => {
  const a = await startDevice(await startTestRelay());
  const row = { ...ANY, id: createId() };
  await a.actions.saveSmartFolder(row);
  const b = await addDevice(a);
  await Promise.all([
    a.actions.saveSmartFolder({ ...row, name: 'Renamed' }),
    b.actions.saveSmartFolder({ ...row, isPinned: true }),
  ]);
  for (const host of [a, b])
    await eventually(() => host.actions.listSmartFolders({})).toMatchObject([
      { name: 'Renamed', isPinned: true },
    ]);
  await b.actions.deleteSmartFolder({ id: row.id });
  await eventually(() => a.actions.listSmartFolders({})).toEqual([]);
});
