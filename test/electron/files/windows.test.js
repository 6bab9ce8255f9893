// The mirror and export on a real disk, with Node's file functions behaving as they do on Windows.
import { existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { eventually } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { createMirrored } from '../../support/mirror.js';
import { pretendPlatform } from '../../support/platform.js';
import { tempDir } from '../../support/temp.js';

const windows = vi.hoisted(() => ({
  /** Whether listings are those of a folder that OneDrive manages: libuv calls each entry a link. */
  isInCloud: false,
  asListed: (entry) =>
    windows.isInCloud && typeof entry !== 'string'
      ? {
          name: entry.name,
          isSymbolicLink: () => true,
          isFile: () => false,
          isDirectory: () => false,
        }
      : entry,
  watches: new Set(),
  /** A directory's 8.3 name and its long one. Only `realpathSync.native` knows that they are one. */
  shortName: undefined,
}));

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return {
    ...real,
    readdir: async (...args) => (await real.readdir(...args)).map(windows.asListed),
  };
});

vi.mock('node:fs', async (original) => {
  const real = await original();
  const { EventEmitter } = await import('node:events');
  const { sep } = await import('node:path');

  function realpathSync(path) {
    const { short, long } = windows.shortName ?? {};
    const resolved = real.realpathSync(path);
    return short && path.startsWith(short) ? resolved.replace(long, short) : resolved;
  }
  realpathSync.native = real.realpathSync.native;

  return {
    ...real,
    realpathSync,
    readdirSync: (...args) => real.readdirSync(...args).map(windows.asListed),
    /** The tests send its events. */
    watch(path, ...rest) {
      // As the real one does, it throws for a path that is gone.
      real.accessSync(path);
      const watch = Object.assign(new EventEmitter(), { path, report: rest.at(-1) });
      watch.isRecursive = rest[0].recursive === true;
      watch.close = () => windows.watches.delete(watch);
      windows.watches.add(watch);
      return watch;
    },
    renameSync(from, to) {
      if ([...windows.watches].some(({ path }) => path.startsWith(from + sep)))
        throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
      real.renameSync(from, to);
    },
  };
});

beforeEach(() => {
  windows.isInCloud = false;
  windows.shortName = undefined;
  pretendPlatform('win32');
});

async function mirrorWithSubfolder(root) {
  const mirrored = createMirrored(startHost(), root);
  const outer = await mirrored.host.addFolder('Work');
  const id = await mirrored.add('# Plan\n\nfirst', await mirrored.host.addFolder('Drafts', outer));
  return { ...mirrored, outer, id };
}

describe('in a folder that OneDrive or Dropbox manages', () => {
  test('the mirror keeps its notes, takes in edits, and still follows no real link', async () => {
    const { host, id, sync, change, at, folders } = await mirrorWithSubfolder();
    await sync();
    const elsewhere = createMirrored();
    elsewhere.write('Private.md', '# Private');
    symlinkSync(elsewhere.root, at('Linked'), 'junction');

    windows.isInCloud = true;
    change('Work/Drafts/Plan.md', 'first', 'second');
    expect(await sync()).toMatchObject({ state: 'current', trashed: 0, updated: 1, added: 0 });
    expect(await host.read(id)).toContain('second');
    expect(folders()).toEqual(['Drafts', 'Work']);
  });

  test('a second export goes into the directories of the first', async () => {
    const { host } = await mirrorWithSubfolder();
    const path = tempDir();
    await host.fileActions.exportNotes({ path });
    const first = readdirSync(path, { recursive: true }).sort();
    windows.isInCloud = true;
    await host.fileActions.exportNotes({ path });
    expect(readdirSync(path, { recursive: true }).sort()).toEqual(first);
  });
});

describe('watching', () => {
  const onlyWatch = () => {
    expect([...windows.watches]).toMatchObject([{ isRecursive: true }]);
    return [...windows.watches][0];
  };

  test('a folder with a subfolder can be renamed, in Russet and outside it', async () => {
    const { host, outer, watch, sync, at, folders } = await mirrorWithSubfolder();
    await watch();
    await sync();
    await host.actions.renameFolder({ id: outer, name: 'Office' });
    expect(await sync()).toMatchObject({ warnings: [] });
    expect(existsSync(at('Office/Drafts/Plan.md'))).toBe(true);

    renameSync(at('Office'), at('Desk'));
    onlyWatch().report('rename', 'Office');
    onlyWatch().report('rename', 'Desk');
    await eventually(folders).toEqual(['Desk', 'Drafts']);
  });

  test('an edit deep in the tree is seen, and one in a hidden directory is not', async () => {
    const { host, id, watch, sync, change, write } = await mirrorWithSubfolder();
    await watch();
    await sync();
    write('.git/Hidden.md', '# Hidden');
    onlyWatch().report('rename', '.git\\Hidden.md');
    change('Work/Drafts/Plan.md', 'first', 'second');
    onlyWatch().report('change', 'Work\\Drafts\\Plan.md');
    await eventually(() => host.read(id)).toContain('second');
    expect(await host.titles()).toEqual(['Plan']);
  });

  test('the mirror pauses when its root goes, and lets go of it', async () => {
    const { host, root, watch, remove } = await mirrorWithSubfolder();
    await watch();
    remove('');
    onlyWatch().report('rename', '\\\\?\\C:\\Users\\Ann\\Notes');
    await eventually(host.mirror.status).toMatchObject({ state: 'paused', path: root });
    expect(windows.watches.size).toBe(0);
  });

  test('a short name is not watched, nor taken for another folder than its long one', async () => {
    const parent = tempDir();
    const short = join(parent, 'ANNMAR~1');
    const long = join(parent, 'Ann Marie');
    mkdirSync(long);
    symlinkSync(long, short, 'junction');
    windows.shortName = { short, long };

    const { watch } = await mirrorWithSubfolder(join(short, 'Notes'));
    await watch();
    expect(onlyWatch().path).toContain(join('Ann Marie', 'Notes'));

    const host = startHost({ dataDir: join(long, 'Data') });
    await expect(host.mirror.setFolder(join(short, 'Data'))).rejects.toThrow('its own data');
  });
});
