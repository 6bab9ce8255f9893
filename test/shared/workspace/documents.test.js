import { type } from 'arktype';
import { afterEach, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { createWorkspace, defineTable, defineWorkspace } from '../../../shared/workspace/index.js';
import { exchange, recordUpdates } from '../../support/yjs.js';

const definition = defineWorkspace({
  id: 'test',
  tables: {
    pages: defineTable(type({ id: 'string', updatedAt: 'number' })).withDocument('body', {
      initialMode: 'richtext',
    }),
  },
});

function open(options) {
  const workspace = createWorkspace(definition, options);
  workspace.tables.pages.set({ id: 'p', updatedAt: 0 });
  return { workspace, pages: workspace.tables.pages, bodies: workspace.documents.pages.body };
}

afterEach(() => vi.useRealTimers());

test('a document loads once, and unloads with its last reference', async () => {
  const events = [];
  const { bodies } = open({
    async connectDocument({ id }) {
      events.push(`load ${id}`);
      return () => events.push(`unload ${id}`);
    },
  });
  const [first, second] = await Promise.all([bodies.open('p'), bodies.open('p')]);
  expect(first.ydoc).toBe(second.ydoc);
  first.close();
  first.close();
  expect([events, bodies.isOpen('p')]).toEqual([['load p'], true]);
  second.close();
  expect([events, bodies.isOpen('p'), first.ydoc.isDestroyed]).toEqual([
    ['load p', 'unload p'],
    false,
    true,
  ]);
});

test('content outlasts closing, and the mode stays live', async () => {
  const { bodies } = open();
  const first = await bodies.open('p');
  first.write('kept');
  first.asText();
  expect(first.mode).toBe('text');
  first.close();
  expect((await bodies.open('p')).read()).toBe('kept');
});

test('a failed load can be tried again, and a missing row is refused', async () => {
  const connectDocument = vi.fn(() => () => {}).mockRejectedValueOnce(new Error('disk'));
  const { bodies } = open({ connectDocument });
  await expect(bodies.open('p')).rejects.toThrow('disk');
  expect((await bodies.open('p')).mode).toBe('richtext');
  await expect(bodies.open('other')).rejects.toThrow('no row other');
});

test('opening writes nothing', async () => {
  const { workspace, bodies } = open();
  const updates = recordUpdates(workspace);
  const body = await bodies.open('p');
  const bodyUpdates = recordUpdates(body);
  body.asRichText();
  body.close();
  expect([updates, bodyUpdates]).toEqual([[], []]);
});

test('a hundred edits touch the row twice, ending on the last edit’s time', async () => {
  vi.useFakeTimers({ now: 1000 });
  const { workspace, pages, bodies } = open();
  const body = await bodies.open('p');
  const updates = recordUpdates(workspace);
  for (let n = 1; n <= 100; n += 1) {
    vi.advanceTimersByTime(10);
    body.write('x'.repeat(n));
  }
  vi.advanceTimersByTime(60_000);
  expect([updates.length, pages.get('p').updatedAt]).toEqual([2, 2000]);
});

test('a replica’s edit touches the row, and another device’s does not', async () => {
  const { pages, bodies } = open({ now: () => 5 });
  const [body, other] = [await bodies.open('p'), await open().bodies.open('p')];
  other.write('remote');
  exchange(body, other);
  expect([body.read(), pages.get('p').updatedAt]).toEqual(['remote', 0]);
  other.write('replica');
  Y.applyUpdate(body.ydoc, Y.encodeStateAsUpdate(other.ydoc), { isLocalReplica: true });
  expect(pages.get('p').updatedAt).toBe(5);
  body.close();
  other.close();
});
