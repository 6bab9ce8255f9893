// Locked notes on one device.
import { randomBytes } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { argon2id } from '@noble/hashes/argon2.js';
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { describe, expect, test } from 'vitest';
import { callsOn } from '../../../electron/cli/calls.js';
import { listBackups } from '../../../electron/recovery/backups.js';
import { repair } from '../../../electron/recovery/repair.js';
import { salvage } from '../../../electron/recovery/salvage.js';
import { openSqlite } from '../../../node/sqlite.js';
import { createSealedDocs } from '../../../shared/host/locks/sealed-doc.js';
import { createKeyPair } from '../../../shared/host/locks/sealing.js';
import { fileUrl } from '../../../shared/richtext/addresses.js';
import { attach, filesIn, hasFile } from '../../support/attachments.js';
import { createClock, DAY, startHost } from '../../support/host.js';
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
import { createMirrored } from '../../support/mirror.js';
import { releaseDatabase } from '../../support/release-database.js';
import { tempDir } from '../../support/temp.js';
import { createTestTimers } from '../../support/timers.js';
import { openWindow } from '../../support/window.js';

const MINUTE = 60_000;
const SECRET = 'quetzalcoatl';
/** The search index keeps three characters at a time, and shares a term's start with the one before. */
const RARE_TRIGRAM = '鑫龘靐';
const TEXT = `Diary\nThe word is ${SECRET} ${RARE_TRIGRAM} #hidden`;
const TRACES = [SECRET, RARE_TRIGRAM.slice(1), '#hidden'];

async function startWithLocked(options) {
  const host = startHost(options);
  const id = await host.add(TEXT);
  await lock(host, id);
  return { host, id };
}

const versionTexts = async ({ listVersions, readNote }, id) => {
  const versions = await listVersions({ id });
  return Promise.all(versions.map(({ id: versionId }) => readNote({ id, versionId })));
};

describe('a locked note', () => {
  test('keeps its title and place in the list, and opens only with the password', async () => {
    const first = startHost();
    const folderId = await first.addFolder('Private');
    const id = await first.add(TEXT, folderId);
    await first.actions.pinNotes({ ids: [id], isPinned: true });
    const before = await first.actions.getNote({ id });
    await lock(first, id);

    const host = first.restart();
    const shown = { ...before, preview: '', tags: [], isLocked: true };
    expect((await host.list()).notes).toEqual([shown]);
    await expect(host.read(id)).rejects.toThrow('That note is locked.');
    await expect(readLocked(host, id, 'wrong horse')).rejects.toThrow('not the password');
    await expect(readLocked(host, id, '')).rejects.toThrow('not the password');
    expect(await readLocked(host, id)).toBe(TEXT);
  });

  test('is out of search, tags, SQL and export, also while a window has it open', async () => {
    const { host, id } = await startWithLocked();
    await host.add('Other');
    await openLockedNotes(host);
    await appendInWindow(host, id, `${SECRET} again`);
    await host.whenIndexed();

    expect(await host.titles({ search: SECRET })).toEqual([]);
    expect(await host.titles({ search: 'diar' })).toEqual(['Diary']);
    expect(Object.keys(await host.actions.countNotes({}))).not.toContain('#hidden');
    const rows = host.storage.db.all('SELECT * FROM notes');
    expect(JSON.stringify(rows)).toContain('Diary');
    expect(JSON.stringify(rows)).not.toContain(SECRET);

    const path = tempDir();
    const report = await host.fileActions.exportNotes({ path });
    expect(report).toMatchObject({
      exported: 1,
      skipped: [{ path: 'Diary', reason: 'It is locked.' }],
    });
    expect(readdirSync(path)).toEqual(['Other.md']);
    const asPage = host.fileActions.exportNoteAs({
      id,
      format: 'html',
      path: join(path, 'a.html'),
    });
    await expect(asPage).rejects.toThrow('“Diary” is locked');
  });

  test('stays closed to commands and MCP while a window has it open', async () => {
    const host = startHost();
    const id = await host.add(TEXT);
    const versionId = host.library.history.take({ space: 'personal', doc: id }, 'edit');
    await lock(host, id);
    await openLockedNotes(host);
    expect(await host.windowActions.readNote({ id })).toBe(TEXT);

    const call = callsOn(host);
    const refused = [
      ['readNote', { id }],
      ['readNote', { id, versionId }],
      ['readVersion', { id, versionId }],
      ['restoreVersion', { id, versionId }],
      ['copyVersion', { id, versionId }],
      ['writeNote', { id, text: 'Gone' }],
      ['appendToNote', { id, text: 'More' }],
      ['duplicateNotes', { ids: [id] }],
      ['convertNote', { id, mode: 'text' }],
      ['listConversionLosses', { id, mode: 'sheet' }],
    ];
    for (const [name, input] of refused) {
      await expect(call(name, input), name).rejects.toThrow('is locked');
    }
    await expect(call('removeLock', { id })).rejects.toThrow('takes the password');
    expect(await call('listVersions', { id })).toEqual([]);
    expect(await readLocked(host, id)).toBe(TEXT);
  });

  test('is edited in a window, and no keystroke reaches the disk in plain', async () => {
    const { host, id } = await startWithLocked();
    await openLockedNotes(host);
    const window = await openWindow(host, id);
    typeAfter(window, 'Diary', ' of a fox');
    typeAfter(window, 'word is', ' xochimilco');
    await window.close();
    host.saving.retry();

    expect(await host.titles()).toEqual(['Diary of a fox']);
    expect(filesHolding(host.dataDir, 'xochimilco', ...TRACES)).toEqual([]);
    expect(await readLocked(host.restart(), id)).toContain('The word is xochimilco quetzalcoatl');
  });

  test('keeps its title while its first line is empty, so the second line is not shown', async () => {
    const { host, id } = await startWithLocked();
    await openLockedNotes(host);
    await host.edit(id, (body) => body.write(`\n${SECRET}`));
    expect(await host.titles()).toEqual(['Diary']);
  });

  test('does not grow with each edit', async () => {
    const { host, id } = await startWithLocked();
    await openLockedNotes(host);
    await host.edit(id, (body) => {
      const [, line] = body.asRichText().createTreeWalker((each) => each.toDelta);
      for (let count = 0; count < 1200; count += 1) line.insert(line.length, '!');
    });
    const [{ id: doc }] = host.storage.spaces.locks().activeOf(id);
    expect(host.storage.log.storedSize({ space: 'personal', doc })).toBeLessThan(5000);
    expect(await readLocked(host.restart(), id)).toBe(TEXT + '!'.repeat(1200));
  });

  test('keeps its history, sealed, and has it back when the lock is removed', async () => {
    const host = startHost();
    const id = await host.add(`Diary\n${SECRET.repeat(30)}`);
    await host.actions.writeNote({ id, text: `Diary\n${'second '.repeat(40)}` });
    await host.actions.listVersions({ id });
    const [plainVersion] = host.storage.db.column('SELECT state FROM versions');
    await lock(host, id);
    expect(filesHolding(host.dataDir, plainVersion)).toEqual([]);

    await openLockedNotes(host);
    await host.windowActions.writeNote({ id, text: 'Diary\nthird' });
    const texts = [`Diary\n${'second '.repeat(40)}`, `Diary\n${SECRET.repeat(30)}`];
    expect(await versionTexts(host.windowActions, id)).toEqual(texts);
    for (const state of host.storage.db.column('SELECT state FROM versions')) {
      expect(() => host.storage.codecs.inflate(state)).toThrow();
    }

    await removeLock(host, id);
    expect(await host.read(id)).toBe('Diary\nthird');
    expect(await versionTexts(host.actions, id)).toEqual(texts);
    await host.whenIndexed();
    expect(await host.titles({ search: 'third' })).toEqual(['Diary']);
    expect((await host.actions.getNote({ id })).isLocked).toBeUndefined();
  });

  test('can be pinned, moved, deleted and restored without the password, and erased for good', async () => {
    const { host, id } = await startWithLocked();
    const folderId = await host.addFolder('Private');
    await host.actions.pinNotes({ ids: [id], isPinned: true });
    await host.actions.moveNotes({ ids: [id], folderId });
    await host.actions.trashNotes({ ids: [id] });
    expect(await host.titles({ scope: 'trash' })).toEqual(['Diary']);
    await host.actions.restoreNotes({ ids: [id] });
    expect(await host.actions.getNote({ id })).toMatchObject({ folderId, isPinned: true });
    expect(await readLocked(host, id)).toBe(TEXT);

    await host.actions.trashNotes({ ids: [id] });
    await host.actions.eraseNotes({ ids: [id] });
    await host.locks.settle();
    const again = host.restart();
    expect(await again.actions.getNote({ id })).toBeNull();
    expect(again.storage.log.contentDocsAfter(undefined, 10)).toEqual([]);
  });

  test('that is a new draft is not taken for an empty one', async () => {
    const host = startHost();
    const id = 'abcdefgh23456789';
    await host.actions.startDraft({ id, folderId: null });
    const body = await host.openBody(id);
    body.write(TEXT);
    await lock(host, id);
    body.write(`${TEXT}\nlast keystroke`);
    body.close();
    await host.locks.settle();

    expect(await readLocked(host, id)).toBe(`${TEXT}\nlast keystroke`);
    expect(filesHolding(host.dataDir, 'last keystroke', ...TRACES)).toEqual([]);
    expect(await host.restart().titles()).toEqual(['Diary']);
  });

  test('loses nothing if the disk is full as it is locked and its lock is removed', async () => {
    muteErrors();
    const { host } = await startWithLocked();
    const text = `Long\n${randomBytes(200_000).toString('hex')}`;
    const id = await host.add(text);
    await host.whenIndexed();
    host.storage.db.exec('PRAGMA max_page_count = 1');
    await host.actions.lockNote({ id, password: PASSWORD });
    expect(await host.locks.settle()).toContain('The disk is full.');
    await expect(removeLock(host, id)).rejects.toThrow('The disk is full.');

    host.storage.db.exec('PRAGMA max_page_count = 1000000');
    host.saving.retry();
    await removeLock(host, id);
    expect(await host.restart().read(id)).toBe(text);
  });

  test('opens past an entry that is not its own, but not past a newer version’s', async () => {
    const { host, id } = await startWithLocked();
    const [{ id: lockId }] = host.storage.spaces.locks().activeOf(id);
    const addEntry = (bytes) =>
      createSealedDocs(host.storage.log).use(lockId, (doc) => doc.addEdit(bytes));
    addEntry(Uint8Array.of(1, 2, 3));
    expect(await readLocked(host, id)).toBe(TEXT);

    addEntry(Uint8Array.of(2, 2, 3));
    await expect(removeLock(host, id)).rejects.toThrow('Update Russet');
    expect((await host.actions.getNote({ id })).isLocked).toBe(true);
  });

  test('comes through a repair, with its history', async () => {
    const host = startHost();
    const id = await host.add(`Diary\n${'first '.repeat(50)}`);
    await host.actions.writeNote({ id, text: TEXT });
    await lock(host, id);
    host.close();
    await releaseDatabase(host.dataDir);

    const report = await repair(host.dataDir);
    expect(report).toMatchObject({ notes: 1, asText: [], incomplete: [] });
    const repaired = host.restart();
    await openLockedNotes(repaired);
    expect(await repaired.read(id)).toBe(TEXT);
    expect(await versionTexts(repaired.windowActions, id)).toHaveLength(1);
  });
});

describe('the password', () => {
  test('is stretched with Argon2id, as another implementation confirms', async () => {
    const { host } = await startWithLocked();
    const [row] = host.storage.spaces.get('personal').tables.passwordKeys.getAll();
    expect(row).toMatchObject({ memoryKb: 65_536, passes: 3 });
    const key = argon2id(PASSWORD, Buffer.from(row.salt, 'base64url'), { m: 65_536, t: 3, p: 1 });
    const sealed = Buffer.from(row.wrappedKey, 'base64url');
    const privateKey = xchacha20poly1305(key, sealed.subarray(0, 24)).decrypt(sealed.subarray(24));
    expect(createKeyPair(privateKey).publicKey).toBe(row.id);
    expect(filesHolding(host.dataDir, PASSWORD, privateKey, key)).toEqual([]);
  });

  test('is one for all notes, has a least length, and ignores how accents are spelled', async () => {
    const host = startHost();
    const [a, b] = [await host.add('A\none'), await host.add('B\ntwo')];
    await expect(lock(host, a, 'short')).rejects.toThrow('at least 8 characters');
    expect(await host.actions.hasLockPassword({})).toBe(false);
    await lock(host, a, 'crème brûlée'.normalize('NFC'));
    await expect(lock(host, b, 'another one')).rejects.toThrow('not the password');
    expect(await host.actions.readNote({ id: b })).toBe('B\ntwo');
    await lock(host, b, 'crème brûlée'.normalize('NFD'));
    await expect(lock(host, b, 'crème brûlée')).rejects.toThrow('locked already');
  });

  test('can be changed, and later locks use a key that the old one never protected', async () => {
    const { host, id } = await startWithLocked();
    const { tables } = host.storage.spaces.get('personal');
    const [oldKey] = tables.passwordKeys.getAll();
    const change = (current) =>
      host.actions.changeLockPassword({ current, next: 'battery staple' });
    await expect(change('wrong horse')).rejects.toThrow('not the password');
    await change(PASSWORD);
    await host.locks.settle();
    expect(filesHolding(host.dataDir, oldKey.wrappedKey)).toEqual([]);
    const later = await host.add('Later');
    await lock(host, later, 'battery staple');

    expect(host.storage.spaces.locks().activeOf(later)[0].passwordKey).not.toBe(oldKey.id);
    const again = host.restart();
    await expect(readLocked(again, id)).rejects.toThrow('not the password');
    expect(await readLocked(again, id, 'battery staple')).toBe(TEXT);
  });

  test('is forgotten after five idle minutes, and use starts them again', async () => {
    const timers = createTestTimers();
    const { host, id } = await startWithLocked({ timers });
    const service = await openLockedNotes(host);
    await timers.skip(4 * MINUTE);
    service.keepKeysOpen();
    await timers.skip(4 * MINUTE);
    const body = await host.openBody(id);

    await timers.skip(MINUTE + 1000);
    await expect(host.read(id)).rejects.toThrow('That note is locked.');
    // A keystroke that was on its way from the window is still kept.
    body.write(`${TEXT}!`);
    body.close();
    expect(await readLocked(host, id)).toBe(`${TEXT}!`);
  });
});

describe('attachments', () => {
  const readSealed = (host, hash) => buffer(host.locks.current().openFile(hash).read());

  test.each([0, 1, 256 * 1024, 600_000])(
    'one of %i bytes is sealed, and comes back',
    async (size) => {
      const host = startHost();
      const id = await host.add('Scans');
      const bytes = randomBytes(size);
      const hash = await attach(host, id, bytes, 'passport.pdf');
      await lock(host, id);

      expect(filesIn(host.dataDir)).toHaveLength(1);
      expect(filesHolding(host.dataDir, 'passport.pdf')).toEqual([]);
      if (size > 0) expect(host.blobs.has(hash)).toBe(false);
      if (size > 1) expect(filesHolding(host.dataDir, bytes.subarray(-32))).toEqual([]);
      expect(host.locks.current().openFile(hash)).toBeUndefined();
      await openLockedNotes(host);
      expect((await readSealed(host, hash)).equals(bytes)).toBe(true);

      await removeLock(host, id);
      expect(hasFile(host, hash, bytes)).toBe(true);
      expect(filesIn(host.dataDir)).toEqual([hash]);
    },
  );

  test('one that is added to a locked note is sealed, and goes when the note is erased', async () => {
    const { host, id } = await startWithLocked();
    await openLockedNotes(host);
    const bytes = randomBytes(1000);
    const hash = await attach({ ...host, actions: host.windowActions }, id, bytes);
    await host.locks.settle();
    expect(filesHolding(host.dataDir, bytes)).toEqual([]);
    expect(await readSealed(host, hash)).toEqual(bytes);

    await host.actions.trashNotes({ ids: [id] });
    await host.actions.eraseNotes({ ids: [id] });
    await host.locks.settle();
    expect(filesIn(host.dataDir)).toEqual([]);
  });

  test('one that another note holds stays plain, and one pasted into another note becomes so', async () => {
    const host = startHost();
    const [id, other] = [await host.add('Scans'), await host.add('Other')];
    const [common, own] = [randomBytes(100), randomBytes(100)];
    const commonHash = await attach(host, id, common);
    await attach(host, other, common);
    const hash = await attach(host, id, own);
    await lock(host, id);
    expect(hasFile(host, commonHash, common)).toBe(true);

    const text = `[a](${fileUrl({ hash, name: 'a.bin' })})`;
    await host.actions.appendToNote({ id: other, text, format: 'markdown' });
    await host.locks.settle();
    expect(host.blobs.has(hash)).toBe(false);
    await openLockedNotes(host);
    await host.locks.settle();
    expect(hasFile(host, hash, own)).toBe(true);
  });

  test('one that was pasted into another note outlasts the locked note', async () => {
    const host = startHost();
    const [id, other] = [await host.add('Scans'), await host.add('Other')];
    const bytes = randomBytes(100);
    const hash = await attach(host, id, bytes);
    await lock(host, id);
    const text = `[a](${fileUrl({ hash, name: 'a.bin' })})`;
    await host.actions.appendToNote({ id: other, text, format: 'markdown' });
    await host.actions.trashNotes({ ids: [id] });
    await host.actions.eraseNotes({ ids: [id] });
    await host.locks.settle();

    const again = host.restart();
    await openLockedNotes(again);
    await again.locks.settle();
    expect(filesIn(again.dataDir)).toEqual([hash]);
  });

  test('one is sealed again after a return to a backup from when its note was locked', async () => {
    const host = startHost();
    const id = await host.add('Scans');
    const bytes = randomBytes(100);
    const hash = await attach(host, id, bytes);
    await lock(host, id);
    await host.backups.takeIfDue();
    await removeLock(host, id);
    host.close();
    await releaseDatabase(host.dataDir);
    rmSync(join(host.dataDir, 'russet.db-wal'), { force: true });
    copyFileSync(listBackups(host.dataDir)[0].path, join(host.dataDir, 'russet.db'));

    const again = host.restart();
    await openLockedNotes(again);
    await again.locks.settle();
    expect(await readSealed(again, hash)).toEqual(bytes);
    expect(again.blobs.has(hash)).toBe(false);
  });

  test('a note is not locked while one has yet to arrive', async () => {
    const host = startHost();
    const text = `Scans\n\n[far.pdf](${fileUrl({ hash: 'a'.repeat(64), name: 'far.pdf' })})`;
    const id = await host.actions.createNote({ text, format: 'markdown' });
    await expect(lock(host, id)).rejects.toThrow('“far.pdf” has not reached this device');
  });
});

describe('locking clears the earlier plain text', () => {
  test('from the log, the WAL, the index, versions, backups and the Markdown folder', async () => {
    const clock = createClock();
    const mirrored = createMirrored(startHost({ now: clock.now }));
    const { host, root } = mirrored;
    const id = await host.add(TEXT);
    const picture = randomBytes(500);
    await attach(host, id, picture, 'photo.png');
    // Many rows around the note's own make SQLite move them from page to page.
    for (let day = 0; day < 3; day += 1) {
      for (let count = 0; count < 40; count += 1) {
        await host.add(`Note ${day} ${count}\n${'filler '.repeat(count * 3)}`);
        await host.actions.appendToNote({ id, text: `${SECRET} ${count}` });
      }
      await host.whenIndexed();
      await host.backups.takeIfDue();
      clock.time += DAY;
    }
    await mirrored.watch();
    const folders = [host.dataDir, root];
    for (const trace of TRACES) expect(filesHolding(folders, trace), trace).not.toEqual([]);

    await lock(host, id);
    expect(filesHolding(folders, picture, ...TRACES)).toEqual([]);
    expect(mirrored.files()).toHaveLength(120);
    const backups = listBackups(host.dataDir).map(({ path }) => salvage(path));
    expect(backups.map(({ docs }) => docs.size)).toEqual([122, 121, 81, 41]);
    expect(await readLocked(host, id)).toContain(`${SECRET} 39`);
    expect(await host.titles({ search: 'Note 2 39' })).toContain('Note 2 39');
  });

  test('from a folder that was mirrored once, and the note is not taken for deleted', async () => {
    const mirrored = createMirrored();
    const { host, root } = mirrored;
    const id = await host.add(TEXT);
    await host.add('Other');
    await mirrored.sync();
    await lock(host, id);
    expect(filesHolding([host.dataDir, root], ...TRACES)).toEqual([]);

    await removeLock(host, id);
    expect(await mirrored.sync()).toMatchObject({ trashed: 0, written: 1 });
    expect(mirrored.read('Diary.md')).toContain(SECRET);
  });

  test('from a Markdown folder that is paused', async () => {
    const mirrored = createMirrored();
    const id = await mirrored.host.add(TEXT);
    for (const title of ['A', 'B', 'C']) await mirrored.host.add(title);
    await mirrored.watch();
    for (const title of ['A', 'B', 'C']) mirrored.remove(`${title}.md`);
    expect((await mirrored.sync()).state).toBe('paused');
    await lock(mirrored.host, id);
    expect(mirrored.files()).toEqual([]);
  });

  test('but leaves a copy of an attachment that someone has changed there', async () => {
    const mirrored = createMirrored();
    const id = await mirrored.host.add('Scans');
    const hash = await attach(mirrored.host, id, Buffer.from('scan'), 'scan.pdf');
    await mirrored.sync();
    const copy = `_attachments/${hash.slice(0, 12)}/scan.pdf`;
    mirrored.write(copy, 'scan, with remarks');
    await lock(mirrored.host, id);
    expect(mirrored.read(copy)).toBe('scan, with remarks');
  });

  test('but takes in an edit to its file that crossed the locking', async () => {
    const mirrored = createMirrored();
    const id = await mirrored.host.add('Diary\nold line');
    await mirrored.watch();
    mirrored.restart();
    mirrored.change('Diary.md', 'old line', `old line\n\n${SECRET}`);
    await lock(mirrored.host, id);

    expect(await readLocked(mirrored.host, id)).toBe(`Diary\nold line\n${SECRET}`);
    expect(filesHolding([mirrored.host.dataDir, mirrored.root], SECRET, 'old line')).toEqual([]);
  });

  test('but leaves, with a warning, a file that is saved again afterwards', async () => {
    const mirrored = createMirrored();
    const id = await mirrored.host.add(TEXT);
    await mirrored.watch();
    const text = mirrored.read('Diary.md');
    await lock(mirrored.host, id);
    mirrored.write('Diary.md', `${text}\nlate words\n`);
    utimesSync(mirrored.at('Diary.md'), new Date(), new Date(Date.now() + MINUTE));

    const { warnings } = await mirrored.sync();
    expect(warnings).toMatchObject([
      { path: 'Diary.md', message: expect.stringMatching(/locked/) },
    ]);
    expect(mirrored.read('Diary.md')).toContain('late words');
    expect(await readLocked(mirrored.host, id)).toBe(TEXT);
  });

  test('later, and says so, if another program is reading the database', async () => {
    const errors = muteErrors();
    const first = startHost();
    const id = await first.add(TEXT);
    await first.whenIndexed();
    const reader = openSqlite(join(first.dataDir, 'russet.db'), { isReadOnly: true });
    reader.exec('BEGIN; SELECT count(*) FROM updates');
    const locking = callsOn(first)('lockNote', { id, password: PASSWORD });
    await expect(locking).rejects.toThrow(/not finished.*unencrypted.*Another program is reading/);
    await callsOn(first)('pinNotes', { ids: [id], isPinned: true });
    expect(errors).toHaveBeenCalledOnce();
    first.close();
    reader.close();

    const host = first.restart();
    await callsOn(host)('countNotes', {});
    expect(filesHolding(host.dataDir, ...TRACES)).toEqual([]);
  });

  test('and drops a backup that is too damaged to rewrite', async () => {
    const host = startHost();
    const id = await host.add(TEXT);
    await host.backups.takeIfDue();
    const damaged = join(host.dataDir, 'backups', 'russet-2020-01-01.db');
    writeFileSync(damaged, TEXT.repeat(100));
    await lock(host, id);
    expect(existsSync(damaged)).toBe(false);
    expect(listBackups(host.dataDir)).toHaveLength(1);
    expect(host.saving.problem).toBeNull();
  });
});
