// No power is cut here. The tests watch the calls on which surviving a power cut depends.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { repair } from '../../../electron/recovery/repair.js';
import { syncDirectory, syncDirectoryNow } from '../../../node/durable.js';
import { writePrivateFile } from '../../../node/private-file.js';
import { openSqlite } from '../../../node/sqlite.js';
import { writeWhole } from '../../../node/writing.js';
import { attach } from '../../support/attachments.js';
import { startHost } from '../../support/host.js';
import { createMirrored, typeBefore } from '../../support/mirror.js';
import { tempDir } from '../../support/temp.js';

const disk = vi.hoisted(() => ({
  /** `{ renamed }` and `{ synced }`, each with a path, in order. */
  calls: [],
  /** Runs before a path is synced, and may throw. */
  beforeSync: undefined,
  sync(path) {
    disk.beforeSync?.(path);
    disk.calls.push({ synced: path });
  },
}));

vi.mock('node:fs', async (original) => {
  const real = await original();
  const paths = new Map();
  return {
    ...real,
    openSync(path, ...rest) {
      const descriptor = real.openSync(path, ...rest);
      paths.set(descriptor, path);
      return descriptor;
    },
    fsyncSync: (descriptor) => disk.sync(paths.get(descriptor)),
    renameSync(from, to) {
      real.renameSync(from, to);
      disk.calls.push({ renamed: to });
    },
  };
});

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return {
    ...real,
    async open(path, ...rest) {
      const file = await real.open(path, ...rest);
      file.sync = async () => disk.sync(path);
      return file;
    },
    async rename(from, to) {
      await real.rename(from, to);
      disk.calls.push({ renamed: to });
    },
  };
});

beforeEach(() => {
  disk.calls = [];
  disk.beforeSync = undefined;
});

function expectRenamesSynced() {
  const isSyncedAfter = (at, path) =>
    disk.calls.slice(at).some(({ synced }) => synced === dirname(path));
  expect(disk.calls).toContainEqual({ renamed: expect.any(String) });
  expect(disk.calls.filter(({ renamed }, at) => renamed && !isSyncedAfter(at, renamed))).toEqual(
    [],
  );
  disk.calls = [];
}

test('every connection makes full checkpoints on macOS', () => {
  const db = openSqlite(join(tempDir(), 'any.db'));
  onTestFinished(db.close);
  expect(db.value('PRAGMA checkpoint_fullfsync')).toBe(1);
});

test('a file that is replaced is synced, and then its directory', async () => {
  const path = join(tempDir(), 'file');
  writePrivateFile(path, 'old');
  expectRenamesSynced();
  await writeWhole(path, (to) => writeFileSync(to, 'new'));
  expect(disk.calls).toEqual([
    { synced: expect.stringContaining('.russet-') },
    { renamed: expect.stringMatching(/file$/) },
    { synced: expect.any(String) },
  ]);
  expectRenamesSynced();
});

test('an attachment, a backup and a repair each sync what they rename', async () => {
  const host = startHost();
  await attach(host, await host.add('Note'), Buffer.from('bytes'));
  expect(disk.calls).toContainEqual({ synced: join(host.dataDir, 'attachments') });
  expectRenamesSynced();
  await host.backups.takeIfDue();
  expectRenamesSynced();
  host.close();
  await repair(host.dataDir);
  expectRenamesSynced();
});

test('the mirror syncs the files and directories that it writes or moves', async () => {
  const { host, add, sync } = createMirrored();
  const folderId = await host.addFolder('Work');
  const id = await add('# Plan\n\nfirst', folderId);
  await attach(host, id, Buffer.from('bytes'));
  await sync();
  expectRenamesSynced();
  await typeBefore(host, id, 'Plan', 'New ');
  await sync();
  expectRenamesSynced();
  await host.actions.renameFolder({ id: folderId, name: 'Office' });
  await sync();
  expectRenamesSynced();
});

test('a mirror that stops while it waits for the disk does not take its own write for an edit', async () => {
  const mirrored = createMirrored();
  const id = await mirrored.add('# Plan\n\nfirst');
  await mirrored.sync();
  await typeBefore(mirrored.host, id, 'first', 'very ');
  disk.beforeSync = (path) => path.endsWith('Notes') && mirrored.host.close();
  await expect(mirrored.sync()).rejects.toThrow('stopped');

  disk.beforeSync = undefined;
  mirrored.restart();
  expect(await mirrored.sync()).toMatchObject({ state: 'current', updated: 0 });
  expect(await mirrored.host.read(id)).toBe('Plan\nvery first');
  expect(mirrored.read('Plan.md')).toContain('very first');
});

test('a system that cannot sync a directory is no failure, but a failing disk is', async () => {
  const failWith = (code) => () => {
    throw Object.assign(new Error(code), { code });
  };
  const directory = tempDir();
  disk.beforeSync = failWith('EPERM');
  await expect(syncDirectory(directory)).resolves.toBeUndefined();
  expect(() => syncDirectoryNow(directory)).not.toThrow();
  disk.beforeSync = failWith('EIO');
  await expect(syncDirectory(directory)).rejects.toThrow('EIO');
  expect(() => syncDirectoryNow(directory)).toThrow('EIO');
});
