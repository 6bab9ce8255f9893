// On a real, small file system. Mounting one takes root on Linux, and elsewhere these are skipped.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { attach, filesIn } from '../support/attachments.js';
import { createCli } from '../support/cli.js';
import { addDevice, append, eventually, overviewOf, startDevice } from '../support/devices.js';
import { png, readFiles, writeFiles } from '../support/files.js';
import { startHost } from '../support/host.js';
import { createMirrored } from '../support/mirror.js';
import { tempDir } from '../support/temp.js';
import { addAll, allTexts, inspect, LIMIT, prepare, sampleTexts } from '../support/torture.js';
import { kill, startRelayProcess } from '../support/victims.js';

const FULL = /disk is full|no space left/i;
const READ_ONLY = /read-?only/i;
const LONG = 'long '.repeat(20_000).trim();

function mountDisk({ skip }) {
  const root = tempDir();
  const mount = (...args) => spawnSync('mount', [...args, root]).status === 0;
  if (process.platform !== 'linux' || !mount('-t', 'tmpfs', '-o', 'size=16m', 'tmpfs'))
    skip('this user may not mount a file system');
  onTestFinished(() => void spawnSync('umount', ['--lazy', root]));
  const filler = join(root, 'filler');
  return {
    at: (name) => join(root, name),
    fill(leftBytes = 0) {
      const { bavail, bsize } = statfsSync(root);
      writeFileSync(filler, Buffer.alloc(Math.max(0, bavail * bsize - leftBytes)));
    },
    protect: () => expect(mount('-o', 'remount,ro')).toBe(true),
    mend() {
      expect(mount('-o', 'remount,rw')).toBe(true);
      rmSync(filler, { force: true });
    },
  };
}

/** Expects a failure whose last line names its cause. */
async function expectRefusal(attempt, cause) {
  const { code, stderr } = await attempt;
  expect(code).toBe(1);
  expect(stderr.trim().split('\n').at(-1)).toMatch(new RegExp(`^russet: .*(${cause.source})`, 'i'));
}

const FAULTS = [
  ['full', (disk) => disk.fill(8192), FULL],
  ['read-only', (disk) => disk.protect(), READ_ONLY],
];

test(
  'an import that fills the disk says so, and is completed once there is room',
  LIMIT,
  async (context) => {
    const disk = mountDisk(context);
    const { dataDir } = await prepare((host) => host.add('Before'), disk.at('data'));
    const texts = sampleTexts(40, 1000);
    const source = writeFiles(Object.fromEntries(texts.map((text, n) => [`${n}.md`, `# ${text}`])));
    const russet = createCli(dataDir);
    for (const left of [0, 300_000]) {
      disk.fill(left);
      await expectRefusal(russet.attempt(['import', source]), FULL);
      disk.mend();
    }
    await russet(['import', source]);
    expect(await inspect(dataDir, allTexts)).toHaveLength(texts.length + 1);
  },
);

test(
  'a picture that does not fit leaves no part behind, and comes with the next import',
  LIMIT,
  async (context) => {
    const disk = mountDisk(context);
    const host = startHost({ dataDir: disk.at('data') });
    const picture = png('x'.repeat(3_000_000));
    const paths = [writeFiles({ 'Trip.md': '# Trip\n\n![](a.png)', 'a.png': picture })];
    disk.fill(1_000_000);
    await expect(host.attachments.add('a.png', [picture])).rejects.toThrow(FULL);
    expect(JSON.stringify(await host.fileActions.importFiles({ paths }).catch(String))).toMatch(
      FULL,
    );
    expect(filesIn(host.dataDir)).toEqual([]);
    disk.mend();
    await host.fileActions.importFiles({ paths });
    expect(await host.titles()).toEqual(['Trip']);
    const [{ id }] = (await host.list()).notes;
    expect(await host.actions.readNote({ id, format: 'markdown' })).toContain('russet://file/');
  },
);

test.for(FAULTS)(
  'an export to a %s disk leaves the earlier export whole',
  LIMIT,
  async ([, harm, cause], context) => {
    const [disk, host] = [mountDisk(context), startHost()];
    const id = await host.add('Plan\nfirst');
    const [path, page] = [disk.at('out'), disk.at('out/Plan.html')];
    const exportAll = () => host.fileActions.exportNotes({ path });
    const exportPage = () => host.fileActions.exportNoteAs({ id, format: 'html', path: page });
    await exportAll().then(exportPage);
    const before = readFiles(path);
    harm(disk);
    for (const change of [
      () => append(host, id, LONG),
      () => attach(host, id, Buffer.from(LONG)),
    ]) {
      await change();
      for (const run of [exportAll, exportPage])
        expect(JSON.stringify(await run().catch(String))).toMatch(cause);
      expect(readFiles(path)).toEqual(before);
    }
    disk.mend();
    expect(await exportAll()).toMatchObject({ exported: 1, skipped: [] });
  },
);

test.for(FAULTS)(
  'a mirror on a %s disk keeps its files, says why, and catches up',
  LIMIT,
  async ([, harm, cause], context) => {
    const disk = mountDisk(context);
    const { host, add, sync, root, read } = createMirrored(startHost(), disk.at('Notes'));
    const id = await add('Plan\n\nfirst');
    await sync();
    const before = readFiles(root);
    harm(disk);
    await append(host, id, LONG);
    await add(`New\n\n${LONG}`);
    expect(JSON.stringify(await sync().catch(String))).toMatch(cause);
    expect(readFiles(root)).toEqual(before);
    disk.mend();
    expect(await sync()).toMatchObject({ state: 'current', warnings: [], written: 2 });
    expect(read('Plan.md')).toContain(LONG);
    expect(await allTexts(host)).toEqual([`New\n${LONG}`, `Plan\nfirst\n${LONG}`]);
  },
);

test(
  'a backup that does not fit gives its room back, and saving goes on',
  LIMIT,
  async (context) => {
    const disk = mountDisk(context);
    const host = startHost({ dataDir: disk.at('data') });
    const [id] = await addAll(host, sampleTexts(10, 5000));
    await host.whenIndexed();
    disk.fill(250_000);
    await expect(host.backups.takeIfDue()).rejects.toThrow(FULL);
    expect(readdirSync(disk.at('data/backups'))).toEqual([]);
    await append(host, id, 'more');
    expect(host.storage.writer.flush()).toBe(true);
    disk.mend();
    await host.backups.takeIfDue();
    expect(readdirSync(disk.at('data/backups'))).toHaveLength(1);
  },
);

test(
  'a repair with no room or no right to write changes nothing, and takes no room',
  LIMIT,
  async (context) => {
    const [disk, texts] = [mountDisk(context), sampleTexts(10)];
    const { dataDir } = await prepare((host) => addAll(host, texts), disk.at('data'));
    const [russet, path] = [createCli(dataDir), join(dataDir, 'russet.db')];
    const damaged = readFileSync(path).fill(0, 0, 200);
    writeFileSync(path, damaged);
    const fillTo = (share) => [() => disk.fill(Math.round(damaged.length * share)), FULL];
    for (const [harm, cause] of [[disk.protect, READ_ONLY], ...[0.5, 1.3, 2.5].map(fillTo)]) {
      harm();
      await expectRefusal(russet.attempt(['doctor']), cause);
      expect(readFileSync(path).equals(damaged)).toBe(true);
      if (existsSync(disk.at('data/damaged')))
        expect(readdirSync(disk.at('data/damaged'))).toEqual([]);
      disk.mend();
    }
    await russet(['doctor']);
    expect(await inspect(dataDir, allTexts)).toEqual(texts);
  },
);

test(
  'a relay on a full disk acknowledges nothing, and on a read-only one does not start',
  LIMIT,
  async (context) => {
    const disk = mountDisk(context);
    const relay = await startRelayProcess(disk.at('relay'));
    const device = await startDevice(relay);
    const id = await device.add('Plan');
    await device.actions.syncNow({});
    disk.fill();
    await append(device, id, LONG);
    await eventually(async () => (await overviewOf(device)).status).toHaveProperty('reason');
    disk.mend();
    await eventually(() => device.actions.syncNow({}).then(() => 'synced', String)).toBe('synced');
    expect(await (await addDevice(device)).read(id)).toBe(`Plan\n${LONG}`);
    expect(await kill(relay)).toBe(true);
    disk.protect();
    await expectRefusal(
      createCli(disk.at('relay')).attempt(['relay', '--port', '0', '--token', 't']),
      READ_ONLY,
    );
  },
);
