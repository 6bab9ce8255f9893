import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openSqlite } from '../../../node/sqlite.js';
import { syncFiles } from '../../../shared/host/attachments/file-sync.js';
import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
import { fileUrl } from '../../../shared/richtext/addresses.js';
import { createSecret, deriveKeys } from '../../../shared/workspace/sync/keys.js';
import { attach, filesIn, hasFile } from '../../support/attachments.js';
import {
  addDevice,
  eventually,
  join,
  shareFolder,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { desktopTest, startHost } from '../../support/host.js';
import { startStockServer, startTestRelay, startWire } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';
import { createTestTimers } from '../../support/timers.js';

const MIB = 1024 * 1024;
const isFileRoom = (url) => /-f[0-9a-f]{32}/.test(url);

function storedBytes({ dataDir }) {
  const db = openSqlite(joinPath(dataDir, 'relay.db'));
  const total = db.value("SELECT total(length(bytes)) FROM updates WHERE room LIKE '%-f%'");
  db.close();
  return total;
}

async function withFile(relay, bytes = randomBytes(300_000), options = {}) {
  const host = await startDevice(relay, options);
  const folderId = await host.addFolder('Trip');
  const id = await host.add('Tickets', folderId);
  return { host, id, folderId, bytes, hash: await attach(host, id, bytes) };
}

test.each([
  ['Russet’s relay', startTestRelay],
  ['the stock server', startStockServer],
])(
  'files of any size reach another device through %s, which cannot read them',
  async (_, start) => {
    const wire = await startWire(await start());
    const large = Buffer.alloc(5 * MIB + 1, 'a secret plan ');
    const { host, id, hash } = await withFile(wire, large);
    const other = await addDevice(host);
    expect(hasFile(other, hash, large)).toBe(true);

    const empty = await attach(other, id, Buffer.alloc(0));
    await eventually(() => hasFile(host, empty, Buffer.alloc(0))).toBe(true);
    const seen = Buffer.concat(wire.recorded);
    for (const secret of ['a secret plan', hash, Buffer.from(hash, 'hex'), 'file.bin'])
      expect(seen.includes(secret)).toBe(false);
  },
);

test('an upload that is cut off goes on where it stopped', async () => {
  const relay = await startTestRelay();
  const wire = await startWire(relay);
  let sent = 0;
  wire.meddle = (message, deliver, direction, url) => {
    if (direction === 'up' && isFileRoom(url) && message.length > 1000 && (sent += 1) === 3)
      wire.cut();
    else deliver(message);
  };
  const { host, hash, bytes } = await withFile(wire, randomBytes(2 * MIB));
  await eventually(() => wire.isCut).toBe(true);
  wire.mend();
  expect(hasFile(await addDevice(host), hash, bytes)).toBe(true);
  expect(storedBytes(relay)).toBeLessThan(2.1 * MIB);
});

test('a chunk that the relay alters is never taken for the file, and is sent again', async () => {
  const wire = await startWire(await startTestRelay());
  wire.meddle = (message, deliver, direction, url) => {
    if (direction !== 'up' || !isFileRoom(url) || message.length < 1000) return deliver(message);
    wire.meddle = (next, send) => send(next);
    message[500] ^= 1;
    deliver(message);
  };
  const { host, hash, bytes } = await withFile(wire);
  const other = await addDevice(host);
  await syncAll(host, other);
  expect(hasFile(other, hash, bytes)).toBe(true);
  expect(filesIn(other.dataDir)).toEqual([hash]);
});

test('a relay that lost its disk gets the files again', async () => {
  const relay = await startTestRelay();
  const { host, hash, bytes } = await withFile(relay);
  await host.actions.syncNow({});
  await relay.restart({ dataDir: tempDir() });
  const link = await host.actions.inviteDevice({});
  await host.actions.syncNow({});
  host.close();
  expect(hasFile(await join(link), hash, bytes)).toBe(true);
});

test('deleting a note for good takes its file off every device and the relay', async () => {
  const relay = await startTestRelay();
  const { host, id } = await withFile(relay);
  const other = await addDevice(host);
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  await syncAll(host, other);
  expect([host, other].flatMap(({ dataDir }) => filesIn(dataDir))).toEqual([]);
  await eventually(() => storedBytes(relay)).toBeLessThan(1000);
});

test('a file taken out of a note leaves the relay in time, and returns with an undo', async () => {
  const timers = createTestTimers();
  const relay = await startTestRelay();
  const { host, id, hash, bytes } = await withFile(relay, undefined, { timers });
  const before = await host.actions.readNote({ id, format: 'markdown' });
  await host.actions.syncNow({});
  await host.actions.writeNote({ id, text: 'Tickets', format: 'markdown' });
  await host.actions.syncNow({});
  await timers.skip(20 * 60 * 1000);
  await eventually(() => storedBytes(relay)).toBeLessThan(1000);

  await host.actions.writeNote({ id, text: before, format: 'markdown' });
  expect(hasFile(await addDevice(host), hash, bytes)).toBe(true);
});

test('files follow a folder into a share, through a new link, and back out', async () => {
  const relay = await startTestRelay();
  const { host, id, folderId, hash, bytes } = await withFile(relay);
  const share = await shareFolder(host, folderId);
  const guest = await join(share.link);
  expect(hasFile(guest, hash, bytes)).toBe(true);
  const theirs = randomBytes(1000);
  const theirHash = await attach(guest, id, theirs);
  await syncAll(guest, host);

  const link = await host.actions.resetLink({ id: share.id });
  await syncAll(host);
  const newcomer = await join(link);
  expect(hasFile(newcomer, hash, bytes) && hasFile(newcomer, theirHash, theirs)).toBe(true);

  await host.actions.stopSharing({ id: share.id });
  await syncAll(host);
  const device = await addDevice(host);
  expect(hasFile(device, hash, bytes) && hasFile(device, theirHash, theirs)).toBe(true);
  await eventually(() => storedBytes(relay)).toBeLessThan(1.5 * bytes.length);
});

test('a guest who names a private file does not get it', async () => {
  const { host, hash } = await withFile(await startTestRelay());
  const share = await shareFolder(host, await host.addFolder('Club'));
  const guest = await join(share.link);
  const text = `[mine](${fileUrl({ hash, name: 'a' })})`;
  await guest.actions.createNote({ folderId: share.id, text, format: 'markdown' });
  await syncAll(guest, host);
  expect(await host.titles()).toContain('mine');
  expect(guest.blobs.has(hash)).toBe(false);
});

test('a guest’s link to a private file gains nothing by being moved or replayed', async () => {
  const wire = await startWire(await startTestRelay());
  const { host, hash } = await withFile(wire);
  const share = await shareFolder(host, await host.addFolder('Club'));
  const guest = await join(share.link);
  const id = await guest.add('Plan\nmilk', share.id);
  await syncAll(guest, host);
  const link = `[mine](${fileUrl({ hash, name: 'a' })})`;
  const write = (device, text) => device.actions.writeNote({ id, text, format: 'markdown' });
  wire.cut();
  await write(guest, `Plan\n\nmilk ${link}`);
  await write(host, 'Plan\n\n- milk');
  wire.mend();
  await syncAll(guest, host);
  expect(await host.read(id)).toBe('Plan\nmilk mine');
  await write(host, `Plan\n\n> milk ${link}`);
  await syncAll(host, guest);
  expect(guest.blobs.has(hash)).toBe(false);
});

test('a relay with no room for a file says so, and the words still sync', async () => {
  const relay = await startTestRelay({ limits: { fileBytes: 100_000 } });
  const { host } = await withFile(relay);
  await expect(host.actions.syncNow({})).rejects.toThrow(/no more room for attachments/);
  expect(await (await join(await host.actions.inviteDevice({}))).titles()).toEqual(['Tickets']);
});

desktopTest('a file that is damaged on the disk is set aside, and not passed on', async () => {
  const wire = await startWire(await startTestRelay());
  const host = await startDevice(wire);
  wire.cut();
  const hash = await attach(host, await host.add('Scan'), Buffer.from('whole'));
  writeFileSync(host.blobs.pathOf(hash), 'whale');
  wire.mend();
  await expect(host.actions.syncNow({})).rejects.toThrow(/damaged on this device/);
  expect(readFileSync(`${host.blobs.pathOf(hash)}.damaged`, 'utf8')).toBe('whale');
  expect((await addDevice(host)).blobs.has(hash)).toBe(false);
});

test('a version keeps a file that is deleted here or elsewhere, and an unseen one stays', async () => {
  const wire = await startWire(await startTestRelay());
  const { host, id } = await withFile(wire);
  await host.actions.appendToNote({ id, text: 'Last', format: 'markdown' });
  const other = await addDevice(host);
  const kept = async (device) => {
    const [{ id: versionId, reason }] = await device.actions.listVersions({ id });
    return [reason, JSON.stringify(await device.actions.readVersion({ id, versionId }))];
  };
  await host.edit(id, (body) => body.asRichText().delete(1));
  await syncAll(host, other);
  expect(await kept(host)).toEqual(['deletion', expect.stringContaining('file.bin')]);
  expect(await kept(other)).toEqual(['merge', expect.stringContaining('file.bin')]);

  wire.cut();
  const picture = `![](${fileUrl({ hash: 'f'.repeat(64), name: 'late.png' })})`;
  await other.actions.writeNote({ id, text: `Tickets\n\nLast${picture}`, format: 'markdown' });
  await host.edit(id, (body) => body.asRichText().delete(1));
  wire.mend();
  await syncAll(host, other);
  for (const device of [host, other]) {
    const text = await device.actions.readNote({ id, format: 'markdown' });
    expect([text.trim(), device.notices.list()]).toEqual([`Tickets\n\n${picture}`, []]);
  }
});

test('the end of the work is announced, though the last file took up a whole slice of time', async () => {
  const host = startHost();
  await attach(host, await host.add('Tickets'), randomBytes(10));
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  // One that is neither here nor on the relay needs no transfer, whose end would be announced.
  vi.spyOn(host.blobs, 'sizeOf').mockReturnValue(undefined);
  const announced = [];
  const files = syncFiles(host.storage, {
    space: host.storage.spaces.get(PERSONAL_SPACE),
    keys: deriveKeys(createSecret()),
    relay: await startTestRelay(),
    attachments: host.attachments,
    canTransfer: () => true,
    onChange: () => announced.push(files.remaining()),
  });
  onTestFinished(() => {
    files.close();
    clock.mockRestore();
  });
  expect(files.remaining()).toBe(1);
  files.poke();
  await host.storage.scheduler.waitForNextTurn();
  expect(announced).toEqual([0]);
});
