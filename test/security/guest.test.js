// What a share's link gives, to a guest and to a viewer.
import { expect, test } from 'vitest';
import { sealEnded } from '../../shared/workspace/sync/entries.js';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { CLOSE, HEADER } from '../../shared/workspace/sync/protocol.js';
import { enter } from '../relay/support.js';
import {
  append,
  eventually,
  join,
  keysOf,
  overviewOf,
  shareFolder,
  startDevice,
  startFamily,
  syncAll,
} from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';
import { bothForms, emptyRoom, enterRoom, foundIn, readPlainBytes, secretOf } from './support.js';

const bytesOf = (link) => Buffer.from(link.replace('russet://join/', ''), 'base64url');

/** The link itself, and all that it opens on the relay. */
const readAllGiven = async (relay, link) =>
  Buffer.concat([bytesOf(link), await readPlainBytes(relay, link)]);

test('a share holds nothing of the owner’s other notes, or of where the share is filed', async () => {
  const relay = await startTestRelay();
  const owner = await startDevice(relay);
  const [firstId, secondId] = [await owner.addFolder('Quince'), await owner.addFolder('Medlar')];
  const privateId = await owner.add('Mulberry', firstId);
  const tripId = await owner.addFolder('Trip', firstId);
  await owner.add('Route', tripId);
  const noteId = await owner.add('Route', firstId);
  const folder = await shareFolder(owner, tripId);
  const note = await owner.actions.shareNote({ id: noteId });
  await owner.actions.moveFolder({ id: folder.id, parentId: secondId, beforeId: null });
  await owner.actions.moveNotes({ ids: [noteId], folderId: secondId });
  await owner.actions.syncNow({});

  const hidden = ['Quince', 'Medlar', 'Mulberry', firstId, secondId, privateId];
  const own = await readPlainBytes(relay, await owner.actions.inviteDevice({}));
  expect(foundIn(own, hidden)).toEqual(hidden);
  for (const { link } of [folder, note]) {
    expect(foundIn(await readAllGiven(relay, link), ['Route', ...hidden])).toEqual(['Route']);
  }
});

test('a guest is not told which note the owner has open outside the share', async () => {
  const { owner, laptop, guest, folderId, routeId, diaryId } = await startFamily();
  const sync = await owner.loadSync();
  const open = (spaceId, noteId) =>
    sync.setPresence(spaceId, { name: 'Owner', color: 0, noteId, cursor: null });
  const seenBy = async (host, spaceId) =>
    (await host.loadSync()).peersIn(spaceId).map(({ noteId }) => noteId);

  open(folderId, routeId);
  await eventually(() => seenBy(guest, folderId)).toEqual([routeId]);
  open('personal', diaryId);
  await eventually(() => seenBy(laptop, 'personal')).toEqual([diaryId]);
  await eventually(() => seenBy(guest, folderId)).toEqual([]);
});

test('a guest is not given the access token, and can neither add a space nor close one', async () => {
  const { relay, owner, guest, link, routeId } = await startFamily();
  const deviceLink = await owner.actions.inviteDevice({});
  const own = [relay.token, Buffer.from(secretOf(deviceLink), 'base64url')];
  expect(foundIn(bytesOf(deviceLink), own)).toEqual(own);
  expect(foundIn(await readAllGiven(relay, link), [...own, secretOf(deviceLink)])).toEqual([]);

  await expect(guest.actions.setRelay({ url: relay.url, token: '' })).rejects.toThrow(
    'needs its access token',
  );
  const withShareToken = { url: relay.url, token: keysOf(link).token };
  const adding = await enter(withShareToken, deriveKeys(createSecret()));
  expect((await adding.closed)[0]).toBe(CLOSE.badAccessToken);

  await enter(withShareToken, keysOf(link), { headers: { [HEADER.closingToken]: 'mine' } });
  await append(owner, routeId, 'still open');
  await syncAll(owner, guest);
  expect(await guest.read(routeId)).toBe('Route\nstill open');
});

test('a view-only link leads to neither the share’s secret nor its space token', async () => {
  const { relay, owner, link, folderId } = await startFamily();
  const view = await owner.actions.shareFolder({ id: folderId, isViewOnly: true });
  await owner.actions.syncNow({});
  const writing = [...bothForms(secretOf(link)), ...bothForms(keysOf(link).token)];
  expect(foundIn(bytesOf(link), writing)).toHaveLength(1);
  expect(foundIn(await readAllGiven(relay, view.link), ['Route', ...writing])).toEqual(['Route']);
});

test('a guest can end the share for the others, and a reset mends that', async () => {
  const { relay, owner, guest, link, folderId, routeId } = await startFamily();
  const keys = keysOf(link);
  await enterRoom(relay, keys, ({ write }) => write([sealEnded(keys)], []));
  await eventually(async () => (await overviewOf(guest)).shares[0].state).toBe('ended');

  const fresh = await owner.actions.resetLink({ id: folderId });
  await append(owner, routeId, 'mended');
  await owner.actions.syncNow({});
  await join(fresh, guest);
  expect(await guest.read(routeId)).toBe('Route\nmended');
});

test.each(['resetLink', 'stopSharing'])(
  'with word of the end deleted, the old link opens another guest’s edits and not the owner’s: %s',
  async (action) => {
    const { relay, owner, laptop, guest, link, folderId, routeId } = await startFamily();
    laptop.close();
    guest.close();
    await owner.actions[action]({ id: folderId });
    await owner.actions.syncNow({});
    await emptyRoom(relay, keysOf(link));

    const [laptopAgain, guestAgain] = [laptop.restart(), guest.restart()];
    await append(owner, routeId, 'from the desk');
    await append(laptopAgain, routeId, 'from the laptop');
    await append(guestAgain, routeId, 'from a guest');
    await syncAll(laptopAgain, guestAgain, owner);
    expect(await owner.read(routeId)).toContain('from the laptop');
    const written = ['from the desk', 'from the laptop', 'from a guest'];
    expect(foundIn(await readPlainBytes(relay, link), written)).toEqual(['from a guest']);
  },
);
