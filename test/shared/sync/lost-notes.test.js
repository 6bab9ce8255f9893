// What a person keeps when a shared note is taken from them.
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { createId } from '../../../shared/workspace/index.js';
import { attach, hasFile } from '../../support/attachments.js';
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
import { DAY } from '../../support/host.js';
import { startTestRelay, startWire } from '../../support/relay.js';
import { formatInvite, parseInvite } from '../../../shared/host/sharing/link-format.js';

async function startShare() {
  const relay = await startTestRelay();
  const owner = await startDevice(relay);
  const home = await owner.addFolder('Home');
  const id = await owner.add('Shopping\nmilk', await owner.addFolder('Lists', home));
  const { id: folderId, link } = await shareFolder(owner, home);
  return { relay, owner, id, folderId, link, guest: await join(link) };
}

async function startNoteShare() {
  const owner = await startDevice(await startTestRelay());
  const id = await owner.add('Shopping\nmilk');
  const { link } = await owner.actions.shareNote({ id });
  await owner.actions.syncNow({});
  return { owner, id, guest: await join(link) };
}

const trashOf = async (host) => (await host.list({ scope: 'trash' })).notes;
const moveOut = (host, id) => host.actions.moveNotes({ ids: [id], folderId: null });

async function moveFolderOut(host, id) {
  const { folderId } = await host.actions.getNote({ id });
  await host.actions.moveFolder({ id: folderId, parentId: null });
}

async function erase(host, id) {
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
}

/** The first release writes the same row in `erased`, without the remover's mark. */
function writeAsFirstRelease(host, space) {
  const { erased } = host.storage.spaces.get(space).tables;
  const { set } = erased;
  erased.set = ({ id, _v, seen, createdAt, movedTo }) => set({ id, _v, seen, createdAt, movedTo });
}

async function expectOneCopy(host, kind = 'removed') {
  const trash = await trashOf(host);
  expect(trash).toMatchObject([{ title: 'Shopping', spaceId: 'personal' }]);
  expect(host.notices.list()).toMatchObject([{ kind, noteId: trash[0].id }]);
  return trash[0].id;
}

async function expectNoCopy(host) {
  expect([await trashOf(host), host.notices.list()]).toEqual([[], []]);
}

test.each([
  ['moves it out', moveOut, false],
  ['moves its folder out', moveFolderOut, false],
  ['erases it', erase, false],
  ['moves it out with the first release', moveOut, true],
  ['erases it with the first release', erase, true],
])('the owner keeps one copy, with its past, when a guest %s', async (_, remove, isOld) => {
  const { owner, guest, id, folderId } = await startShare();
  const [former, present] = [randomBytes(1000), randomBytes(1000)];
  const formerHash = await attach(owner, id, former);
  await owner.actions.writeNote({ id, text: 'Shopping\nbread' });
  const presentHash = await attach(owner, id, present);
  const laptop = await addDevice(owner);
  await syncAll(owner, guest);
  const text = await owner.read(id);
  const versions = await owner.actions.listVersions({ id });
  expect(versions).not.toEqual([]);

  if (isOld) writeAsFirstRelease(guest, folderId);
  await remove(guest, id);
  await guest.actions.syncNow({});
  await Promise.all([owner, laptop].map((host) => host.actions.syncNow({})));
  await syncAll(guest, owner, laptop);

  const copyId = await expectOneCopy(owner);
  await expectOneCopy(laptop);
  await expectNoCopy(guest);
  expect(await owner.read(copyId)).toBe(text);
  expect(await owner.actions.listVersions({ id: copyId })).toMatchObject(
    versions.map(({ time, reason }) => ({ time, reason })),
  );
  expect(hasFile(owner, formerHash, former)).toBe(true);
  expect(hasFile(await addDevice(owner), presentHash, present)).toBe(true);
});

test('a device that was away keeps no second copy, and does not bring back an erased one', async () => {
  const { owner, guest, id } = await startShare();
  const [laptop, phone] = [await addDevice(owner), await addDevice(owner)];
  laptop.close();
  phone.close();
  await erase(guest, id);
  await syncAll(guest, owner);
  const returned = laptop.restart();
  await syncAll(returned, owner);
  const copyId = await expectOneCopy(returned);

  await owner.actions.eraseNotes({ ids: [copyId] });
  await owner.actions.syncNow({});
  const late = phone.restart();
  await syncAll(late, owner);
  for (const host of [owner, late]) await expectNoCopy(host);
});

test('a note that returns and is removed again is kept again', async () => {
  const { owner, guest, id, folderId } = await startShare();
  await moveOut(guest, id);
  await syncAll(guest, owner);
  await owner.actions.eraseNotes({ ids: [await expectOneCopy(owner)] });
  await guest.actions.moveNotes({ ids: [id], folderId });
  await syncAll(guest, owner);
  await moveOut(guest, id);
  await syncAll(guest, owner);
  await expectOneCopy(owner);
});

test.each([
  ['a move', moveOut, false],
  ['an erasure', erase, false],
  ['a move by the first release', moveOut, true],
])('%s on one’s own device leaves a copy only with the others', async (_, remove, isOld) => {
  const { owner, guest, id, folderId } = await startShare();
  const laptop = await addDevice(owner);
  if (isOld) writeAsFirstRelease(owner, folderId);
  await remove(owner, id);
  await syncAll(owner, laptop, guest);
  await expectOneCopy(guest);
  for (const host of [owner, laptop]) await expectNoCopy(host);
});

test('copies are private, and two people’s never meet', async () => {
  const { owner, guest, id, folderId, link } = await startShare();
  const other = await join(link);
  await erase(other, id);
  await syncAll(other, owner, guest);
  const [ownersId, guestsId] = [await expectOneCopy(owner), await expectOneCopy(guest)];
  await owner.actions.restoreNotes({ ids: [ownersId] });
  await append(owner, ownersId, 'a present');
  await guest.actions.moveNotes({ ids: [guestsId], folderId });
  await syncAll(guest, owner, other);
  expect(await owner.read(ownersId)).toBe('Shopping\nmilk\na present');
  for (const host of [guest, other]) {
    expect((await host.list()).notes).toMatchObject([{ id: guestsId, preview: 'milk' }]);
    expect(await trashOf(host)).toEqual([]);
  }
});

test('an empty draft, or a note that had its time in the trash, leaves no copy', async () => {
  let { owner, guest, id, folderId } = await startShare();
  const draftId = createId();
  await guest.actions.startDraft({ id: draftId, folderId });
  const draft = await guest.openBody(draftId);
  await guest.actions.trashNotes({ ids: [id] });
  await syncAll(guest, owner);
  draft.close();
  await syncAll(guest, owner);
  owner.close();

  guest = guest.restart({ now: () => Date.now() + 31 * DAY });
  await syncAll(guest);
  owner = owner.restart({ now: () => Date.now() + 29.5 * DAY });
  await syncAll(owner, guest);
  for (const host of [owner, guest]) await expectNoCopy(host);
});

test('a guest who erases a note that is shared by itself leaves its owner one copy', async () => {
  const { owner, guest, id } = await startNoteShare();
  const laptop = await addDevice(owner);
  laptop.close();
  await erase(guest, id);
  await guest.actions.syncNow({});
  await syncAll(owner);
  const returned = laptop.restart();
  await syncAll(returned, owner);
  for (const host of [owner, returned]) await expectOneCopy(host);
  await expectNoCopy(guest);
});

test('an owner who erases such a note gets no copy from a device that was away', async () => {
  const { owner, id } = await startNoteShare();
  const laptop = await addDevice(owner);
  laptop.close();
  await erase(owner, id);
  await syncAll(owner);
  const returned = laptop.restart();
  await syncAll(returned, owner);
  for (const host of [owner, returned]) await expectNoCopy(host);
});

test.each([
  ['the owner stops sharing', ({ owner, folderId }) => owner.actions.stopSharing({ id: folderId })],
  ['the guest leaves', ({ guest, folderId }) => guest.actions.leaveShare({ id: folderId })],
])('a guest keeps a copy, unasked, if %s just after a removal', async (_, end) => {
  const share = await startShare();
  const { owner, guest, id } = share;
  await moveOut(owner, id);
  await eventually(() => guest.titles()).toEqual([]);
  await end(share);
  await owner.actions.syncNow({});
  await expect.poll(() => guest.titles({ scope: 'trash' }), { timeout: 40_000 }).toHaveLength(1);
  await expectOneCopy(guest);
});

test('a guest who wrote on through an old relay keeps it all on leaving, and can join again', async () => {
  const old = await startTestRelay();
  const wire = await startWire(old);
  const owner = await startDevice(wire);
  const home = await owner.addFolder('Home');
  const id = await owner.add('Shopping\nmilk', home);
  const { id: folderId, link: first } = await shareFolder(owner, home);
  const guest = await join(formatInvite({ ...parseInvite(first), relay: old.url }));
  // The owner cannot reach the old relay to leave word there, while the guest still can.
  wire.cut();
  const { url, token } = await startTestRelay();
  await owner.actions.setRelay({ url, token });
  const link = await owner.actions.resetLink({ id: folderId });
  await owner.actions.syncNow({});
  await append(guest, id, 'eggs');
  await guest.add('Chores', folderId);
  await guest.actions.syncNow({});

  await guest.actions.leaveShare({ id: folderId });
  await join(link, guest);
  await syncAll(guest, owner);
  expect(await sortedTitles(guest, { scope: 'trash' })).toEqual(['Chores', 'Shopping']);
  const notices = guest.notices.list();
  expect(notices).toMatchObject([{ kind: 'left' }, { kind: 'left' }]);
  const copyId = notices.find(({ title }) => title === 'Shopping').noteId;
  expect(await guest.read(copyId)).toBe('Shopping\nmilk\neggs');
  expect(await guest.actions.listVersions({ id: copyId })).toHaveLength(1);
  expect(await guest.read(id)).toBe('Shopping\nmilk');
  await expectNoCopy(owner);
});

test('leaving gives one copy to all of a guest’s devices, with what each had written', async () => {
  const { relay, id, folderId, link } = await startShare();
  const guest = await join(link, await startDevice(relay));
  const away = (await addDevice(guest)).restart();
  await append(away, id, 'eggs');
  await guest.actions.leaveShare({ id: folderId });
  await guest.actions.syncNow({});
  await syncAll(away, guest);
  for (const host of [guest, away]) {
    expect(await host.read(await expectOneCopy(host, 'left'))).toBe('Shopping\nmilk\neggs');
    expect((await overviewOf(host)).shares).toEqual([]);
  }
});
