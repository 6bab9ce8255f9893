// Locked notes on several devices, one of which may run the last release.
import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { createLockId } from '../../../shared/host/locks/lock-table.js';
import { createKeyPair } from '../../../shared/host/locks/sealing.js';
import { fileUrl } from '../../../shared/richtext/addresses.js';
import { attach, filesIn, hasFile } from '../../support/attachments.js';
import {
  addDevice,
  append,
  eventually,
  join,
  linesOf,
  shareFolder,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { desktopTest, startHost } from '../../support/host.js';
import {
  appendInWindow,
  filesHolding,
  lock,
  muteErrors,
  openLockedNotes,
  PASSWORD,
  readLocked,
  removeLock,
  typeAfter,
} from '../../support/locks.js';
import { slowDown, startTestRelay, startWire } from '../../support/relay.js';
import { startReleasedHost } from '../../support/release.js';
import { openWindow } from '../../support/window.js';

const SECRET = 'quetzalcoatl';
const TEXT = `Diary\n${SECRET}`;

const lockedLines = async (host, id, password) =>
  (await readLocked(host, id, password)).split('\n').sort();

/** Two devices that have a note, and have both been restarted, so that neither is connected. */
async function startApart({ isLocked = false, second = startHost(), fill } = {}) {
  const first = await startDevice(await startTestRelay());
  const id = await first.add(TEXT);
  await fill?.(first, id);
  if (isLocked) await lock(first, id);
  const other = await addDevice(first, { host: second });
  await syncAll(first, other);
  return { a: first.restart(), b: other.restart(), id };
}

describe('between two devices', () => {
  desktopTest('locking clears the plain text from the other, without the password', async () => {
    const bytes = randomBytes(300_000);
    let hash;
    async function fill(host, id) {
      hash = await attach(host, id, bytes);
    }
    const { a, b, id } = await startApart({ fill });
    await b.backups.takeIfDue();
    expect(hasFile(b, hash, bytes)).toBe(true);
    await lock(a, id);
    await syncAll(a, b);

    expect(await b.actions.getNote({ id })).toMatchObject({ title: 'Diary', isLocked: true });
    expect(filesHolding([a.dataDir, b.dataDir], SECRET, bytes.subarray(0, 32))).toEqual([]);
    expect(filesIn(b.dataDir)).toEqual(filesIn(a.dataDir));

    const fresh = await addDevice(b);
    expect(filesHolding(fresh.dataDir, SECRET, bytes.subarray(0, 32))).toEqual([]);
    expect(fresh.storage.spaces.get('personal').tables.files.has(hash)).toBe(false);
    const service = await openLockedNotes(fresh);
    expect(await fresh.read(id)).toContain(SECRET);
    expect((await buffer(service.openFile(hash).read())).equals(bytes)).toBe(true);

    await removeLock(fresh, id);
    await syncAll(fresh, a, b);
    for (const host of [a, b, fresh]) {
      expect(await host.actions.readNote({ id })).toContain(SECRET);
      expect(filesIn(host.dataDir)).toEqual([hash]);
    }
  });

  test('two windows write in it live', async () => {
    const { a, b, id } = await startApart({ isLocked: true });
    await syncAll(a, b);
    await Promise.all([a, b].map((host) => openLockedNotes(host)));
    const [here, there] = await Promise.all([a, b].map((host) => openWindow(host, id)));
    typeAfter(here, 'Diary', ' one');
    typeAfter(there, SECRET, ' xochimilco');

    for (const host of [a, b])
      await eventually(() => host.read(id)).toBe(`Diary one\n${SECRET} xochimilco`);
    await eventually(() => here.editor.doc.textContent).toContain('xochimilco');
    await Promise.all([here.close(), there.close()]);
    expect(filesHolding([a.dataDir, b.dataDir], 'xochimilco')).toEqual([]);
  });

  test('an edit follows its text when the other device has restructured the locked note', async () => {
    const { a, b, id } = await startApart({ isLocked: true });
    await Promise.all([a, b].map((host) => openLockedNotes(host)));
    await a.windowActions.writeNote({ id, text: `Diary\n\n- [ ] ${SECRET}`, format: 'markdown' });
    await b.windowActions.writeNote({ id, text: `${TEXT} and more` });
    await syncAll(a, b);

    for (const host of [a, b]) {
      const markdown = await host.windowActions.readNote({ id, format: 'markdown' });
      expect(markdown).toBe(`Diary\n\n- [ ] ${SECRET} and more\n`);
    }
    await syncAll(a, b);
    for (const host of [a, b]) expect(await readLocked(host, id)).toBe(`${TEXT} and more`);
  });

  test.each(['locker', 'writer'])(
    'an edit that crosses the locking is kept, if the %s syncs first',
    async (who) => {
      const { a, b, id } = await startApart();
      await lock(a, id);
      await append(b, id, 'xochimilco');
      const bytes = randomBytes(1000);
      const hash = await attach(b, id, bytes);
      await syncAll(...(who === 'locker' ? [a, b] : [b, a]));

      for (const host of [a, b]) {
        expect(await readLocked(host, id)).toContain(`${TEXT}\nxochimilco`);
        expect(filesHolding(host.dataDir, SECRET, 'xochimilco', bytes)).toEqual([]);
        const service = await openLockedNotes(host);
        expect(await buffer(service.openFile(hash).read())).toEqual(bytes);
        expect(await host.titles({ scope: 'trash' })).toEqual([]);
      }
    },
  );

  test('an edit that crosses the removal of the lock is kept', async () => {
    const { a, b, id } = await startApart({ isLocked: true });
    await removeLock(a, id);
    await append(a, id, 'from a');
    await openLockedNotes(b);
    await appendInWindow(b, id, 'from b');
    const bytes = randomBytes(1000);
    const hash = await attach({ ...b, actions: b.windowActions }, id, bytes);
    await b.locks.settle();
    await syncAll(a, b);

    for (const host of [a, b]) {
      const text = await host.actions.readNote({ id });
      expect(text.match(/quetzalcoatl|from \w/g).sort()).toEqual(['from a', 'from b', SECRET]);
      expect(hasFile(host, hash, bytes)).toBe(true);
    }
  });

  test('both lock it at once, with edits of their own', async () => {
    const { a, b, id } = await startApart({
      fill: async (host) => lock(host, await host.add('First')),
    });
    await append(a, id, 'from a');
    await append(b, id, 'from b');
    await Promise.all([lock(a, id), lock(b, id)]);
    await syncAll(a, b);

    const lines = ['Diary', 'from a', 'from b', SECRET];
    for (const host of [a, b]) expect(await lockedLines(host, id)).toEqual(lines);
    expect((await a.titles()).sort()).toEqual(['Diary', 'First']);
    await removeLock(b, id);
    await syncAll(b, a);
    expect(await linesOf(a, id)).toEqual(lines);
  });

  test('each sets a password of its own, and changing one to the other makes them one', async () => {
    const { a, b, id } = await startApart();
    const otherId = await b.add('Other\nwords');
    await lock(a, id);
    await lock(b, otherId, 'battery staple');
    await syncAll(a, b);

    expect(await readLocked(b, id)).toBe(TEXT);
    await expect(readLocked(a, otherId)).rejects.toThrow('another password');
    await a.actions.changeLockPassword({ current: 'battery staple', next: PASSWORD });
    await syncAll(a, b);
    expect(await readLocked(b, otherId)).toBe('Other\nwords');
  });

  test('a note that is locked while the password is being changed opens with the new one', async () => {
    const { a, b } = await startApart({ isLocked: true });
    await a.actions.changeLockPassword({ current: PASSWORD, next: 'battery staple' });
    const id = await b.add('Late\nwords');
    await lock(b, id);
    await syncAll(a, b);

    expect(await readLocked(b, id, 'battery staple')).toBe('Late\nwords');
    await expect(readLocked(b, id)).rejects.toThrow('not the password');
  });

  test('an edit that crosses its erasing brings it back in Recently Deleted, still locked', async () => {
    const { a, b, id } = await startApart({ isLocked: true });
    await a.actions.trashNotes({ ids: [id] });
    await a.actions.eraseNotes({ ids: [id] });
    await openLockedNotes(b);
    await appendInWindow(b, id, 'from b');
    await syncAll(a, b);

    for (const host of [a, b]) {
      expect((await host.list({ scope: 'trash' })).notes).toMatchObject([{ id, isLocked: true }]);
      expect(await readLocked(host, id)).toBe(`${TEXT}\nfrom b`);
    }
  });

  test('words that cross both its unlocking and its erasing are kept in Recently Deleted', async () => {
    const { a, b, id } = await startApart({ isLocked: true });
    await removeLock(a, id);
    await a.actions.trashNotes({ ids: [id] });
    await a.actions.eraseNotes({ ids: [id] });
    await openLockedNotes(b);
    await appendInWindow(b, id, 'from b');
    const bytes = randomBytes(100);
    const hash = await attach({ ...b, actions: b.windowActions }, id, bytes);
    await b.locks.settle();
    await syncAll(a, b);

    for (const host of [a, b]) {
      expect(hasFile(host, hash, bytes)).toBe(true);
      const { notes } = await host.list({ scope: 'trash' });
      const texts = await Promise.all(notes.map((note) => host.read(note.id)));
      expect(texts.join()).toContain('from b');
    }
  });

  test.each(['erasing', 'locking'])('a restore that crosses its %s is kept', async (deed) => {
    const fill = (host, id) => host.actions.trashNotes({ ids: [id] });
    const { a, b, id } = await startApart({ isLocked: deed === 'erasing', fill });
    await b.actions.restoreNotes({ ids: [id] });
    await (deed === 'erasing' ? a.actions.eraseNotes({ ids: [id] }) : lock(a, id));
    await syncAll(a, b);

    for (const host of [a, b]) {
      await openLockedNotes(host);
      expect(await host.read(id)).toBe(TEXT);
      expect((await host.list()).notes).toMatchObject([{ title: 'Diary', isLocked: true }]);
    }
  });

  test.each(['locked', 'being locked', 'being unlocked', 'compacted'])(
    'cells that lose to a crossing edit are kept in a version, in a sheet that is %s',
    async (state) => {
      async function fill(host, id) {
        await host.actions.writeNote({ id, text: 'Item,Price,Shop\ntea,3,\nrice,4,\nsalt,5,' });
        await host.actions.convertNote({ id, mode: 'sheet' });
      }
      const { a, b, id } = await startApart({ isLocked: state !== 'being locked', fill });
      const edit = (host, change) =>
        host.edit(id, (body) => {
          const sheet = body.asSheet();
          change(
            sheet,
            sheet.getRowIds(),
            sheet.getColumns().map((column) => column.id),
          );
        });
      if (state !== 'being locked') await Promise.all([a, b].map((host) => openLockedNotes(host)));
      if (state === 'being unlocked') await removeLock(a, id);
      await edit(a, (sheet, rows, columns) => {
        const repeats = state === 'compacted' ? 50 : 0;
        for (let count = 0; count < repeats; count += 1)
          sheet.setCell(rows[2], columns[1], `${count}`);
        sheet.setCell(rows[0], columns[1], 'from a');
        sheet.deleteRow(rows[1]);
        sheet.deleteColumn(columns[2]);
      });
      await edit(b, (sheet, rows, columns) => {
        sheet.setCell(rows[0], columns[1], 'from b');
        sheet.setCell(rows[1], columns[1], 'in the row');
        sheet.setCell(rows[2], columns[2], 'in the column');
      });
      if (state === 'being locked') await lock(a, id);
      await syncAll(a, b);

      const texts = [];
      for (const host of [a, b]) {
        await openLockedNotes(host);
        texts.push(await host.read(id));
        for (const { id: versionId } of await host.windowActions.listVersions({ id })) {
          texts.push(await host.windowActions.readNote({ id, versionId }));
        }
      }
      for (const words of ['from a', 'from b', 'in the row', 'in the column']) {
        expect(texts.join()).toContain(words);
      }
      const notices = [a, b].flatMap((host) => host.notices.list());
      expect(notices.map(({ kind }) => kind)).toContain('unplaced');

      a.notices.dismiss(a.notices.list().map((notice) => notice.id));
      await a.read(id);
      expect(a.notices.list()).toEqual([]);
    },
  );

  test('it comes back with the recovery key, and after devices are cut off', async () => {
    const relay = await startTestRelay();
    const host = await startDevice(relay);
    const id = await host.add(TEXT);
    const hash = await attach(host, id, Buffer.from('scan'));
    await lock(host, id);
    await host.actions.syncNow({});
    await host.actions.cutOffDevices({});
    await host.actions.syncNow({});
    const key = await host.actions.getRecoveryKey({});
    host.close();

    expect(await startHost().actions.previewInvite({ link: key })).toMatchObject({ noteCount: 1 });
    const fresh = await join(key);
    await expect(fresh.read(id)).rejects.toThrow('locked');
    const service = await openLockedNotes(fresh);
    expect(await fresh.read(id)).toContain(SECRET);
    expect(String(await buffer(service.openFile(hash).read()))).toBe('scan');
  });
});

describe('a stolen device, without the password,', () => {
  async function startStolen() {
    const { a: owner, b: thief } = await startApart();
    const id = await owner.add('Private\nxochimilco');
    const hash = await attach(owner, id, Buffer.from('a private scan'));
    await lock(owner, id);
    await syncAll(owner, thief);
    const { tables } = thief.storage.spaces.get('personal');
    const [real] = tables.locks.getAll();
    return { owner, thief, id, hash, tables, real };
  }

  test('cannot have the note sealed to a lock of its own', async () => {
    const { owner, thief, id, tables, real } = await startStolen();
    await openLockedNotes(owner);
    const body = await owner.openBody(id);
    const own = createKeyPair();
    const forged = {
      ...real,
      id: createLockId(),
      lockedAt: real.lockedAt + 1,
      publicKey: own.publicKey,
    };
    tables.locks.set(forged);
    await syncAll(thief, owner);
    body.write(`${body.read()}\n${'more '.repeat(500)}`);
    body.write('Private');
    body.close();
    await syncAll(owner, thief);

    expect(owner.storage.spaces.locks().activeOf(id)).toHaveLength(2);
    expect(thief.storage.log.has({ space: 'personal', doc: forged.id })).toBe(false);
    expect(owner.storage.versions.hasAny(forged.id)).toBe(false);
    expect(tables.lockedFiles.filter(({ lockId }) => lockId === forged.id)).toEqual([]);
  });

  test('cannot make a lock active again whose key has been published', async () => {
    const { owner, thief, id, tables, real } = await startStolen();
    await removeLock(owner, id);
    await syncAll(owner, thief);
    thief.locks.current().close();
    tables.locks.update(real.id, { publishedKey: null });
    await syncAll(thief, owner);

    expect(await owner.actions.readNote({ id })).toContain('xochimilco');
  });

  test('cannot have an attachment made plain by naming it in a note, or in a removed lock', async () => {
    const { owner, thief, hash, tables, real } = await startStolen();
    // Both devices report that the forged row does not open.
    muteErrors();
    const text = `Bait\n\n[a](${fileUrl({ hash, name: 'a.bin' })})`;
    const baitId = await thief.actions.createNote({ text, format: 'markdown' });
    const own = createKeyPair();
    const removed = { ...real, id: createLockId(), noteId: baitId, publicKey: own.publicKey };
    tables.locks.set({ ...removed, publishedKey: own.privateKey });
    const [row] = tables.lockedFiles.getAll();
    tables.lockedFiles.set({ ...row, id: `${hash}/${removed.id}`, lockId: removed.id });
    await openLockedNotes(owner);
    await syncAll(thief, owner);
    await owner.actions.duplicateNotes({ ids: [baitId] });
    await syncAll(owner, thief);

    expect(await owner.titles()).toContain('Bait');
    expect(filesHolding([owner.dataDir, thief.dataDir], 'a private scan')).toEqual([]);
  });
});

describe('and sharing', () => {
  test('a shared note cannot be locked, and a locked one cannot get into a share', async () => {
    const host = await startDevice(await startTestRelay());
    const tripId = await host.addFolder('Trip');
    const routeId = await host.add('Route', tripId);
    const { id: folderId } = await shareFolder(host, tripId);
    await expect(lock(host, routeId)).rejects.toThrow('Only a personal note');

    const privateId = await host.addFolder('Private');
    const id = await host.add(TEXT, await host.addFolder('Inner', privateId));
    await lock(host, id);
    await openLockedNotes(host);
    const { shareNote, moveNotes, moveFolder, shareFolder: share } = host.windowActions;
    const attempts = [
      () => shareNote({ id }),
      () => share({ id: privateId }),
      () => moveNotes({ ids: [id], folderId }),
      () => moveFolder({ id: privateId, parentId: folderId, beforeId: null }),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toThrow('“Diary” is locked');
    expect(await host.actions.getNote({ id })).toMatchObject({ spaceId: 'personal' });
  });

  test('one that is unlocked and then shared keeps the other device’s history and edit', async () => {
    const wire = await startWire(await startTestRelay());
    const a = await startDevice(wire);
    const id = await a.add(TEXT);
    await lock(a, id);
    const b = (await addDevice(a)).restart();
    await openLockedNotes(b);
    await appendInWindow(b, id, 'from b');
    const bytes = randomBytes(100);
    const hash = await attach({ ...b, actions: b.windowActions }, id, bytes);
    await b.locks.settle();
    await removeLock(a, id);
    await a.actions.shareNote({ id });
    await a.actions.syncNow({});
    // The share's notes then arrive well after word of the share.
    slowDown(wire, () => 60);
    await syncAll(b, a);

    expect(await a.read(id)).toContain(`${TEXT}\nfrom b`);
    expect(hasFile(a, hash, bytes)).toBe(true);
    expect(await b.titles({ scope: 'trash' })).toEqual([]);
    expect(await b.actions.listVersions({ id })).not.toEqual([]);
  });

  test('leaving the share that a locked note came from leaves no plain copy of it', async () => {
    const relay = await startTestRelay();
    const owner = await startDevice(relay);
    const tripId = await owner.addFolder('Trip');
    const id = await owner.add(TEXT, tripId);
    const a = await join((await shareFolder(owner, tripId)).link, await startDevice(relay));
    let b = await addDevice(a);
    await syncAll(a, b);
    const { spaceId } = await b.actions.getNote({ id });
    b = b.restart();
    await a.actions.moveNotes({ ids: [id], folderId: null });
    await lock(a, id);
    await a.actions.leaveShare({ id: spaceId });
    await syncAll(a, b);

    expect(await readLocked(b, id)).toBe(TEXT);
    expect(filesHolding([a.dataDir, b.dataDir], SECRET)).toEqual([]);
  });

  test('if one device locks what the other shares, no later word reaches the guest', async () => {
    const { a, b, id } = await startApart();
    const { link } = await b.actions.shareNote({ id });
    await b.actions.syncNow({});
    const guest = await join(link);
    await lock(a, id);
    await openLockedNotes(a);
    await appendInWindow(a, id, 'xochimilco');
    await syncAll(a, b, guest);

    for (const host of [a, b]) expect(await readLocked(host, id)).toBe(`${TEXT}\nxochimilco`);
    expect(filesHolding(guest.dataDir, 'xochimilco')).toEqual([]);
  });
});

describe('with a device on the last release', () => {
  const allTitles = async (host) => [
    ...(await host.titles()),
    ...(await host.titles({ scope: 'trash' })),
  ];

  desktopTest(
    'that device neither shows nor damages it, and has it again once it is updated',
    async () => {
      const { a, b: released, id } = await startApart({ second: await startReleasedHost() });
      await released.backups.takeIfDue();
      await lock(a, id);
      await openLockedNotes(a);
      const hash = await attach({ ...a, actions: a.windowActions }, id, Buffer.from('scan'));
      await released.add('From the release');
      await syncAll(a, released);

      expect(await allTitles(released)).toEqual(['From the release']);
      expect(await released.titles({ search: SECRET })).toEqual([]);
      released.close();
      const updated = startHost({ dataDir: released.dataDir });
      await syncAll(updated, a);
      expect(filesHolding(updated.dataDir, SECRET)).toEqual([]);
      for (const host of [a, updated]) {
        const service = await openLockedNotes(host);
        expect(await host.read(id)).toContain(TEXT);
        expect(String(await buffer(service.openFile(hash).read()))).toBe('scan');
      }
    },
  );

  test('its edit that crosses the locking is kept, with its attachment', async () => {
    const { a, b: released, id } = await startApart({ second: await startReleasedHost() });
    await lock(a, id);
    await a.actions.syncNow({});
    await append(released, id, 'xochimilco');
    const bytes = randomBytes(1000);
    const hash = await attach(released, id, bytes);
    await syncAll(released, a);
    await syncAll(released, a);

    expect(await readLocked(a, id)).toContain(`${TEXT}\nxochimilco`);
    const service = await openLockedNotes(a);
    expect(await buffer(service.openFile(hash).read())).toEqual(bytes);
    expect(filesHolding(a.dataDir, 'xochimilco', bytes)).toEqual([]);
    expect(await a.titles()).toEqual(['Diary']);
    expect(await allTitles(released)).toEqual([]);
  });

  test('its edit that crosses both the locking and the removal does not put the note in the trash', async () => {
    // Which device's row wins is a matter of chance, so several notes are tried.
    const ids = [];
    async function fill(host) {
      for (let count = 0; count < 4; count += 1) ids.push(await host.add('Diary'));
    }
    let { a, b: released } = await startApart({ fill, second: await startReleasedHost() });
    for (const id of ids) {
      await lock(a, id);
      await a.actions.syncNow({});
      a = a.restart();
      await removeLock(a, id);
      await append(released, id, 'xochimilco');
      await released.actions.syncNow({});
      expect(await released.titles({ scope: 'trash' })).toEqual(['Diary']);
      await syncAll(a, released);
      expect(await a.titles({ scope: 'trash' })).toEqual([]);
      expect(await a.read(id)).toBe('Diary\nxochimilco');
      released = released.restart();
    }
  });

  test('it gets the note back when the lock is removed', async () => {
    const {
      a,
      b: released,
      id,
    } = await startApart({ isLocked: true, second: await startReleasedHost() });
    await openLockedNotes(a);
    await appendInWindow(a, id, 'more');
    await removeLock(a, id);
    await syncAll(a, released);

    expect(await allTitles(released)).toEqual(['Diary']);
    expect(await released.read(id)).toBe(`${TEXT}\nmore`);
  });

  desktopTest(
    'the release can open the data folder, write in it, and leave the note whole',
    async () => {
      const host = startHost();
      const id = await host.add(`Diary\n${'first '.repeat(50)}`);
      await host.actions.writeNote({ id, text: TEXT });
      const hash = await attach(host, id, Buffer.from('scan'));
      await lock(host, id);
      host.close();

      const released = await startReleasedHost({ dataDir: host.dataDir });
      await released.add('From the release');
      await released.whenIndexed();
      expect(await allTitles(released)).toEqual(['From the release']);
      released.close();

      const again = host.restart();
      await again.whenIndexed();
      expect((await again.titles()).sort()).toEqual(['Diary', 'From the release']);
      const service = await openLockedNotes(again);
      expect(await again.read(id)).toContain(TEXT);
      expect(await again.windowActions.listVersions({ id })).toHaveLength(1);
      expect(String(await buffer(service.openFile(hash).read()))).toBe('scan');
    },
  );
});
