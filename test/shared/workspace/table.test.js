import { type } from 'arktype';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bindActions,
  createWorkspace,
  defineAction,
  defineKv,
  defineTable,
  defineWorkspace,
} from '../../../shared/workspace/index.js';
import { exchange, recordUpdates } from '../../support/yjs.js';

const V1 = type({ id: 'string', _v: '1', name: 'string', size: 'number', 'tag?': 'string' });
const V2 = type({ id: 'string', _v: '2', title: 'string', size: 'number', isDone: 'boolean' });
const open = (posts) =>
  createWorkspace(
    defineWorkspace({
      id: 'test',
      tables: { posts },
      kv: { theme: defineKv(type("'light' | 'dark'"), 'light') },
    }),
  );
const older = () => open(defineTable(V1));
const newer = () =>
  open(
    defineTable(V1, V2).migrate(({ id, name, size }) => ({
      id,
      _v: 2,
      title: name,
      size,
      isDone: false,
    })),
  );
const post = (id, size = 1) => ({ id, _v: 1, name: id, size });

describe('a table', () => {
  test('sets, reads, updates and deletes rows', () => {
    const { posts } = older().tables;
    posts.set(post('a'));
    posts.set(post('b', 2));
    expect(posts.update('a', { size: 3, tag: 'x' })).toEqual({ ...post('a', 3), tag: 'x' });
    expect(posts.update('missing', { size: 3 })).toBeUndefined();
    posts.set(post('a', 3));
    expect(posts.getAll()).toStrictEqual([post('a', 3), post('b', 2)]);
    expect(posts.filter(({ size }) => size > 2)).toEqual([post('a', 3)]);
    expect(posts.find(({ size }) => size === 2)).toEqual(post('b', 2));
    posts.delete('a');
    expect([posts.has('a'), posts.has('b'), posts.count()]).toEqual([false, true, 1]);
  });

  test('refuses an invalid row, naming the field', () => {
    const { posts } = older().tables;
    expect(() => posts.set({ ...post('a'), size: 'big' })).toThrow(/size must be a number/);
    expect(posts.count()).toBe(0);
  });

  test('tells observers once per transaction', () => {
    const workspace = older();
    const { posts } = workspace.tables;
    posts.set(post('a'));
    const seen = [];
    const stop = posts.observe((ids) => seen.push([...ids].sort()));
    workspace.batch(() => {
      posts.update('a', { size: 2 });
      posts.set(post('b'));
    });
    posts.update('a', { size: 2 });
    stop();
    posts.delete('a');
    expect(seen).toEqual([['a', 'b']]);
  });

  test('merges concurrent changes to different fields, whether by update or set', () => {
    const [a, b] = [older(), older()];
    a.tables.posts.set(post('p'));
    exchange(a, b);
    a.tables.posts.update('p', { name: 'renamed' });
    b.tables.posts.set(post('p', 9));
    exchange(a, b);
    for (const { tables } of [a, b])
      expect(tables.posts.get('p')).toMatchObject({ name: 'renamed', size: 9 });
  });

  test('gives a row made again no fields of the deleted one', () => {
    const [a, b] = [older(), older()];
    a.tables.posts.set(post('p'));
    exchange(a, b);
    a.tables.posts.delete('p');
    b.tables.posts.update('p', { size: 9 });
    exchange(a, b);
    expect(a.tables.posts.has('p')).toBe(false);
    a.tables.posts.set(post('p'));
    expect(a.tables.posts.get('p')).toEqual(post('p'));
  });

  test('converges after any edits and exchanges', () => {
    const step = fc.tuple(
      fc.nat(2),
      fc.constantFrom('set', 'update', 'delete', 'meet'),
      fc.constantFrom('a', 'b'),
      fc.nat(9),
    );
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
        const peers = [older(), older(), older()];
        for (const [who, kind, id, size] of steps) {
          const { posts } = peers[who].tables;
          if (kind === 'set') posts.set(post(id, size));
          if (kind === 'update') posts.update(id, { size });
          if (kind === 'delete') posts.delete(id);
          if (kind === 'meet') exchange(peers[who], peers[size % 3]);
          if (kind === 'set') expect(posts.get(id)).toEqual(post(id, size));
        }
        exchange(...peers);
        const [first, ...rest] = peers.map(({ tables }) => ['a', 'b'].map(tables.posts.get));
        for (const rows of rest) expect(rows).toEqual(first);
      }),
    );
  });
});

describe('versions', () => {
  test('an old row is migrated on read, and nothing is written', () => {
    const [a, b] = [older(), newer()];
    a.tables.posts.set(post('p'));
    exchange(a, b);
    const updates = recordUpdates(b);
    expect(b.tables.posts.get('p')).toEqual({ id: 'p', _v: 2, title: 'p', size: 1, isDone: false });
    expect(updates).toEqual([]);
  });

  test('two devices that both migrate a row keep each other’s changes', () => {
    for (const flip of [false, true]) {
      const [origin, a, b] = [older(), newer(), newer()];
      [a.ydoc.clientID, b.ydoc.clientID] = flip ? [10, 20] : [20, 10];
      origin.tables.posts.set(post('p'));
      exchange(origin, a, b);
      origin.tables.posts.update('p', { name: 'seen by a only' });
      exchange(origin, a);
      a.tables.posts.update('p', { size: 5 });
      b.tables.posts.update('p', { isDone: true });
      exchange(a, b);
      expect(b.tables.posts.get('p')).toEqual({
        id: 'p',
        _v: 2,
        title: 'seen by a only',
        size: 5,
        isDone: true,
      });
    }
  });

  test('a newer or invalid row is reported and kept, and cannot be overwritten', () => {
    const [a, b] = [older(), newer()];
    b.tables.posts.set({ id: 'new', _v: 2, title: 't', size: 1, isDone: true });
    b.ydoc.getMap('rows:posts').set('bad', 42);
    exchange(a, b);
    const { posts } = a.tables;
    expect(posts.getAll()).toEqual([]);
    expect(posts.getUnreadable().map(({ id, reason }) => [id, reason])).toEqual([
      ['new', 'newer'],
      ['bad', 'invalid'],
    ]);
    expect(() => posts.set(post('new'))).toThrow(/newer than this app/);
    expect(() => posts.update('bad', { size: 2 })).toThrow(/left as it is/);
    exchange(a, b);
    expect(b.tables.posts.get('new').title).toBe('t');
  });

  test('a migration that throws spoils only its own row', () => {
    const a = older();
    const b = open(
      defineTable(V1, V2).migrate(({ id, size }) => {
        if (id === 'bad') throw new Error('no');
        return { id, _v: 2, title: id, size, isDone: false };
      }),
    );
    a.tables.posts.set(post('bad'));
    a.tables.posts.set(post('good'));
    exchange(a, b);
    expect(b.tables.posts.getAll().map(({ id }) => id)).toEqual(['good']);
    expect(b.tables.posts.getUnreadable()[0].problem).toMatch(/migration failed/);
  });
});

test('KV has defaults, checks values, syncs and keeps what it cannot read', () => {
  const [a, b] = [older(), older()];
  const seen = [];
  b.kv.observe((key) => seen.push(key));
  expect(a.kv.get('theme')).toBe('light');
  expect(() => a.kv.set('theme', 'sepia')).toThrow(/Invalid value for theme/);
  expect(() => a.kv.set('toString', 1)).toThrow(/no setting named/);
  a.kv.set('theme', 'dark');
  exchange(a, b);
  expect([b.kv.getAll(), seen]).toEqual([{ theme: 'dark' }, ['theme']]);
  b.kv.reset('theme');
  expect(b.kv.get('theme')).toBe('light');
  a.ydoc.getMap('kv').set('theme', 'sepia');
  expect([a.kv.get('theme'), a.ydoc.getMap('kv').get('theme')]).toEqual(['light', 'sepia']);
});

test('an action checks its input before it runs', async () => {
  const workspace = older();
  const add = defineAction({
    description: 'Adds a post.',
    kind: 'mutation',
    input: type({ id: 'string' }),
    run({ tables }, { id }) {
      tables.posts.set(post(id));
      return tables.posts.count();
    },
  });
  const actions = bindActions({ add }, workspace);
  await expect(actions.add({ id: 7 })).rejects.toThrow(
    'Invalid input for add: id must be a string',
  );
  expect(await actions.add({ id: 'a' })).toBe(1);
});
