import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createNetwork } from '../../../node/network/network.js';
import { formatInvite, parseInvite } from '../../../shared/host/sharing/link-format.js';
import { signStatement } from '../../../shared/host/sharing/owner-statements.js';
import { sealAnnouncement } from '../../../shared/workspace/sync/entries.js';
import { inRoom } from '../../../shared/workspace/sync/one-off-connection.js';
import {
  addDevice,
  append,
  eventually,
  expectState,
  join,
  keysOf,
  linesOf,
  overviewOf,
  startFamily,
  syncAll,
} from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startStockServer, startTestRelay, startWire } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';

const relayOfShare = async (host) => (await overviewOf(host)).shares[0].relay;
const moveTo = async (host, { url, token }) => {
  await host.actions.setRelay({ url, token });
  await host.actions.syncNow({});
};

test.each([
  ['Russet’s relay', startTestRelay],
  ['the stock server', startStockServer],
])('devices and guests follow a move from %s, with what they wrote there', async (_, start) => {
  const { owner, laptop, guest, diaryId, routeId } = await startFamily(await start());
  const next = await startTestRelay();
  laptop.close();
  await moveTo(owner, next);
  await append(owner, routeId, 'owner');
  await eventually(() => relayOfShare(guest)).toBe(next.url);
  await append(guest, routeId, 'guest');

  const returned = laptop.restart();
  await append(returned, diaryId, 'laptop');
  await append(returned, routeId, 'laptop');
  await returned.actions.syncNow({});
  expect(await overviewOf(returned)).toMatchObject({
    relay: next.url,
    status: { state: 'synced' },
  });
  await syncAll(owner, guest);
  expect(await owner.read(diaryId)).toBe('Diary\nlaptop');
  expect(await linesOf(guest, routeId)).toEqual(['Route', 'guest', 'laptop', 'owner']);

  // The follower was never given the new relay's token, yet it can add a share there.
  const { link } = await returned.actions.shareNote({ id: diaryId });
  await returned.actions.syncNow({});
  expect(await (await join(link)).read(diaryId)).toBe('Diary\nlaptop');
});

test('after a move and Stop Sharing, a device that was away gives the guest nothing', async () => {
  const { owner, laptop, guest, routeId, folderId } = await startFamily();
  laptop.close();
  guest.close();
  await moveTo(owner, await startTestRelay());
  await owner.actions.stopSharing({ id: folderId });
  await owner.actions.syncNow({});

  const returned = laptop.restart();
  await append(returned, routeId, 'private again');
  await syncAll(returned, owner);
  expect(await owner.read(routeId)).toBe('Route\nprivate again');
  const guestAgain = guest.restart();
  await guestAgain.actions.syncNow({}).catch(() => {});
  await expectState(guestAgain, 'attention');
  expect(await guestAgain.read(routeId)).toBe('Route');
  expect((await overviewOf(guestAgain)).shares[0].state).toBe('ended');
});

test('an announcement by a guest moves nobody, and an older link is told to ask', async () => {
  const { relay, owner, guest, link, routeId } = await startFamily();
  const olderGuest = await join(formatInvite({ ...parseInvite(link), ownerKey: undefined }));
  const elsewhere = await startTestRelay();
  const keys = keysOf(link);
  const signer = { secret: parseInvite(link).secret, ownerSalt: 'guessed' };
  const forged = signStatement(signer, { kind: 'moved', to: elsewhere.url, at: Date.now() });
  const address = { relay: { url: relay.url, network: createNetwork() }, keys, room: 0 };
  await inRoom(address, new AbortController().signal, (room) =>
    room.write([sealAnnouncement(keys, forged)], []),
  );

  await append(owner, routeId, 'still here');
  await syncAll(owner, guest, olderGuest);
  for (const host of [guest, olderGuest]) {
    expect([await relayOfShare(host), await host.read(routeId)]).toEqual([
      relay.url,
      'Route\nstill here',
    ]);
  }
  expect((await overviewOf(guest)).status).toEqual({ state: 'synced' });
  expect((await overviewOf(olderGuest)).status).toEqual({
    state: 'attention',
    reason: expect.stringContaining(`“Trip” says that it has moved to ${elsewhere.url}`),
  });
  await join(link, olderGuest);
  expect((await overviewOf(olderGuest)).status).toEqual({ state: 'synced' });
});

test('everyone can move back, and a newcomer is not sent away by the first move', async () => {
  const { relay, owner, laptop, guest, link, routeId } = await startFamily();
  const next = await startTestRelay();
  await moveTo(owner, next);
  await syncAll(laptop, guest);
  await moveTo(owner, relay);
  await syncAll(laptop, guest, owner);
  await next.close();

  const newcomer = await join(link);
  await append(newcomer, routeId, 'new');
  await syncAll(newcomer, laptop, guest);
  expect([await laptop.read(routeId), await guest.read(routeId)]).toEqual([
    'Route\nnew',
    'Route\nnew',
  ]);
});

test('another way to the same relay is this device’s own business', async () => {
  const { relay, owner, laptop, guest } = await startFamily();
  await moveTo(laptop, await startWire(relay));
  await syncAll(laptop, owner, guest);
  expect([(await overviewOf(owner)).relay, await relayOfShare(guest)]).toEqual([
    relay.url,
    relay.url,
  ]);
  expect((await overviewOf(laptop)).untoldRelay).toBe(null);
});

test('with the old relay gone, each is given the address, needs no token, and loses nothing', async () => {
  const { relay, owner, laptop, guest, routeId, folderId } = await startFamily();
  await relay.close();
  await append(laptop, routeId, 'laptop');
  await append(guest, routeId, 'guest');
  const next = await startTestRelay();
  const tooEarly = guest.actions.setShareRelay({ id: folderId, url: next.url });
  await expect(tooEarly).rejects.toThrow('does not have these notes');

  await moveTo(owner, next);
  expect((await overviewOf(owner)).untoldRelay).toBe(relay.url);
  await moveTo(laptop, { url: next.url, token: '' });
  await guest.actions.setShareRelay({ id: folderId, url: next.url });
  await syncAll(guest, laptop, owner);
  expect(await linesOf(owner, routeId)).toEqual(['Route', 'guest', 'laptop']);
});

test('an old relay that comes back is told of the move then', async () => {
  const { relay, owner, guest } = await startFamily();
  await relay.close();
  const next = await startTestRelay();
  await moveTo(owner, next);
  await relay.restart();
  const again = owner.restart();
  await again.actions.syncNow({});
  await guest.actions.syncNow({});
  expect([await relayOfShare(guest), (await overviewOf(again)).untoldRelay]).toEqual([
    next.url,
    null,
  ]);
});

test('a guest who missed both a move and a reset joins by the new link, and is merged', async () => {
  const { relay, owner, guest, link, routeId, folderId } = await startFamily();
  await relay.close();
  await append(guest, routeId, 'meanwhile');
  await moveTo(owner, await startTestRelay());
  await owner.actions.resetLink({ id: folderId });
  const fresh = await owner.actions.resetLink({ id: folderId });
  await owner.actions.syncNow({});

  // Someone who knows the share's id, and has a space of their own, cannot pass for the owner.
  const stranger = await startFamily();
  const madeUp = formatInvite({
    ...parseInvite(stranger.link),
    spaceId: parseInvite(link).spaceId,
  });
  await expect(guest.actions.joinInvite({ link: madeUp })).rejects.toThrow('another link');

  await join(fresh, guest);
  await owner.actions.syncNow({});
  expect(await owner.read(routeId)).toBe('Route\nmeanwhile');
});

test('before a move, a device takes in all that the old relay holds, attachments too', async () => {
  const { relay, owner, laptop, diaryId } = await startFamily();
  const wire = await startWire(relay);
  await moveTo(owner, wire);
  owner.close();
  await append(laptop, diaryId, 'last words');
  const { hash } = await laptop.attachments.add('scan.txt', [Buffer.from('a scan')]);
  await laptop.actions.attachFiles({ id: diaryId, files: [{ hash, name: 'scan.txt' }] });
  await laptop.actions.syncNow({});
  laptop.close();

  // The attachment takes longer than the few seconds for which a relay that is gone is awaited.
  wire.meddle = (message, deliver, direction, url) =>
    url.includes('-f') && direction === 'down'
      ? setTimeout(deliver, 4000, message)
      : deliver(message);
  const desk = owner.restart();
  await moveTo(desk, await startTestRelay());
  await relay.close();
  const added = await addDevice(desk);
  expect([await added.read(diaryId), added.blobs.has(hash)]).toEqual([
    expect.stringContaining('last words'),
    true,
  ]);
});

test('two devices that move to different relays at once end up on one', async () => {
  const { relay, owner, laptop, guest, routeId } = await startFamily();
  await relay.close();
  await moveTo(owner, await startTestRelay());
  await moveTo(laptop, await startTestRelay());
  await append(owner, routeId, 'owner');
  await append(laptop, routeId, 'laptop');
  await relay.restart();
  await syncAll(owner, guest, laptop);
  for (const host of [owner, laptop, guest]) {
    expect(await linesOf(host, routeId)).toEqual(['Route', 'laptop', 'owner']);
  }
});

test('a script that names the old relay each time does not undo a move', async () => {
  const { relay, owner, laptop } = await startFamily();
  const next = await startTestRelay();
  await moveTo(owner, next);
  await laptop.actions.syncNow({});
  const named = { url: relay.url, token: relay.token, keepsFollowing: true };
  expect(await laptop.actions.setRelay(named)).toEqual({ outcome: 'kept' });
  await syncAll(laptop, owner);
  expect((await overviewOf(owner)).relay).toBe(next.url);
});

test('a reset after a move also ends the old link on the old relay', async () => {
  const { owner, link, folderId } = await startFamily();
  const olderGuest = await join(formatInvite({ ...parseInvite(link), ownerKey: undefined }));
  await moveTo(owner, await startTestRelay());
  await owner.actions.resetLink({ id: folderId });
  await owner.actions.syncNow({});
  await eventually(async () => (await overviewOf(olderGuest)).shares[0].state).toBe('ended');
});

const HOSTING = { sync: { hosting: { host: '127.0.0.1', port: 0 } } };

test('devices that are connected to a hosting computer follow when it changes to a server', async () => {
  const owner = startHost(HOSTING);
  await owner.actions.startHosting({});
  const id = await owner.add('Plan');
  const laptop = await addDevice(owner);
  const next = await startTestRelay();
  await moveTo(owner, next);
  await append(owner, id, 'later');
  await eventually(() => laptop.read(id)).toBe('Plan\nlater');
  expect((await overviewOf(laptop)).relay).toBe(next.url);
});

test('a copy of a hosting folder does not start a second relay, and can join the first', async () => {
  const first = startHost(HOSTING);
  await first.actions.startHosting({});
  const id = await first.add('Plan');
  await first.actions.syncNow({});
  first.close();
  const dataDir = tempDir();
  cpSync(first.dataDir, dataDir, { recursive: true });
  const original = first.restart();
  await original.actions.syncNow({});

  const copy = startHost({ dataDir, ...HOSTING });
  await expect(copy.actions.syncNow({})).rejects.toThrow('a copy of one that hosts');
  expect(await overviewOf(copy)).toMatchObject({
    blocker: 'copied-folder',
    status: { state: 'attention' },
  });
  await append(copy, id, 'from the copy');
  await join(await original.actions.inviteDevice({}), copy);
  await eventually(() => original.read(id)).toBe('Plan\nfrom the copy');
});

test('a copy that replaces the hosting computer hosts once it is told to', async () => {
  const first = startHost(HOSTING);
  await first.actions.startHosting({});
  await first.add('Plan');
  await first.actions.syncNow({});
  first.close();
  const dataDir = tempDir();
  cpSync(first.dataDir, dataDir, { recursive: true });
  const copy = startHost({ dataDir, ...HOSTING });
  await copy.actions.startHosting({});
  expect(await (await addDevice(copy)).titles()).toEqual(['Plan']);
});

test('a hosting computer that another device cut off goes on hosting when it joins again', async () => {
  const desk = startHost(HOSTING);
  await desk.actions.startHosting({});
  const id = await desk.add('Plan');
  await desk.actions.syncNow({});
  const wire = await startWire({ url: (await overviewOf(desk)).relay });
  const laptop = await join(
    formatInvite({ ...parseInvite(await desk.actions.inviteDevice({})), relay: wire.url }),
  );
  const { link } = await laptop.actions.cutOffDevices({});
  await laptop.actions.syncNow({});
  await join(link, desk);
  await append(desk, id, 'back');
  await eventually(() => laptop.read(id)).toBe('Plan\nback');
});
