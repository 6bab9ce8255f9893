import { type } from 'arktype';
import { expect, test } from 'vitest';
import { layOut } from '../../renderer/components/list/geometry.js';
import { fromKv } from '../../shared/workspace/svelte/from-kv.js';
import { fromTable } from '../../shared/workspace/svelte/from-table.js';
import { createOverlays } from '../../renderer/state/overlays.svelte.js';
import { commands } from '../../shared/commands.js';
import {
  createWorkspace,
  defineKv,
  defineTable,
  defineWorkspace,
} from '../../shared/workspace/index.js';

const open = () =>
  createWorkspace(
    defineWorkspace({
      id: 'test',
      tables: { rows: defineTable(type({ id: 'string', n: 'number' })) },
      kv: { size: defineKv(type('number'), 1) },
    }),
  );

test('fromTable follows a table until it is destroyed', () => {
  const { rows } = open().tables;
  rows.set({ id: 'a', n: 1 });
  const map = fromTable(rows);
  rows.set({ id: 'b', n: 2 });
  rows.update('b', { n: 3 });
  rows.delete('a');
  map.destroy();
  rows.set({ id: 'c', n: 4 });
  expect([...map]).toEqual([['b', { id: 'b', n: 3 }]]);
});

test('fromKv reads and writes through', () => {
  const { kv } = open();
  const size = fromKv(kv, 'size');
  size.current += 1;
  expect([size.current, kv.get('size')]).toEqual([2, 2]);
});

test('each row of the list is found where it is laid out', () => {
  const geometry = layOut({ total: 6, sections: [{ count: 1 }, { count: 3 }, { count: 2 }] }, 50);
  const indexes = [0, 1, 2, 3, 4, 5];
  expect(indexes.map((index) => geometry.indexAt(geometry.extentOf(index).top))).toEqual(indexes);
  expect(indexes.map((index) => geometry.indexAt(geometry.extentOf(index).bottom - 1))).toEqual(
    indexes,
  );
  expect(geometry.extentOf(5).bottom).toBe(geometry.height);
});

test('no two commands share a shortcut', () => {
  const shortcuts = Object.values(commands).flatMap(({ shortcut, alternate }) =>
    [shortcut, alternate].filter(Boolean),
  );
  expect(new Set(shortcuts).size).toBe(shortcuts.length);
});

test('a toast that comes before the overlays have loaded is shown once they have', async () => {
  const [overlays, shown] = [createOverlays({}), []];
  overlays.showError(new Error('Early'));
  overlays.onToast(({ message }) => shown.push(message));
  await expect.poll(() => shown).toEqual(['Early']);
  overlays.toast({ message: 'Later' });
  expect(shown).toEqual(['Early', 'Later']);
});
