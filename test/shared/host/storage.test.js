import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { databasePath, findDataDir } from '../../../electron/data-folder.js';
import { openHost } from '../../../electron/host.js';
import { createReplicas } from '../../../shared/host/replicas.js';
import { openSqlite } from '../../../node/sqlite.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { startHost } from '../../support/host.js';
import { fingerprintFolder, tempDir } from '../../support/temp.js';
import { recordUpdates } from '../../support/yjs.js';

const countUpdates = (host, id) =>
  host.storage.db.value('SELECT count(*) FROM updates WHERE doc = ?', id);

/** What a crash at this moment would leave on disk. */
function afterCrash(host) {
  const dataDir = tempDir();
  for (const suffix of ['', '-wal'])
    cpSync(databasePath(host.dataDir) + suffix, databasePath(dataDir) + suffix);
  return startHost({ dataDir });
}

async function copyOf(host, id) {
  const copy = createContentHandle(new Y.Doc());
  Y.applyUpdate(copy.ydoc, await host.edit(id, ({ ydoc }) => Y.encodeStateAsUpdate(ydoc)));
  return copy;
}

test('an edit is on disk before the event loop turns, and the index catches up after a crash', async () => {
  const host = startHost();
  const id = await host.add('Draft');
  (await host.openBody(id)).write('Final\nlast word');
  await Promise.resolve();
  const recovered = afterCrash(host);
  expect(await recovered.read(id)).toBe('Final\nlast word');
  expect(await recovered.titles({ search: 'last word' })).toEqual(['Final']);
});

test('opening a note writes nothing', async () => {
  const host = startHost();
  const id = await host.add('Note');
  await host.list({ search: 'note' });
  const changes = () => host.storage.db.value('SELECT total_changes()');
  const before = changes();
  await host.edit(id, (body) => body.asRichText());
  await host.list();
  expect(changes()).toBe(before);
});

test('the log is compacted while typing and on close, losing nothing', async () => {
  const host = startHost();
  const id = await host.add('x');
  const body = await host.openBody(id);
  const text = body.asRichText().get(0).get(0);
  for (let n = 0; n < 2500; n += 1) text.insert(text.length, 'y');
  await Promise.resolve();
  expect(countUpdates(host, id)).toBeLessThan(1000);
  body.close();
  expect(countUpdates(host, id)).toBe(1);
  expect(await host.restart().read(id)).toBe(`x${'y'.repeat(2500)}`);
});

test('an update that waits for an earlier one outlasts a compaction and a restart', async () => {
  let host = startHost();
  const id = await host.add('start');
  const key = { space: 'personal', doc: id };
  const other = await copyOf(host, id);
  const updates = recordUpdates(other);
  other.write('start one');
  other.write('start one two');

  host.storage.log.append(key, updates[1]);
  await host.edit(id, (body) => {
    for (let n = 0; n < 30; n += 1) body.write(`${n}\nstart`);
  });
  expect(countUpdates(host, id)).toBe(1);
  host = host.restart();
  host.storage.log.append(key, updates[0]);
  expect(await host.read(id)).toBe('29\nstart one two');
});

describe.each([
  ['full', 'PRAGMA max_page_count = 1', 'PRAGMA max_page_count = 1000000', 'The disk is full.'],
  [
    'read-only',
    'PRAGMA query_only = ON',
    'PRAGMA query_only = OFF',
    'The data folder is read-only.',
  ],
])('when the disk is %s', (_name, breakIt, mendIt, message) => {
  test('the failure is reported, and the text kept and saved later', async () => {
    const host = startHost();
    const id = await host.add('Before');
    await host.list();
    const problems = [];
    host.saving.onProblem((problem) => problems.push(problem));
    const long = `After\n${'word '.repeat(50_000)}`;

    host.storage.db.exec(breakIt);
    await host.edit(id, (body) => body.write(long));
    const added = await host.add('Made meanwhile');
    expect(problems).toEqual([message]);
    expect([await host.read(id), await host.read(added)]).toEqual([long, 'Made meanwhile']);

    host.storage.db.exec(mendIt);
    await expect.poll(() => problems, { timeout: 10_000 }).toEqual([message, null]);
    const recovered = afterCrash(host);
    expect(await recovered.read(id)).toBe(long);
    expect((await recovered.titles()).sort()).toEqual(['After', 'Made meanwhile']);
  });
});

test('a deleted index is rebuilt', async () => {
  const first = startHost();
  const folderId = await first.addFolder('Work');
  await first.add('Report\nquarterly figures', folderId);
  first.close();
  const db = openSqlite(databasePath(first.dataDir));
  db.exec('DROP TABLE index_notes');
  db.close();
  const host = first.restart();
  expect(await host.titles({ search: 'quarter' })).toEqual(['Report']);
  expect([host.folders()[0].name, await host.titles({ scope: folderId })]).toEqual([
    'Work',
    ['Report'],
  ]);
});

test('a damaged note does not keep the others from opening', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const first = startHost();
  const [bad, good] = [await first.add('Bad'), await first.add('Good')];
  first.storage.log.append({ space: 'personal', doc: bad }, new Uint8Array([9, 9, 9]));
  const host = first.restart();
  await expect(host.read(bad)).rejects.toThrow();
  expect([await host.read(good), await host.titles({ search: 'good' })]).toEqual([
    'Good',
    ['Good'],
  ]);
  expect(countUpdates(host, bad)).toBe(2);
});

test('erasing a note, even an open one, leaves none of its text in the file', async () => {
  const host = startHost();
  await host.add('harpsichord');
  const id = await host.add('Secret\nxylophonist');
  await host.list({ search: 'xylo' });
  const body = await host.openBody(id);
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  for (let n = 0; n < 30; n += 1) body.write(`Secret\nxylophonist ${n}`);
  body.close();
  expect([await host.titles({ search: 'xylo', scope: 'trash' }), countUpdates(host, id)]).toEqual([
    [],
    0,
  ]);
  host.close();
  const stored = Buffer.concat(
    readdirSync(host.dataDir).map((name) => readFileSync(join(host.dataDir, name))),
  );
  expect([stored.includes('xylophonist'), stored.includes('harpsichord')]).toEqual([false, true]);
});

test('after a clean exit, the database file alone holds everything', async () => {
  const host = startHost();
  await host.add('Whole');
  host.close();
  const dataDir = tempDir();
  cpSync(databasePath(host.dataDir), databasePath(dataDir));
  expect(await startHost({ dataDir }).titles()).toEqual(['Whole']);
});

describe('the data folder', () => {
  test('has one owner at a time', () => {
    const host = startHost();
    expect(() => openHost({ dataDir: host.dataDir })).toThrow('Another Russet is using');
    expect(() => host.restart()).not.toThrow();
  });

  test('is refused and left untouched if it is from a newer version', () => {
    const host = startHost();
    host.storage.db.exec('PRAGMA user_version = 2');
    host.close();
    const before = fingerprintFolder(host.dataDir);
    expect(() => host.restart()).toThrow(/newer version of Russet.*Update Russet/);
    expect(fingerprintFolder(host.dataDir)).toEqual(before);
  });

  test('is refused, naming the cause, if it is a file or holds something else', () => {
    const dataDir = tempDir();
    writeFileSync(databasePath(dataDir), 'not a database, but long enough to have a header');
    expect(() => openHost({ dataDir })).toThrow(/russet\.db is damaged: file is not a database/);
    expect(readFileSync(databasePath(dataDir), 'utf8')).toMatch(/^not a database/);
    expect(() => openHost({ dataDir: databasePath(dataDir) })).toThrow(/cannot keep notes in/);
  });

  test('comes from the flag, then the environment', () => {
    const [a, b] = [join(tempDir(), 'a'), tempDir()];
    expect(findDataDir(['--data-dir', a], { RUSSET_DATA_DIR: b })).toBe(a);
    expect(findDataDir([`--data-dir=${a}`], {})).toBe(a);
    expect(findDataDir([], { RUSSET_DATA_DIR: b })).toBe(b);
    expect(() => findDataDir(['--data-dir'], {})).toThrow('needs a folder');
  });
});

test('a replica gets others’ edits but not its own, and cannot send a damaged one', async () => {
  const host = startHost();
  const id = await host.add('one');
  const sent = [];
  const replicas = createReplicas({
    openBody: host.openBody,
    send: (_name, { replica }) => sent.push(replica),
  });
  await replicas.open(1, id);
  await replicas.open(2, id);
  const copy = await copyOf(host, id);
  const updates = recordUpdates(copy);
  copy.write('one two');
  expect(() => replicas.update(1, updates[0].slice(0, -2))).toThrow('not a valid Yjs update');
  replicas.update(1, updates[0]);
  expect([sent, await host.read(id)]).toEqual([[2], 'one two']);
  replicas.closeAll();
  expect(() => replicas.update(1, updates[0])).toThrow('not open');
  expect(host.storage.spaces.get('personal').documents.notes.body.isOpen(id)).toBe(false);
});
