import { expect, test } from 'vitest';
import { shareFolder, startDevice } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';

test('a history follows its note to another space, and is given out once', async () => {
  const host = await startDevice(await startTestRelay());
  const id = await host.add('Packing');
  await shareFolder(host, await host.addFolder('Trip'));
  const [trip] = await host.actions.listFolders({});
  host.undoHistories.keep(id, 'steps');
  await host.actions.moveNotes({ ids: [id], folderId: trip.id });
  expect(host.undoHistories.take(id)).toBe('steps');
  expect(host.undoHistories.take(id)).toBeUndefined();
});

test('a history goes when its note is erased, even if it is handed over afterwards', async () => {
  const host = startHost();
  const ids = [await host.add('Left before'), await host.add('Left after')];
  host.undoHistories.keep(ids[0], 'steps');
  await host.actions.trashNotes({ ids });
  await host.actions.eraseNotes({ ids });
  host.undoHistories.keep(ids[1], 'steps');
  expect(ids.map(host.undoHistories.take)).toEqual([undefined, undefined]);
});
