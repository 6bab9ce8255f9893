import { mkdirSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { formatInvite, parseInvite } from '../../../shared/host/sharing/link-format.js';
import { createId } from '../../../shared/workspace/index.js';
import { sealUpdate } from '../../../shared/workspace/sync/entries.js';
import { encodeMessage, HEADER } from '../../../shared/workspace/sync/protocol.js';
import { writeRoomUpdate } from '../../../shared/workspace/yjs/room-updates.js';
import {
  addDevice,
  append,
  eventually,
  expectState,
  join,
  keysOf,
  linesOf,
  overviewOf,
  sortedTitles,
  startDevice,
  startFamily,
  syncAll,
} from '../../support/devices.js';
import { desktopTest } from '../../support/host.js';
import { createMirrored } from '../../support/mirror.js';
import { connectBare, startStockServer, startTestRelay } from '../../support/relay.js';
import { openWebHost } from '../../support/web-host.js';
import { importReleased, startReleasedHost } from '../../support/release.js';
import { tempDir } from '../../support/temp.js';

async function startViewing() {
  const family = await startFamily();
  const { link: viewLink } = await family.owner.actions.shareFolder({
    id: family.folderId,
    isViewOnly: true,
  });
  return { ...family, viewLink, viewer: await join(viewLink) };
}

async function startReleasedRelay() {
  const { startRelay } = await importReleased('relay/server.ts');
  const relay = await startRelay({ dataDir: tempDir(), port: 0 });
  onTestFinished(relay.close);
  return { url: relay.url, token: relay.accessToken };
}

test('a viewer who has been seen is in the list of people, under their latest name', async () => {
  const { owner, viewer, folderId, routeId } = await startViewing();
  async function show(host, name) {
    const sync = await host.loadSync();
    sync.setPresence(folderId, { name, color: 0, noteId: routeId, cursor: null });
  }
  async function viewersOf(host) {
    const members = await host.actions.listMembers({ id: folderId });
    return members.filter(({ isViewer }) => isViewer).map(({ name }) => name);
  }

  await show(owner, 'Owner');
  await show(viewer, 'View');
  await eventually(() => viewersOf(owner)).toEqual(['View']);
  await show(viewer, 'Viewer');
  await eventually(() => viewersOf(owner)).toEqual(['Viewer']);
  viewer.close();
  const restarted = owner.restart();
  expect(await viewersOf(restarted)).toEqual(['Viewer']);

  await restarted.actions.resetLink({ id: folderId });
  await restarted.actions.syncNow({});
  expect(await viewersOf(restarted)).toEqual([]);
});

test('a viewer sees edits and attachments as they come, and is up to date', async () => {
  const { owner, guest, viewer, viewLink, routeId } = await startViewing();
  expect(await viewer.actions.previewInvite({ link: viewLink })).toMatchObject({
    isViewOnly: true,
    name: 'Trip',
  });
  await append(guest, routeId, 'by the coast');
  await eventually(() => viewer.read(routeId)).toBe('Route\nby the coast');

  const { hash } = await owner.attachments.add('map.txt', [Buffer.from('a map')]);
  await owner.actions.attachFiles({ id: routeId, files: [{ hash, name: 'map.txt' }] });
  await eventually(() => viewer.blobs.has(hash)).toBe(true);
  await expectState(viewer, 'synced');
});

test('every action that would change the share is refused, and says why', async () => {
  const { owner, viewer, routeId: id, folderId } = await startViewing();
  const mapsId = await owner.addFolder('Maps', folderId);
  const oldId = await owner.add('Old', folderId);
  await owner.actions.trashNotes({ ids: [oldId] });
  await syncAll(owner, viewer);
  const ownId = await viewer.add('Own');
  const ownFolderId = await viewer.addFolder('Mine');
  const attempts = {
    createNote: { text: 'New', folderId },
    startDraft: { id: createId(), folderId },
    writeNote: { id, text: 'x' },
    appendToNote: { id, text: 'x' },
    attachFiles: { id, files: [] },
    convertNote: { id, mode: 'text' },
    settleLateEdits: { id, how: 'copy' },
    pinNotes: { ids: [id], isPinned: true },
    trashNotes: { ids: [ownId, id] },
    restoreNotes: { ids: [oldId] },
    eraseNotes: { ids: [oldId] },
    moveNotes: { ids: [id], folderId: null },
    createFolder: { name: 'New', parentId: folderId },
    renameFolder: { id: folderId, name: 'New' },
    setFolderIcon: { id: mapsId, icon: '🗺' },
    moveFolder: { id: mapsId, parentId: null },
    deleteFolder: { id: mapsId },
  };
  const moveIn = [
    ['moveNotes', { ids: [ownId], folderId }],
    ['moveFolder', { id: ownFolderId, parentId: folderId }],
  ];
  for (const [name, input] of [...Object.entries(attempts), ...moveIn]) {
    await expect(viewer.actions[name](input), name).rejects.toThrow('for viewing only');
  }
  expect([await sortedTitles(viewer), await viewer.read(id)]).toEqual([['Own', 'Route'], 'Route']);

  // Filing the share, and taking a copy, change only what is the viewer's own.
  await viewer.actions.moveFolder({ id: folderId, parentId: ownFolderId });
  const [copyId] = await viewer.actions.duplicateNotes({ ids: [id] });
  await append(viewer, copyId, 'my copy');
  await syncAll(viewer, owner);
  expect(await sortedTitles(owner)).toEqual(['Diary', 'Route']);
});

test('the relay refuses a viewer’s own client, whichever header it uses', async () => {
  const { relay, owner, viewLink, routeId } = await startViewing();
  const keys = keysOf(viewLink);
  const [sealed] = sealUpdate(
    keys,
    routeId,
    owner.storage.log.stateOf({ space: 'personal', doc: 'workspace' }),
  );
  const [present] = owner.storage.db.all(
    'SELECT client, clock, 1 AS length FROM sync_entries WHERE doc = ?',
    routeId,
  );
  const insertion = writeRoomUpdate({ client: 1, clock: 0 }, [sealed], []);
  const deletion = writeRoomUpdate({ client: 1, clock: 0 }, [], [present]);
  const asViewer = { [HEADER.viewToken]: keys.token, [HEADER.closingToken]: 'mine' };

  async function closeCodeFor(message, options) {
    const client = connectBare(relay, keys, options);
    void client.opened.then(() => client.socket.send(message));
    return (await client.closed)[0];
  }

  for (const room of [0, 1, keys.fileRoom('any', 0)]) {
    expect(await closeCodeFor(encodeMessage([0, 2], insertion), { room, headers: asViewer })).toBe(
      4405,
    );
  }
  expect(await closeCodeFor(encodeMessage([0, 1], insertion), { headers: asViewer })).toBe(4405);
  expect(await closeCodeFor(encodeMessage([0, 2], deletion), { headers: asViewer })).toBe(4405);
  expect(await closeCodeFor(encodeMessage([0, 2], insertion), {})).toBe(4401);
  expect(
    await closeCodeFor(encodeMessage([0, 2], insertion), {
      headers: { [HEADER.viewToken]: 'guess' },
    }),
  ).toBe(4401);

  await append(owner, routeId, 'still open');
  await owner.actions.syncNow({});
  expect(await (await join(viewLink)).read(routeId)).toBe('Route\nstill open');
});

test('a browser is told to update a relay that cannot take its tokens', async () => {
  const connecting = startDevice(await startReleasedRelay(), { open: openWebHost });
  await expect(connecting).rejects.toThrow('update it for browsers');
});

desktopTest.each([
  ['the stock server', startStockServer],
  ['the released relay', startReleasedRelay],
])('no view-only link is made on %s, and viewers are not moved there', async (_, start) => {
  const weak = await start();
  const host = await startDevice(weak);
  const id = await host.addFolder('Trip');
  await expect(host.actions.shareFolder({ id, isViewOnly: true })).rejects.toThrow(
    'cannot keep a viewer',
  );
  expect((await overviewOf(host)).shares).toEqual([]);

  const { owner, folderId } = await startViewing();
  const moveToWeak = () => owner.actions.setRelay({ url: weak.url, token: weak.token });
  await expect(moveToWeak()).rejects.toThrow('view-only links');
  await owner.actions.resetLink({ id: folderId });
  await moveToWeak();
  expect((await overviewOf(owner)).relay).toBe(weak.url);
});

test('a viewer follows a move, can be given the right to edit, and is ended by a reset', async () => {
  const { owner, viewer, link, viewLink, routeId, folderId } = await startViewing();
  const second = await join(viewLink);
  const next = await startTestRelay();
  await owner.actions.setRelay({ url: next.url, token: next.token });
  await append(owner, routeId, 'moved');
  await owner.actions.syncNow({});
  await eventually(() => viewer.read(routeId)).toBe('Route\nmoved');

  const atNext = (each) => formatInvite({ ...parseInvite(each), relay: next.url });
  await join(atNext(link), viewer);
  await join(atNext(viewLink), viewer);
  await append(viewer, routeId, 'editor now');
  await syncAll(viewer, owner);
  expect(await linesOf(owner, routeId)).toEqual(['Route', 'editor now', 'moved']);

  await owner.actions.resetLink({ id: folderId });
  await owner.actions.syncNow({});
  await eventually(async () => (await overviewOf(second)).shares[0].state).toBe('ended');
});

desktopTest(
  'in the Markdown folder, a viewer’s edit is kept as a version, and a deleted file returns',
  async () => {
    const { viewer, routeId } = await startViewing();
    const mirrored = createMirrored(viewer);
    await mirrored.sync();
    mirrored.write('Trip/Route.md', `${mirrored.read('Trip/Route.md')}\nmy words\n`);
    mirrored.write('Trip/New.md', 'New');
    const { warnings } = await mirrored.sync();
    expect(JSON.stringify(warnings)).toMatch(/viewing only.*viewing only/s);
    expect([await viewer.titles(), await viewer.read(routeId)]).toEqual([['Route'], 'Route']);
    expect(mirrored.read('Trip/Route.md')).not.toContain('my words');
    const [{ id: versionId }] = await viewer.actions.listVersions({ id: routeId });
    expect(await viewer.actions.readNote({ id: routeId, versionId })).toContain('my words');

    mirrored.remove('Trip/Route.md');
    await mirrored.sync();
    expect([await viewer.titles(), mirrored.files()]).toEqual([
      ['Route'],
      ['Trip/New.md', 'Trip/Route.md'],
    ]);
  },
);

desktopTest('an import makes a folder of its own beside a view-only one of that name', async () => {
  const { viewer, folderId } = await startViewing();
  const source = tempDir();
  mkdirSync(joinPath(source, 'Trip'));
  writeFileSync(joinPath(source, 'Trip', 'Tickets.md'), '# Tickets');
  await viewer.fileActions.importFiles({ paths: [joinPath(source, 'Trip')] });
  expect([await viewer.titles({ scope: folderId }), await sortedTitles(viewer)]).toEqual([
    ['Route'],
    ['Route', 'Tickets'],
  ]);
});

test('an editor who is now only to view keeps what they wrote, by leaving first', async () => {
  const { owner, guest, routeId, folderId } = await startFamily();
  await owner.actions.resetLink({ id: folderId });
  const { link } = await owner.actions.shareFolder({ id: folderId, isViewOnly: true });
  await owner.actions.syncNow({});
  await eventually(async () => (await overviewOf(guest)).shares[0].state).toBe('ended');
  await append(guest, routeId, 'never sent');
  await expect(join(link, guest)).rejects.toThrow('Leave it first');

  await guest.actions.leaveShare({ id: folderId });
  await join(link, guest);
  const [copy] = (await guest.list({ scope: 'trash' })).notes;
  expect([await guest.read(routeId), await guest.read(copy.id)]).toEqual([
    'Route',
    'Route\nnever sent',
  ]);
});

test('a viewer’s device on the release passes the share over, and goes on syncing', async () => {
  const { relay, viewLink } = await startViewing();
  const viewer = await join(viewLink, await startDevice(relay));
  const released = await addDevice(viewer, { host: await startReleasedHost() });
  await released.add('From the release');
  await syncAll(released, viewer);
  expect(await overviewOf(released)).toMatchObject({ warning: null });
  expect(await sortedTitles(viewer)).toEqual(['From the release', 'Route']);
});
