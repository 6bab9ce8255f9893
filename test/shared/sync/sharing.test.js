import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatInvite, parseInvite } from '../../../shared/host/sharing/link-format.js';
import { createSecret } from '../../../shared/workspace/sync/keys.js';
import {
  addDevice,
  append,
  eventually,
  join,
  overviewOf,
  shareFolder,
  sortedTitles,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startStockServer, startTestRelay, startWire } from '../../support/relay.js';

/** An owner with a private note and a shared folder, and a guest behind a wire that can be cut. */
async function startShare(relay) {
  relay ??= await startTestRelay();
  const owner = await startDevice(relay);
  const privateId = await owner.add('Private');
  const trip = await owner.addFolder('Trip', await owner.addFolder('Home'));
  const id = await owner.add('Route', await owner.addFolder('Maps', trip));
  const { id: folderId, link } = await shareFolder(owner, trip);
  const wire = await startWire(relay);
  const viaWire = (each) => formatInvite({ ...parseInvite(each), relay: wire.url });
  return {
    relay,
    owner,
    privateId,
    id,
    folderId,
    link,
    wire,
    viaWire,
    guest: await join(viaWire(link)),
  };
}

const paths = async (host) => {
  const folders = await host.actions.listFolders({});
  const pathOf = (folder) =>
    folder ? `${pathOf(folders.find(({ id }) => id === folder.parentId))}/${folder.name}` : '';
  return folders.map(pathOf);
};
const stateOf = async (host) => (await overviewOf(host)).shares.map(({ state }) => state);
const storedText = ({ storage }) =>
  Buffer.concat(storage.db.column('SELECT bytes FROM updates')).toString('latin1');

test('a guest gets the shared folder and nothing else, and both can write in it', async () => {
  const { owner, guest, id, folderId, link } = await startShare();
  expect(await startHost().actions.previewInvite({ link })).toMatchObject({
    kind: 'folder',
    name: 'Trip',
    noteCount: 1,
  });
  expect([await paths(owner), await paths(guest)]).toEqual([
    ['/Home', '/Home/Trip', '/Home/Trip/Maps'],
    ['/Trip', '/Trip/Maps'],
  ]);
  expect(storedText(guest)).not.toMatch(/Private|Home/);

  await guest.add('Guest’s own');
  await guest.add('Tickets', folderId);
  await append(guest, id, 'by the coast');
  await guest.actions.moveFolder({
    id: folderId,
    parentId: await guest.addFolder('Friends'),
    beforeId: null,
  });
  await guest.actions.renameFolder({ id: folderId, name: 'Journey' });
  await syncAll(guest, owner);
  expect([await sortedTitles(owner), await owner.read(id)]).toEqual([
    ['Private', 'Route', 'Tickets'],
    'Route\nby the coast',
  ]);
  expect([await paths(owner), await paths(guest)]).toEqual([
    ['/Home', '/Home/Journey', '/Home/Journey/Maps'],
    ['/Friends', '/Friends/Journey', '/Friends/Journey/Maps'],
  ]);
});

test('one note is shared by itself, and each person files it where they like', async () => {
  const owner = await startDevice(await startTestRelay());
  const folderId = await owner.addFolder('Work');
  const id = await owner.add('Agenda', folderId);
  await owner.add('Salaries', folderId);
  const { link } = await owner.actions.shareNote({ id });
  await owner.actions.syncNow({});
  expect(await startHost().actions.previewInvite({ link })).toMatchObject({
    kind: 'note',
    name: 'Agenda',
  });

  const guest = await join(link);
  await guest.actions.moveNotes({ ids: [id], folderId: await guest.addFolder('Theirs') });
  await append(guest, id, 'item');
  await syncAll(guest, owner);
  expect([await guest.titles(), await paths(guest)]).toEqual([['Agenda'], ['/Theirs']]);
  expect(await owner.actions.getNote({ id })).toMatchObject({ folderId, preview: 'item' });
  expect((await owner.actions.shareNote({ id })).link).toBe(link);
});

test('shared folders follow to one’s other devices, the guest’s too', async () => {
  const { relay, owner, guest, id } = await startShare();
  const laptop = await addDevice(owner);
  const phone = await startDevice(relay);
  await addDevice(phone, { host: guest });
  await syncAll(guest, phone);
  await append(phone, id, 'from the guest’s phone');
  await eventually(() => laptop.read(id)).toBe('Route\nfrom the guest’s phone');
  expect(await paths(laptop)).toEqual(await paths(owner));
});

test('notes move in and out whole, with their ids, and leave nothing in the share', async () => {
  const { owner, guest, privateId, id, folderId } = await startShare();
  await owner.actions.writeNote({
    id: privateId,
    text: '# Private\n\n- [x] **bold**\n',
    format: 'markdown',
  });
  await owner.actions.moveNotes({ ids: [privateId], folderId });
  await owner.actions.moveNotes({ ids: [id], folderId: null });
  await append(owner, id, 'for my eyes');
  await syncAll(owner, guest);
  expect(await guest.actions.readNote({ id: privateId, format: 'markdown' })).toBe(
    '# Private\n\n- [x] **bold**\n',
  );
  expect(await guest.actions.countNotes({})).toMatchObject({ all: 1, trash: 1 });
  expect(guest.storage.log.has({ space: folderId, doc: id })).toBe(false);
  expect(storedText(guest)).not.toContain('my eyes');

  await owner.actions.moveNotes({ ids: [id], folderId });
  await syncAll(owner, guest);
  expect(await guest.read(id)).toBe('Route\nfor my eyes');
});

test('an edit on one’s own offline device follows the note into the shared folder', async () => {
  const { relay, owner, guest, privateId, folderId } = await startShare();
  const wire = await startWire(relay);
  const laptop = await addDevice(owner, { via: wire });
  wire.cut();
  await append(laptop, privateId, 'offline');
  await owner.actions.moveNotes({ ids: [privateId], folderId });
  await owner.actions.syncNow({});
  wire.mend();
  await syncAll(laptop, owner, guest);
  for (const host of [owner, laptop, guest]) {
    expect([await host.read(privateId), await host.titles({ scope: 'trash' })]).toEqual([
      'Private\noffline',
      [],
    ]);
  }
});

test('a guest’s edit to a note that was taken away is kept apart from it', async () => {
  const { owner, guest, id, wire } = await startShare();
  wire.cut();
  await append(guest, id, 'late');
  await owner.actions.moveNotes({ ids: [id], folderId: null });
  await append(owner, id, 'hidden');
  await owner.actions.syncNow({});
  wire.mend();
  await syncAll(guest, owner);
  expect(await owner.read(id)).toBe('Route\nhidden');
  const copy = { title: 'Route', preview: 'late' };
  expect((await owner.list({ scope: 'trash' })).notes).toMatchObject([copy]);
  // The one that everyone in the share sees, and the guest's own.
  expect((await guest.list({ scope: 'trash' })).notes).toMatchObject([copy, copy]);
  expect(storedText(guest)).not.toContain('hidden');
});

test('writing a private note’s id into a shared folder gets nothing, and takes over nothing', async () => {
  const { owner, guest, privateId, folderId } = await startShare();
  const home = owner.folders().find(({ name }) => name === 'Home');
  await guest.actions.startDraft({ id: privateId, folderId });
  await append(guest, privateId, 'Decoy');
  await guest.actions.createFolder({ id: home.id, name: 'Fake', parentId: folderId });
  await syncAll(guest, owner);
  await owner.add('Diary', home.id);
  await syncAll(owner, guest);
  expect([await owner.read(privateId), await sortedTitles(owner)]).toEqual([
    'Private',
    ['Decoy', 'Diary', 'Private', 'Route'],
  ]);
  expect(storedText(guest)).not.toMatch(/Private|Diary/);
});

test.each([
  ['Russet’s relay', startTestRelay],
  ['the stock server', startStockServer],
])(
  'after a reset on %s the old link gets no later edits, and the new one merges',
  async (_name, startServer) => {
    const { relay, owner, guest, id, folderId, link, viaWire } = await startShare(
      await startServer(),
    );
    const wire = await startWire(relay);
    const laptop = await addDevice(owner, { via: wire });
    wire.cut();
    const fresh = await owner.actions.resetLink({ id: folderId });
    await append(owner, id, 'later');
    await append(laptop, id, 'unaware');
    await owner.actions.syncNow({});
    wire.mend();
    await syncAll(laptop, owner);

    await eventually(() => stateOf(guest)).toEqual(['ended']);
    await expect(join(link)).rejects.toThrow('no longer works');
    expect(await guest.read(id)).toBe('Route');
    await append(guest, id, 'meanwhile');
    await join(viaWire(fresh), guest);
    await syncAll(owner, guest);
    for (const host of [owner, guest])
      expect((await host.read(id)).split('\n').sort()).toEqual([
        'Route',
        'later',
        'meanwhile',
        'unaware',
      ]);
  },
);

test('stopping keeps the folder on the owner’s devices; deleting it keeps its notes', async () => {
  const { owner, guest, id, folderId } = await startShare();
  const laptop = await addDevice(owner);
  await expect(guest.actions.stopSharing({ id: folderId })).rejects.toThrow(
    'Only the person who shared',
  );
  await owner.actions.stopSharing({ id: folderId });
  await append(owner, id, 'private again');
  await syncAll(owner, laptop);
  await eventually(() => stateOf(guest)).toEqual(['ended']);
  expect([await laptop.read(id), await guest.read(id), await stateOf(laptop)]).toEqual([
    'Route\nprivate again',
    'Route',
    ['private'],
  ]);

  await owner.actions.deleteFolder({ id: folderId });
  await syncAll(owner, laptop);
  expect([
    await paths(laptop),
    await laptop.read(id),
    await laptop.titles({ scope: 'trash' }),
  ]).toEqual([['/Home'], 'Route\nprivate again', []]);
});

test('a guest who leaves keeps copies, sent or not, and the owner keeps everything', async () => {
  const { owner, guest, folderId, wire } = await startShare();
  wire.cut();
  await guest.add('Unsent', folderId);
  await guest.actions.leaveShare({ id: folderId });
  await eventually(() => sortedTitles(guest, { scope: 'trash' })).toEqual(['Route', 'Unsent']);
  expect([await guest.titles(), await paths(guest)]).toEqual([[], []]);
  expect(guest.storage.db.column('SELECT DISTINCT space FROM updates')).toEqual(['personal']);
  expect(await sortedTitles(owner)).toEqual(['Private', 'Route']);
});

test('sharing is refused where it would mix two sets of people', async () => {
  const { owner, privateId, id, folderId } = await startShare();
  await expect(owner.actions.shareNote({ id })).rejects.toThrow('inside a shared folder');
  await owner.actions.shareNote({ id: privateId });
  await expect(owner.actions.moveNotes({ ids: [privateId], folderId })).rejects.toThrow(
    'shared by itself',
  );
  const other = await shareFolder(owner, await owner.addFolder('Other'));
  await expect(
    owner.actions.moveFolder({ id: other.id, parentId: folderId, beforeId: null }),
  ).rejects.toThrow('inside another');
  await expect(startHost().actions.inviteDevice({})).rejects.toThrow('needs a relay');
});

test.each([
  ['Russet’s relay', startTestRelay, /does not have these notes/],
  ['the stock server', startStockServer, /holds nothing for this link/],
])(
  'a wrong key or a damaged link on %s gives a clear error, and changes nothing',
  async (_name, startServer, wrongKey) => {
    const { link } = await startShare(await startServer());
    const host = startHost();
    const attempt = (each) => expect(host.actions.joinInvite({ link: each })).rejects;
    await attempt(formatInvite({ ...parseInvite(link), secret: createSecret() })).toThrow(wrongKey);
    await attempt(link.slice(0, -5)).toThrow('damaged or incomplete');
    await attempt('https://example.com').toThrow('not a Russet link');
    expect([
      host.storage.db.value('SELECT count(*) FROM updates'),
      (await overviewOf(host)).status,
    ]).toEqual([0, { state: 'off' }]);
    await join(` <${link.slice(0, 40)}\r\n  ${link.slice(40)}>. `, host);
    expect(await host.titles()).toEqual(['Route']);
  },
);

test('any one changed character spoils a link', () => {
  const link = formatInvite({
    kind: 'device',
    relay: 'wss://relay.example.com',
    secret: createSecret(),
    accessToken: 't',
  });
  fc.assert(
    fc.property(
      fc.integer({ min: 14, max: link.length - 1 }),
      fc.constantFrom(...'Aa0-_%'),
      (at, character) => {
        fc.pre(link[at] !== character);
        expect(() => parseInvite(link.slice(0, at) + character + link.slice(at + 1))).toThrow(
          'damaged',
        );
      },
    ),
  );
});
