import fc from 'fast-check';
import {
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createBackups, listBackups } from '../../../electron/recovery/backups.js';
import { checkDatabase } from '../../../electron/recovery/check.js';
import { repair, requestRepair } from '../../../electron/recovery/repair.js';
import { attach, hasFile } from '../../support/attachments.js';
import { createCli } from '../../support/cli.js';
import { addDevice, append, startDevice, syncAll } from '../../support/devices.js';
import { createClock, DAY, startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';

const textOf = (n) => `Note ${n}\n${`Words of note ${n}. `.repeat(n % 7 === 0 ? 600 : 10)}end${n}`;
const TEXTS = Array.from({ length: 30 }, (_, n) => textOf(n));
const fileOf = ({ dataDir }) => join(dataDir, 'russet.db');

async function library({ hasBackup = false, host = startHost() } = {}) {
  const folderId = await host.addFolder('Kept');
  for (const text of TEXTS) await host.add(text, folderId);
  await host.whenIndexed();
  if (hasBackup) await host.backups.takeIfDue();
  return host;
}

/** A copy, as the binding keeps a closed database open in this process. */
function copyOf(host) {
  const dataDir = tempDir();
  cpSync(host.dataDir, dataDir, { recursive: true, filter: (path) => !/-shm$/.test(path) });
  return { dataDir };
}

const closedCopyOf = (host) => (host.close(), copyOf(host));

function change(folder, edit) {
  const bytes = readFileSync(fileOf(folder));
  edit(bytes);
  writeFileSync(fileOf(folder), bytes);
}

/** Flips a bit in each place where the words are stored, or only where `isWanted` says. */
const flipAt = (folder, words, isWanted = () => true) =>
  change(folder, (bytes) => {
    for (let at = bytes.indexOf(words); at >= 0; at = bytes.indexOf(words, at + 1))
      if (isWanted(bytes, at)) bytes[at] ^= 1;
  });
const isInUpdate = (bytes, at) =>
  bytes.subarray(Math.max(0, at - 400), at).includes('paragraph') && bytes[at + 4] < 32;

async function textsIn({ dataDir }) {
  const host = startHost({ dataDir });
  await host.whenIndexed();
  const texts = await Promise.all((await host.list()).notes.map(({ id }) => host.read(id)));
  host.close();
  return texts.sort();
}

test('a backup a day is taken while notes are written, seven are kept, and each opens', async () => {
  const clock = createClock();
  const host = await library({ host: startHost({ now: clock.now }) });
  for (let day = 0; day < 9; day += 1, clock.time += DAY)
    await Promise.all([host.backups.takeIfDue(), host.backups.takeIfDue(), host.add(`Day ${day}`)]);
  const backups = listBackups(host.dataDir);
  expect(backups.map(({ day }) => day.slice(5))).toEqual(
    ['23', '22', '21', '20', '19', '18', '17'].map((day) => `06-${day}`),
  );
  const restored = { dataDir: tempDir() };
  copyFileSync(backups[0].path, fileOf(restored));
  expect(await textsIn(restored)).toEqual(expect.arrayContaining([...TEXTS, 'Day 7']));
});

test('the daily backup waits for bulk work to end', async () => {
  const host = await library();
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const isBusy = vi.fn().mockReturnValueOnce(true).mockReturnValue(false);
  const backups = createBackups(host, isBusy);
  backups.start();
  await vi.advanceTimersToNextTimerAsync();
  expect(existsSync(join(host.dataDir, 'backups'))).toBe(false);
  await vi.advanceTimersToNextTimerAsync();
  expect(existsSync(join(host.dataDir, 'backups'))).toBe(true);
  await backups.takeIfDue();
  backups.close();
  expect(listBackups(host.dataDir)).toHaveLength(1);
});

test('one changed bit is noticed, spoils no other note or backup, and its words are rescued', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const folder = closedCopyOf(await library());
  flipAt(folder, 'end5', isInUpdate);
  const host = startHost(copyOf(folder));
  const idOf = async (title) => (await host.actions.findNotesByTitle({ title }))[0].id;
  await expect(host.read(await idOf('Note 5'))).rejects.toThrow(/checksum/);
  expect([host.damage.isFound, await host.read(await idOf('Note 6'))]).toEqual([true, textOf(6)]);
  await expect(host.backups.takeIfDue()).rejects.toThrow(/checksum/);
  expect(listBackups(host.dataDir)).toEqual([]);

  const before = readFileSync(fileOf(folder));
  const report = await repair(folder.dataDir);
  expect(report).toMatchObject({ asText: ['Note 5'], fromBackup: [], incomplete: [] });
  expect(readFileSync(join(report.keptIn, 'russet.db')).equals(before)).toBe(true);
  expect(await textsIn(folder)).toEqual(expect.arrayContaining(TEXTS));
});

test.each([
  [
    'cut in half',
    (folder) => truncateSync(fileOf(folder), readFileSync(fileOf(folder)).length / 2 + 100),
  ],
  ['emptied', (folder) => truncateSync(fileOf(folder), 0)],
  ['deleted', (folder) => rmSync(fileOf(folder))],
  ['without its list of tables', (folder) => change(folder, (bytes) => bytes.fill(7, 100, 4096))],
  ['without its header', (folder) => change(folder, (bytes) => bytes.fill(7, 0, 4096))],
])('a database that is %s is refused, and the doctor brings every note back', async (_, spoil) => {
  const folder = closedCopyOf(await library({ hasBackup: true }));
  spoil(folder);
  const russet = createCli(folder.dataDir);
  expect(await russet.attempt(['ls'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('russet doctor'),
  });
  expect(await russet(['doctor'])).toMatch(/^Damage: .*with 30 notes.*kept in .*Backup: /s);
  expect((await russet.json(['ls'])).map(({ folder }) => folder)).toEqual(Array(30).fill('Kept'));
  expect(await russet(['doctor'])).toMatch(/^The database is sound/);
  expect(await textsIn(folder)).toEqual(TEXTS.toSorted());
});

test('whatever bits are flipped, a repair gives back every note', async () => {
  const sound = closedCopyOf(await library({ hasBackup: true }));
  const { length } = readFileSync(fileOf(sound));
  const flips = fc.array(fc.tuple(fc.integer({ min: 64, max: length - 1 }), fc.nat(7)), {
    minLength: 20,
    maxLength: 200,
    size: 'max',
  });
  await fc.assert(
    fc.asyncProperty(fc.noBias(flips), async (places) => {
      const folder = copyOf(sound);
      change(folder, (bytes) => places.forEach(([at, bit]) => (bytes[at] ^= 1 << bit)));
      await repair(folder.dataDir);
      expect(checkDatabase(folder.dataDir)).toEqual([]);
      expect(await textsIn(folder)).toEqual(expect.arrayContaining(TEXTS));
    }),
    { numRuns: Number(process.env.RUSSET_TORTURE ? 300 : 8), endOnFailure: true },
  );
}, 600_000);

test('a repair keeps later edits, deletions, the log’s last commits and what could not be saved', async () => {
  const host = await library({ hasBackup: true });
  const [first, second, third] = (await host.list()).notes;
  await append(host, first.id, 'later');
  await host.actions.trashNotes({ ids: [second.id] });
  await host.actions.eraseNotes({ ids: [second.id] });
  host.storage.writer.flush();
  const folder = copyOf(host);
  await host.edit(third.id, (body) => {
    body.write(`${body.read()} unsaved`);
    requestRepair(folder.dataDir, host.storage.log.unsaved());
  });
  expect(() => startHost(folder)).toThrow(/waiting to be repaired/);
  expect(await repair(folder.dataDir)).toMatchObject({ notes: 29, fromBackup: [], asText: [] });
  const texts = await textsIn(folder);
  expect(texts).toEqual(expect.arrayContaining([`${textOf(29)}\nlater`, `${textOf(27)} unsaved`]));
  expect(texts).not.toContain(textOf(28));
});

test('with the list of notes lost and no backup, folders come from the index', async () => {
  const folder = closedCopyOf(await library());
  flipAt(folder, 'rows:notes');
  flipAt(folder, 'isPinned');
  await repair(folder.dataDir);
  const notes = await createCli(folder.dataDir).json(['ls']);
  expect(notes.map(({ folder }) => folder)).toEqual(Array(30).fill('Kept'));
});

test('after a repair, sync brings back what was lost, and the other device loses nothing', async () => {
  const host = await library({ host: await startDevice(await startTestRelay()) });
  const other = await addDevice(host);
  const folder = closedCopyOf(host);
  truncateSync(fileOf(folder), 4096);
  await repair(folder.dataDir);
  const again = startHost(folder);
  await syncAll(again, other);
  for (const device of [again, other])
    expect(await textsIn(closedCopyOf(device))).toEqual(TEXTS.toSorted());
});

test('after a repair, a file that only a version holds outlasts the other notes that have it', async () => {
  const [old, bytes] = [startHost(), Buffer.from('scan')];
  const [emptied, other] = [await old.add('Emptied'), await old.add('Other')];
  const hash = await attach(old, emptied, bytes);
  await attach(old, other, bytes);
  await old.edit(emptied, (body) => body.write('Emptied'));
  const folder = closedCopyOf(old);
  await repair(folder.dataDir);
  const host = startHost(folder);
  await host.actions.trashNotes({ ids: [other] });
  await host.actions.eraseNotes({ ids: [other] });
  expect(hasFile(host, hash, bytes)).toBe(true);
});

test('the doctor names rows that it cannot read, and keeps them', async () => {
  const host = startHost();
  await host.add('Readable');
  const { ydoc } = host.library.space('personal');
  ydoc.getMap('rows:folders').set('from-later', { _v: 99, name: 'Later' });
  ydoc.getMap('rows:notes').set('broken', { _v: 1, createdAt: 'yesterday' });
  await host.whenIndexed();
  const russet = createCli(copyOf(host).dataDir);

  const text = await russet(['doctor']);
  expect(text).toMatch(
    /row from-later of “folders” cannot be read: it has version 99.*newer Russet/,
  );
  expect(text).toMatch(/row broken of “notes” cannot be read: .*createdAt/s);
  const { unreadable } = JSON.parse(await russet(['doctor', '--json']));
  expect(
    unreadable.map(({ space, table, id, reason }) => [space, table, id, reason]).sort(),
  ).toEqual([
    ['personal', 'folders', 'from-later', 'newer'],
    ['personal', 'notes', 'broken', 'invalid'],
  ]);
});

test('the doctor names missing and altered attachments, and rebuilds a deleted index', async () => {
  const host = startHost();
  const id = await host.add('Papers');
  const hashes = [];
  for (const name of ['gone.pdf', 'altered.pdf', 'fine.pdf'])
    hashes.push(await attach(host, id, Buffer.from(name), name));
  await host.whenIndexed();
  rmSync(host.blobs.pathOf(hashes[0]));
  writeFileSync(host.blobs.pathOf(hashes[1]), 'other');
  host.storage.db.exec('DROP TABLE index_trigrams');
  const folder = copyOf(host);
  const { code, stdout } = await createCli(folder.dataDir).attempt(['doctor', '--json']);
  expect([code, JSON.parse(stdout).attachments]).toEqual([
    1,
    [
      '“gone.pdf” in “Papers” is not on this device.',
      '“altered.pdf” in “Papers” is damaged, and was set aside.',
    ],
  ]);
  const again = startHost(folder);
  expect([
    await again.titles({ search: 'papers' }),
    hasFile(again, hashes[2], Buffer.from('fine.pdf')),
  ]).toEqual([['Papers'], true]);
  expect([
    existsSync(join(folder.dataDir, 'damaged')),
    readdirSync(join(folder.dataDir, 'backups')).length,
  ]).toEqual([false, 1]);
});
