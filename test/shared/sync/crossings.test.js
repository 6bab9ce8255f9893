// What one device does without knowing what another has done.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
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
import { DAY, startHost } from '../../support/host.js';
import { startTestRelay, startWire } from '../../support/relay.js';

/** Two devices of one owner with a shared folder. The second is behind a wire that can be cut. */
async function startOwner(options) {
  const relay = await startTestRelay();
  const a = await startDevice(relay, options);
  const folder = await a.addFolder('Trip');
  const id = await a.add('Route', folder);
  const { id: folderId, link } = await shareFolder(a, folder);
  const wire = await startWire(relay);
  return {
    relay,
    a,
    b: await addDevice(a, { via: wire, host: startHost(options) }),
    wire,
    id,
    folderId,
    link,
  };
}

const stored = ({ storage }) =>
  Buffer.concat(storage.db.column('SELECT bytes FROM updates')).toString('latin1');

test('deleting a shared folder on a stale device loses nothing that another added', async () => {
  const { a, b, wire, id, folderId } = await startOwner();
  const old = await a.add('Old');
  await syncAll(a, b);
  wire.cut();
  await append(a, id, 'edited');
  await a.add('Added', folderId);
  await a.actions.moveNotes({ ids: [old], folderId });
  await a.actions.syncNow({});
  await b.actions.deleteFolder({ id: folderId });
  wire.mend();
  await syncAll(b, a);
  for (const host of [a, b]) {
    expect([await sortedTitles(host), await host.read(id), await host.read(old)]).toEqual([
      ['Added', 'Old', 'Route'],
      'Route\nedited',
      'Old',
    ]);
  }
});

test('a restore beats both the trash’s expiry and its emptying on a stale device', async () => {
  let { a, b, wire, id } = await startOwner();
  const other = await a.add('Other');
  await a.actions.trashNotes({ ids: [id, other] });
  await syncAll(a, b);
  wire.cut();
  await a.actions.restoreNotes({ ids: [id, other] });
  await b.actions.eraseNotes({ ids: [other] });
  b = b.restart({ now: () => Date.now() + 31 * DAY });
  expect(await b.titles({ scope: 'trash' })).toEqual(['Route']);
  wire.mend();
  await syncAll(b, a);
  for (const host of [a, b])
    expect([await host.read(other), await sortedTitles(host)]).toEqual([
      'Other',
      ['Other', 'Route'],
    ]);
});

test('a body that arrives before the news that its note came back is kept', async () => {
  const { a, b, wire, folderId } = await startOwner({ sync: { roomFillBytes: 1000 } });
  await a.add(randomBytes(2000).toString('hex'));
  await a.actions.syncNow({});
  const id = await a.add('Wanderer');
  await a.actions.syncNow({});
  await a.actions.moveNotes({ ids: [id], folderId });
  await syncAll(a, b);

  const { meddle } = wire;
  const held = [];
  wire.meddle = (message, deliver, direction, url) =>
    direction === 'down' && url.endsWith('-0')
      ? held.push(() => deliver(message))
      : deliver(message);
  await a.actions.moveNotes({ ids: [id], folderId: null });
  await a.actions.syncNow({});
  a.close();
  await sleep(400);
  wire.meddle = meddle;
  held.forEach((deliver) => deliver());
  await syncAll(b);
  expect(await b.read(id)).toBe('Wanderer');
});

test('a guest gets nothing that was deleted before sharing, or while it was private', async () => {
  const a = await startDevice(await startTestRelay());
  const folder = await a.addFolder('Work');
  const id = await a.add('Plan', folder);
  await a.actions.trashNotes({ ids: [await a.add('Salary', folder)] });
  const { id: folderId } = await shareFolder(a, folder);
  await a.actions.stopSharing({ id: folderId });
  await a.actions.trashNotes({ ids: [await a.add('Bonus', folderId)] });
  await append(a, id, 'hunter2');
  await a.actions.syncNow({});
  await a.actions.writeNote({ id, text: 'Plan' });

  const guest = await join((await shareFolder(a, folderId)).link);
  expect([await guest.titles(), await sortedTitles(a, { scope: 'trash' })]).toEqual([
    ['Plan'],
    ['Bonus', 'Salary'],
  ]);
  expect(stored(guest)).not.toMatch(/Salary|Bonus|hunter2/);
});

test('an old key stays old when devices move to another account one by one', async () => {
  const { relay, a, b, id, folderId, link } = await startOwner();
  const c = await startDevice(relay);
  await addDevice(c, { host: a });
  await a.actions.stopSharing({ id: folderId });
  await a.actions.syncNow({});
  await addDevice(c, { host: b });
  await append(b, id, 'later');
  await syncAll(b, a, c);
  await expect(join(link)).rejects.toThrow('no longer works');
  expect([await c.read(id), await overviewOf(b)]).toMatchObject([
    'Route\nlater',
    { warning: null, shares: [{ state: 'private' }] },
  ]);
});

test('a guest’s stale device does not end the link that replaced its own', async () => {
  const { relay, a, id, folderId, link } = await startOwner();
  const first = await join(link, await startDevice(relay));
  const wire = await startWire(relay);
  let second = await addDevice(first, { via: wire });
  second.close();
  wire.cut();
  const fresh = await a.actions.resetLink({ id: folderId });
  await a.actions.syncNow({});
  await join(fresh, first);
  second = second.restart();
  await expect(second.actions.syncNow({})).rejects.toThrow(
    `Could not reach the relay at ${wire.url}`,
  );
  expect((await overviewOf(second)).shares).toMatchObject([{ state: 'ended' }]);
  wire.mend();
  await append(a, id, 'still here');
  await syncAll(a, second, first);
  for (const host of [first, second]) expect(await host.read(id)).toBe('Route\nstill here');
});

test('edits in a share that has ended are not called up to date, and nothing moves into it', async () => {
  const { a, id, folderId, link } = await startOwner();
  const guest = await join(link);
  await a.actions.stopSharing({ id: folderId });
  await eventually(async () => (await overviewOf(guest)).shares[0].state).toBe('ended');
  await append(guest, id, 'stranded');
  await expect(guest.actions.syncNow({})).rejects.toThrow('on this device only');
  await expect(
    guest.actions.moveNotes({ ids: [await guest.add('Mine')], folderId }),
  ).rejects.toThrow('no longer shared');
});

test('one unreachable share holds up nothing else', async () => {
  const { relay, link } = await startOwner();
  const guest = await join(link, await startDevice(await startTestRelay()));
  await relay.close();
  await guest.add('Mine');
  await expect(guest.actions.syncNow({})).rejects.toThrow(
    `Could not reach the relay at ${relay.url}`,
  );
  expect(guest.storage.db.value('SELECT count(*) FROM outbox')).toBe(0);
  await guest.actions.syncNow({ isOwnOnly: true });
});

test('a joining device reads every room, and its folders merge with their namesakes', async () => {
  const relay = await startTestRelay();
  const a = await startDevice(relay, { sync: { roomFillBytes: 1000 } });
  const work = await a.addFolder('Work');
  for (let n = 0; n < 4; n += 1)
    await a
      .add(`${n}\n${randomBytes(900).toString('hex')}`, work)
      .then(() => a.actions.syncNow({}));
  const link = await a.actions.inviteDevice({});
  a.close();
  const b = await startDevice(relay);
  await b.add('Mine', await b.addFolder('Work'));
  await b.actions.syncNow({});
  await join(link, b);
  expect([b.folders().length, await sortedTitles(b, { scope: work })]).toEqual([
    1,
    ['0', '1', '2', '3', 'Mine'],
  ]);
});

test('a note that is damaged here is reported, and the rest still syncs', async () => {
  const a = startHost();
  const bad = await a.add('Bad');
  await a.add('Good');
  await a.whenIndexed();
  a.storage.db.run('UPDATE updates SET bytes = substr(bytes, 1, 9) WHERE doc = ?', bad);
  const { url, token } = await startTestRelay();
  await a.actions.setRelay({ url, token });
  expect(await (await addDevice(a)).titles()).toContain('Good');
  expect((await overviewOf(a)).warning).toMatch('A note is damaged on this device');
});

test('deleting a shared note for good removes its share, for owner and guest', async () => {
  const a = await startDevice(await startTestRelay());
  const ids = [await a.add('Agenda')];
  const { link } = await a.actions.shareNote({ id: ids[0] });
  await a.actions.syncNow({});
  const guest = await join(link);
  await guest.actions.trashNotes({ ids });
  await guest.actions.eraseNotes({ ids });
  await guest.actions.syncNow({});
  await a.actions.syncNow({});
  for (const host of [a, guest]) expect((await overviewOf(host)).shares).toEqual([]);
});
