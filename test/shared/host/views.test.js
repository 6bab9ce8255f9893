import fc from 'fast-check';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildFolderTree, pathTo } from '../../../shared/notes/folder-tree.js';
import { createCli } from '../../support/cli.js';
import { eventually } from '../../support/devices.js';
import { createClock, startHost } from '../../support/host.js';

const open = ({ dataDir }) => ['-readonly', '-json', join(dataDir, 'russet.db')];
const sql = (folder, query) =>
  JSON.parse(execFileSync('sqlite3', [...open(folder), query], { encoding: 'utf8' }) || '[]');

test('the system’s sqlite3 reads every view, while Russet runs and after it has quit', async () => {
  const host = startHost(createClock());
  const plans = await host.addFolder('Plans', await host.addFolder('Work'));
  const old = await host.add('Old');
  const text = `# Trip 🧭\n\n- [ ] #Travel/Italy, see [Old](russet://note/${old})`;
  const id = await host.actions.createNote({ text, format: 'markdown', folderId: plans });
  await host.actions.pinNotes({ ids: [id], isPinned: true });
  await host.actions.trashNotes({ ids: [old] });
  await host.whenIndexed();
  const [trip, trashed] = await Promise.all([id, old].map((id) => host.actions.getNote({ id })));
  const iso = (time) => new Date(time).toISOString();
  const examples = [...readFileSync('docs/cli.md', 'utf8').matchAll(/```sql\n([^`]*)```/g)];

  for (const next of [host.close, () => {}]) {
    expect(sql(host, 'SELECT * FROM notes WHERE deleted_at IS NULL')).toEqual([
      {
        id,
        title: 'Trip 🧭',
        text: 'Trip 🧭\n#Travel/Italy, see Old',
        folder_id: plans,
        folder: 'Work/Plans',
        is_pinned: 1,
        created_at: iso(trip.createdAt),
        updated_at: iso(trip.updatedAt),
        deleted_at: null,
      },
    ]);
    expect(sql(host, `SELECT folder, deleted_at FROM notes WHERE id = '${old}'`)).toEqual([
      { folder: null, deleted_at: iso(trashed.deletedAt) },
    ]);
    expect(sql(host, 'SELECT * FROM tags')).toEqual([{ note_id: id, tag: 'travel/italy' }]);
    expect(sql(host, 'SELECT * FROM links')).toEqual([{ note_id: id, target_id: old }]);
    expect(examples.map(([, query]) => sql(host, ` ${query}`).length)).toEqual([1, 1]);
    next();
  }
});

test('`folders` resolves missing parents and cycles as the app does', () => {
  const { storage, dataDir } = startHost();
  const parents = fc.array(fc.option(fc.nat(9)), { maxLength: 8 });
  const byId = (a, b) => a.id.localeCompare(b.id);
  fc.assert(
    fc.property(parents, (numbers) => {
      const rows = numbers.map((parent, at) => ({
        id: `f${at}`,
        name: `"${at}'`,
        order: 'a0',
        parentId: parent === null ? null : `f${parent}`,
      }));
      storage.db.run('DELETE FROM index_folders');
      for (const row of rows)
        storage.db.run("INSERT INTO index_folders VALUES (?, '', ?)", row.id, JSON.stringify(row));
      const tree = buildFolderTree(rows);
      const expected = [...tree.byId.values()].map(({ id, name, parentId }) => ({
        id,
        name,
        parent_id: parentId,
        path: pathTo(tree, id)
          .map((each) => each.name)
          .join('/'),
      }));
      expect(sql({ dataDir }, 'SELECT * FROM folders').sort(byId)).toEqual(expected);
    }),
    { numRuns: 60, examples: [[[1, 2, 1]], [[0, 0]], [[9, 0]]] },
  );
});

test('a reader in mid-transaction holds up no save, quit or start, and typing shows soon', async () => {
  let host = startHost();
  const id = await host.add('Before');
  await host.whenIndexed();
  const reader = spawn('sqlite3', open(host));
  onTestFinished(() => void reader.kill());
  reader.stdin.write('BEGIN; SELECT text FROM notes;\n');
  expect(String(await once(reader.stdout, 'data'))).toContain('Before');

  await host.actions.appendToNote({ id, text: 'during' });
  expect(host.storage.writer.flush()).toBe(true);
  host = host.restart();
  const body = await host.openBody(id);
  body.write('Before\nduring\ntyped');
  expect(host.storage.writer.flush()).toBe(true);
  await eventually(() => sql(host, 'SELECT text FROM notes')).toEqual([
    { text: 'Before\nduring\ntyped' },
  ]);
  body.close();
});

test('the views are current when a command ends', async () => {
  const russet = createCli();
  await russet(['append', await russet(['new'], 'One')], 'two #three');
  expect(sql(russet, 'SELECT text, tag FROM notes JOIN tags ON note_id = id')).toEqual([
    { text: 'One\ntwo #three', tag: 'three' },
  ]);
});

test('the views outlast a rebuild of the index, and replace older definitions', async () => {
  let host = startHost();
  await host.add('Kept #tag', await host.addFolder('Home'));
  await host.whenIndexed();
  host.storage.db.exec(`UPDATE index_version SET version = 0; DROP VIEW links; DROP VIEW tags;
    CREATE VIEW tags AS SELECT 'old' AS tag; CREATE VIEW mine AS SELECT text, folder FROM notes`);
  host = host.restart();
  await host.whenIndexed();
  expect(sql(host, 'SELECT text, folder, tag FROM mine, tags')).toEqual([
    { text: 'Kept #tag', folder: 'Home', tag: 'tag' },
  ]);
  expect(sql(host, 'SELECT * FROM links')).toEqual([]);

  const schemaVersion = sql(host, 'PRAGMA schema_version');
  expect(sql(host.restart(), 'PRAGMA schema_version')).toEqual(schemaVersion);
});
