// Locked notes: what is known without the password, and where the earlier plain text goes.
import { randomBytes } from 'node:crypto';
import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createOpenKeys } from '../../shared/host/locks/open-keys.js';
import { openPasswordKeys } from '../../shared/host/locks/password.js';
import { createSealedDocs, openEntries } from '../../shared/host/locks/sealed-doc.js';
import { createOpener } from '../../shared/host/locks/sealing.js';
import { attach } from '../support/attachments.js';
import { addDevice, startDevice, syncAll } from '../support/devices.js';
import { startHost } from '../support/host.js';
import {
  appendInWindow,
  filesHolding,
  lock,
  openLockedNotes,
  PASSWORD,
  readLocked,
  removeLock,
} from '../support/locks.js';
import { createMirrored } from '../support/mirror.js';
import { startTestRelay } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import { foundIn, moveTo, readPlainBytes } from './support.js';

const SECRET = 'quetzalcoatl';
const TEXT = `Diary\n${SECRET}`;

test('a device link opens a locked note’s title, folder and hashes, and not its content', async () => {
  const relay = await startTestRelay();
  const owner = await startDevice(relay);
  const folderId = await owner.addFolder('Private');
  const id = await owner.add(TEXT, folderId);
  const hash = await attach(owner, id, Buffer.from('a private scan'), 'passport.pdf');
  const { createdAt, updatedAt } = await owner.actions.getNote({ id });
  await lock(owner, id);

  const thief = await addDevice(owner);
  const shown = { title: 'Diary', folderId, createdAt, updatedAt, preview: '' };
  expect(await thief.actions.getNote({ id })).toMatchObject(shown);
  await expect(thief.read(id)).rejects.toThrow('locked');
  const hidden = [SECRET, 'passport.pdf', 'a private scan'];
  const opened = await readPlainBytes(relay, await owner.actions.inviteDevice({}));
  expect(foundIn(opened, ['Diary', hash, ...hidden])).toEqual(['Diary', hash]);
  expect(filesHolding(thief.dataDir, hash)).not.toEqual([]);
  expect(filesHolding(thief.dataDir, ...hidden)).toEqual([]);
});

test('locking clears every Markdown folder that each device has written', async () => {
  const owner = await startDevice(await startTestRelay());
  const id = await owner.add(TEXT);
  await owner.add('Other');
  const scan = randomBytes(500);
  await attach(owner, id, scan, 'scan.pdf');
  const laptop = await addDevice(owner);
  const folders = [];
  for (const host of [owner, laptop]) {
    const [writtenOnce, former, present] = [0, 1, 2].map(() => createMirrored(host));
    await writtenOnce.sync();
    await former.watch();
    await present.watch();
    folders.push(writtenOnce, former, present);
  }
  await syncAll(owner, laptop);
  for (const { root } of folders) {
    expect(filesHolding(root, SECRET)).toEqual(['Diary.md']);
    expect(filesHolding(root, scan)).toHaveLength(1);
  }

  const returned = laptop.restart();
  await lock(owner, id);
  await syncAll(owner, returned);
  expect(await returned.locks.settle()).toBeUndefined();
  for (const { root, files } of folders) {
    expect(filesHolding(root, SECRET, scan)).toEqual([]);
    expect(files()).toEqual(['Other.md']);
  }
  expect(filesHolding([owner.dataDir, returned.dataDir], SECRET, scan)).toEqual([]);
});

test('locking does not reach an export, or a Markdown folder that is away', async () => {
  const mirrored = createMirrored();
  const { host, root } = mirrored;
  const id = await host.add(TEXT);
  const exported = tempDir();
  await host.fileActions.exportNotes({ path: exported });
  await mirrored.sync();
  renameSync(root, `${root} away`);

  await lock(host, id);
  expect(filesHolding(host.dataDir, SECRET)).toEqual([]);
  expect(filesHolding([exported, `${root} away`], SECRET)).toEqual(['Diary.md', 'Diary.md']);
});

test('locking does not reach a relay that was left', async () => {
  const [left, present] = [await startTestRelay(), await startTestRelay()];
  const owner = await startDevice(left);
  const id = await owner.add(TEXT);
  await owner.actions.syncNow({});
  await moveTo(owner, present);
  await lock(owner, id);
  await syncAll(owner);

  const link = await owner.actions.inviteDevice({});
  expect((await readPlainBytes(present, link)).includes(SECRET)).toBe(false);
  expect((await readPlainBytes(left, link)).includes(SECRET)).toBe(true);
});

test('an old password with old data opens later edits, until the note is locked anew', async () => {
  const NEXT = 'battery staple';
  const host = startHost();
  const id = await host.add(TEXT);
  await lock(host, id);
  const { spaces, log } = host.storage;
  const oldKeys = createOpenKeys(await openPasswordKeys(spaces.get('personal'), PASSWORD));

  /** All that the old keys open, in every lock that the note has had. */
  function readWithOldKeys() {
    const updates = spaces
      .locks()
      .allOf(id)
      .flatMap((row) => {
        const pair = oldKeys.pairOf(row);
        if (!pair) return [];
        const entries = createSealedDocs(log).use(row.id, (doc) => doc.entries());
        return [...openEntries(entries, createOpener('update', pair)).values()];
      });
    return Buffer.concat(updates);
  }

  await host.actions.changeLockPassword({ current: PASSWORD, next: NEXT });
  await openLockedNotes(host, NEXT);
  await appendInWindow(host, id, 'xochimilco');
  expect(foundIn(readWithOldKeys(), [SECRET, 'xochimilco'])).toEqual([SECRET, 'xochimilco']);

  await removeLock(host, id, NEXT);
  await lock(host, id, NEXT);
  await appendInWindow(host, id, 'popocatepetl');
  expect(await readLocked(host, id, NEXT)).toContain('popocatepetl');
  expect(readWithOldKeys().includes('popocatepetl')).toBe(false);
});
