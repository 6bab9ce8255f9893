import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createNetwork } from '../../../node/network/network.js';
import { describeRecoveryKey } from '../../../shared/notes/sync-text.js';
import { formatRecoveryKey, parseRecoveryKey } from '../../../shared/host/sharing/recovery-key.js';
import { openVault } from '../../../shared/host/sharing/vault.js';
import { createSecretFile } from '../../../node/secret-file.js';
import { secretsPath } from '../../../electron/data-folder.js';
import { openEntry } from '../../../shared/workspace/sync/entries.js';
import { createSecret } from '../../../shared/workspace/sync/keys.js';
import { inRoom } from '../../../shared/workspace/sync/one-off-connection.js';
import {
  addDevice,
  append,
  expectState,
  join,
  keysOf,
  linesOf,
  overviewOf,
  shareFolder,
  sortedTitles,
  startDevice,
  startFamily,
  syncAll,
} from '../../support/devices.js';
import { desktopTest, createClock, DAY, startHost } from '../../support/host.js';
import { startStockServer, startTestRelay } from '../../support/relay.js';

const inFirstRoom = (relay, link, use) =>
  inRoom(
    { relay: { url: relay.url, network: createNetwork() }, keys: keysOf(link), room: 0 },
    new AbortController().signal,
    use,
  );

/** The kinds of entry that whoever has the link can read in its first room. */
const readableBy = (relay, link) =>
  inFirstRoom(relay, link, ({ entries }) =>
    entries.map(({ sealed }) => openEntry(keysOf(link), sealed).kind),
  );

async function cutOff(host) {
  const report = await host.actions.cutOffDevices({});
  await host.actions.syncNow({ isOwnOnly: true });
  return report;
}

test.each([
  ['Russet’s relay', startTestRelay],
  ['the stock server', startStockServer],
])('on %s, a lost laptop gets nothing more, and the rest come back', async (_, start) => {
  const { relay, owner, laptop, guest, link, diaryId, routeId, folderId } = await startFamily(
    await start(),
  );
  const deviceLink = await owner.actions.inviteDevice({});
  const tablet = await addDevice(owner);
  const friend = await startDevice(relay);
  const club = await shareFolder(friend, await friend.addFolder('Club'));
  await join(club.link, owner);
  await append(laptop, diaryId, 'last words on the laptop');
  await syncAll(laptop, tablet);
  tablet.close();

  const report = await cutOff(owner);
  expect(report).toMatchObject({
    ownShares: ['Trip'],
    othersShares: ['Club'],
    isEnforced: start === startTestRelay,
  });
  await append(owner, diaryId, 'secret');
  await append(owner, routeId, 'secret');
  await owner.actions.syncNow({});

  const returned = tablet.restart();
  await append(returned, diaryId, 'tablet');
  await append(returned, routeId, 'tablet');
  await expect(returned.actions.syncNow({})).rejects.toThrow('Your key was replaced');
  await expect(returned.actions.inviteDevice({})).rejects.toThrow('Your key was replaced');
  await expectState(guest, 'attention');
  await append(guest, routeId, 'guest');
  expect([await readableBy(relay, deviceLink), await readableBy(relay, link)]).toEqual([
    ['ended'],
    ['ended'],
  ]);
  await expect(join(deviceLink)).rejects.toThrow('no longer works');

  await join(report.link, returned);
  await join((await owner.actions.shareFolder({ id: folderId })).link, guest);
  await syncAll(owner, returned, guest);
  for (const host of [owner, returned]) {
    expect(await linesOf(host, diaryId)).toEqual([
      'Diary',
      'last words on the laptop',
      'secret',
      'tablet',
    ]);
    expect((await overviewOf(host)).status).toEqual({ state: 'synced' });
  }
  expect(await linesOf(guest, routeId)).toEqual(['Route', 'guest', 'secret', 'tablet']);
  expect([await laptop.read(diaryId), await laptop.read(routeId)]).toEqual([
    'Diary\nlast words on the laptop',
    'Route',
  ]);
  expect((await overviewOf(laptop)).blocker).toBe('key-replaced');
});

test('the thief cannot reopen the old rooms, or hide from the others that they are closed', async () => {
  const { relay, owner, link } = await startFamily();
  const deviceLink = await owner.actions.inviteDevice({});
  await cutOff(owner);
  for (const each of [deviceLink, link]) {
    const wipe = inFirstRoom(relay, each, ({ spans, write }) => write([], spans));
    await expect(wipe).rejects.toThrow('has been replaced');
    expect(await readableBy(relay, each)).toEqual(['ended']);
  }
});

test('a share that only a remaining device knew of gets a new key when that device returns', async () => {
  const { relay, owner, laptop } = await startFamily();
  owner.close();
  const id = await laptop.add('Made elsewhere');
  const share = await laptop.actions.shareNote({ id });
  await laptop.actions.syncNow({});
  laptop.close();
  // The cut-off is made by a device that has not heard of that share, as the relay has lost it.
  await relay.close();
  const empty = await startTestRelay({ port: relay.port, accessToken: relay.token });
  const cutter = owner.restart();
  const { link } = await cutOff(cutter);

  const returned = await join(link, laptop.restart());
  await append(returned, id, 'later');
  await syncAll(returned, cutter);
  expect((await returned.actions.shareNote({ id })).link).not.toBe(share.link);
  expect(await readableBy(empty, share.link)).toEqual(['ended']);
  expect(await cutter.read(id)).toBe('Made elsewhere\nlater');
});

desktopTest(
  'a cut-off that stopped after its first write is finished at the next start',
  async () => {
    const { relay, owner, link, routeId } = await startFamily();
    const deviceLink = await owner.actions.inviteDevice({});
    owner.close();
    const vault = await openVault(createSecretFile(secretsPath(owner.dataDir)));
    const { secret } = vault.account;
    await vault.update({
      secret: createSecret(),
      formerSecrets: [secret],
      retiring: [{ secret, rooms: 1, isPersonal: true, isExposed: true }],
    });

    const again = owner.restart();
    await append(again, routeId, 'secret');
    await syncAll(again);
    expect([await readableBy(relay, deviceLink), await readableBy(relay, link)]).toEqual([
      ['ended'],
      ['ended'],
    ]);
    expect(await (await addDevice(again)).read(routeId)).toBe('Route\nsecret');
  },
);

test('a cut-off also closes the old rooms on a relay that was left', async () => {
  const { relay, owner, laptop } = await startFamily();
  const deviceLink = await owner.actions.inviteDevice({});
  laptop.close();
  const next = await startTestRelay();
  await owner.actions.setRelay({ url: next.url, token: next.token });
  await owner.actions.syncNow({});
  await owner.actions.cutOffDevices({});
  expect(await readableBy(relay, deviceLink)).toContain('ended');
  const wipe = inFirstRoom(relay, deviceLink, ({ spans, write }) => write([], spans));
  await expect(wipe).rejects.toThrow('has been replaced');
});

desktopTest(
  'a cut-off is refused if the relay has a new access token, as the new key could not be added',
  async () => {
    const { relay, owner } = await startFamily();
    const link = await owner.actions.inviteDevice({});
    await relay.restart({ accessToken: 'a-new-token' });
    await expect(owner.actions.cutOffDevices({})).rejects.toThrow('access token is wrong');
    expect(await owner.actions.inviteDevice({})).toBe(link);
  },
);

test('a cut-off is refused while the relay may hold edits that this device lacks', async () => {
  const { relay, owner } = await startFamily();
  const link = await owner.actions.inviteDevice({});
  await relay.close();
  await expect(owner.actions.cutOffDevices({})).rejects.toThrow('Nothing was changed');
  expect(await owner.actions.inviteDevice({})).toBe(link);
});

test('devices and a share’s people are listed, with when each was last seen', async () => {
  const clock = createClock();
  const named = (computerName, name) => {
    const host = startHost({ now: clock.now, sync: { computerName } });
    host.preferences.set('name', name);
    return host;
  };
  const relay = await startTestRelay();
  const owner = named('desk', 'Owner');
  await owner.actions.setRelay({ url: relay.url, token: relay.token });
  const share = await shareFolder(owner, await owner.addFolder('Trip'));
  const laptop = await addDevice(owner, { host: named('laptop', 'Owner') });
  const guest = await join(share.link, named('secret-name', 'Guest'));
  const firstDay = clock.time;
  laptop.close();
  guest.close();
  clock.time += 2 * DAY;
  await owner.actions.syncNow({});

  const list = (input) => owner.actions.listMembers(input);
  const [desk, away] = await list({});
  expect([desk, away]).toMatchObject([
    { name: 'desk', isSelf: true, needsNewLink: false },
    { name: 'laptop', isSelf: false, needsNewLink: false },
  ]);
  expect(desk.seenAt).toBeGreaterThan(firstDay + 2 * DAY);
  expect(away.seenAt).toBeLessThanOrEqual(firstDay);
  expect(await list({ id: share.id })).toMatchObject([
    { name: 'Owner', isSelf: true },
    { name: 'Guest', isSelf: false },
  ]);
  const stored = Buffer.concat(owner.storage.db.column('SELECT bytes FROM updates')).toString(
    'latin1',
  );
  expect(stored).not.toContain('secret-name');

  await cutOff(owner);
  expect((await list({})).map((member) => member.needsNewLink)).toEqual([false, true]);
  expect((await list({ id: share.id })).map((member) => member.needsNewLink)).toEqual([
    false,
    true,
  ]);
});

test('a recovery key restores everything with no other device online, and then shares', async () => {
  const { relay, owner, laptop, routeId } = await startFamily();
  const friend = await startDevice(relay);
  const clubId = await friend.addFolder('Club');
  await friend.add('Minutes', clubId);
  await join((await shareFolder(friend, clubId)).link, owner);
  const key = await owner.actions.getRecoveryKey({});
  for (const host of [owner, laptop, friend]) host.close();

  const restored = await join(` ${key.toLowerCase().replaceAll('-', ' \n')} `);
  expect(await sortedTitles(restored)).toEqual(['Diary', 'Minutes', 'Route']);
  expect(await restored.read(routeId)).toBe('Route');
  const id = await restored.add('New');
  const { link } = await restored.actions.shareNote({ id });
  await restored.actions.syncNow({});
  expect(await (await join(link)).titles()).toEqual(['New']);
});

test('a recovery key works at a relay’s new address, but not after a cut-off', async () => {
  const { relay, owner, laptop } = await startFamily();
  const key = await owner.actions.getRecoveryKey({});
  for (const host of [owner, laptop]) host.close();
  const moved = await relay.restart({ port: 0 });

  const restored = startHost();
  await expect(restored.actions.joinInvite({ link: key })).rejects.toThrow('Could not reach');
  await restored.actions.joinInvite({ link: key, relay: moved.url });
  await restored.actions.syncNow({});
  expect(await sortedTitles(restored)).toEqual(['Diary', 'Route']);

  await cutOff(restored);
  const old = startHost().actions.joinInvite({ link: key, relay: moved.url });
  await expect(old).rejects.toThrow('This recovery key no longer works');
  const next = await join(await restored.actions.getRecoveryKey({}));
  expect(await sortedTitles(next)).toEqual(['Diary', 'Route']);
});

test('a recovery key forgives look-alike letters, and notices any other slip', () => {
  const original = { secret: createSecret(), relay: 'wss://relay.example.com' };
  const key = formatRecoveryKey(original);
  expect(
    parseRecoveryKey(key.replaceAll('0', 'o').replaceAll('1', 'l').replaceAll('-', '–')),
  ).toEqual(original);

  const saved = describeRecoveryKey(key);
  for (const text of [saved, saved.replaceAll('\n', ' ')]) {
    expect(parseRecoveryKey(text)).toEqual(original);
  }

  const code = key.replaceAll('-', '');
  const at = fc.integer({ min: 0, max: code.length - 2 });
  const character = fc.constantFrom(...'0123456789ABCDEFGHJKMNPQRSTUVWXYZ');
  const slips = fc.oneof(
    fc.tuple(at, character).map(([i, typed]) => code.slice(0, i + 1) + typed + code.slice(i + 2)),
    fc.tuple(at, character).map(([i, typed]) => code.slice(0, i) + typed + code.slice(i)),
    at.map((i) => code.slice(0, i) + code.slice(i + 1)),
    at.map((i) => code.slice(0, i) + code[i + 1] + code[i] + code.slice(i + 2)),
  );
  fc.assert(
    fc.property(slips, (typed) => {
      fc.pre(typed !== code);
      expect(() => parseRecoveryKey(typed)).toThrow('typing error');
    }),
  );
});

test('a device that joins drops its welcome note, unless something was done in it', async () => {
  const { owner } = await startFamily();
  const [untouched, written] = [startHost(), startHost()];
  for (const host of [untouched, written]) await host.welcome();
  await append(written, written.preferences.get('openNoteId'), 'mine');
  await addDevice(owner, { host: untouched });
  expect(await sortedTitles(untouched)).toEqual(['Diary', 'Route']);
  await addDevice(owner, { host: written });
  expect(await sortedTitles(written)).toEqual(['Diary', 'Route', 'Welcome to Russet']);
});
