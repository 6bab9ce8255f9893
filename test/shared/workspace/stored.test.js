// `russet/workspace/node`, with real SQLite and a real relay.
import { type } from 'arktype';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openWorkspace } from '../../../node/open-workspace.js';
import { openSqlite } from '../../../node/sqlite.js';
import {
  createSecret,
  defineKv,
  defineTable,
  defineWorkspace,
} from '../../../shared/workspace/public-api.js';
import { eventually } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startStockServer, startTestRelay, startWire } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';

// Its table is called `rooms`, as Russet's own table of relay rooms is.
const hotel = defineWorkspace({
  id: 'hotel',
  tables: {
    rooms: defineTable(type({ id: 'string', guest: 'string', isClean: 'boolean' }))
      .withDocument('log', { initialMode: 'text' })
      .withDocument('plan', { initialMode: 'richtext' })
      .withDocument('bill'),
  },
  kv: { season: defineKv(type('string'), 'low') },
});

const ATTIC = { id: 'the attic / 屋根裏', guest: '', isClean: true };

async function open({ dataDir = tempDir(), sync } = {}) {
  const workspace = await openWorkspace(hotel, { dataDir, sync });
  onTestFinished(workspace.close);
  return Object.assign(workspace, { dataDir });
}

async function edit(workspace, name, change) {
  const doc = await workspace.documents.rooms[name].open(ATTIC.id);
  try {
    return change(doc);
  } finally {
    doc.close();
  }
}

const write = (workspace, name, text) => edit(workspace, name, (doc) => doc.write(text));
const read = (workspace, name) => edit(workspace, name, (doc) => doc.read());
const settingsFor = ({ url, token }) => ({ url, token, secret: createSecret() });

async function syncAll(...workspaces) {
  for (const workspace of [...workspaces, ...workspaces]) await workspace.whenSynced();
}

describe('on the disk', () => {
  async function fill() {
    const workspace = await open();
    workspace.tables.rooms.set(ATTIC);
    workspace.kv.set('season', 'high');
    // Enough edits for a compaction.
    for (let line = 0; line < 30; line += 1) await write(workspace, 'log', `Day ${line}`);
    await write(workspace, 'plan', 'Paint it\nAir it');
    await write(workspace, 'bill', 'Two nights');
    return workspace;
  }

  async function expectFilled(workspace) {
    expect(workspace.tables.rooms.getAll()).toEqual([ATTIC]);
    expect(workspace.kv.get('season')).toBe('high');
    expect(await read(workspace, 'log')).toBe('Day 29');
    expect(await read(workspace, 'plan')).toBe('Paint it\nAir it');
    expect(await read(workspace, 'bill')).toBe('Two nights');
  }

  test('rows, settings and documents are there after closing', async () => {
    const first = await fill();
    await first.close();
    await expectFilled(await open({ dataDir: first.dataDir }));
  });

  test('and after a crash', async () => {
    const first = await fill();
    await new Promise(setImmediate);
    const dataDir = tempDir();
    cpSync(first.dataDir, dataDir, { recursive: true, filter: (path) => !path.endsWith('-shm') });
    await expectFilled(await open({ dataDir }));
  });

  test('a folder is refused while it is open', async () => {
    const { dataDir } = await open();
    await expect(open({ dataDir })).rejects.toThrow(`is using the notes in ${dataDir}`);
  });

  test('the app’s data folder can hold one too, and neither sees the other', async () => {
    const host = startHost();
    await host.add('A note');
    const workspace = await open({ dataDir: host.dataDir });
    workspace.tables.rooms.set(ATTIC);
    await workspace.close();
    expect(await host.restart().titles()).toEqual(['A note']);
    expect((await open({ dataDir: host.dataDir })).tables.rooms.getAll()).toEqual([ATTIC]);
  });

  test('closing is refused while a change cannot be saved, and the change is kept', async () => {
    const workspace = await open();
    const intruder = openSqlite(join(workspace.dataDir, 'workspace.db'));
    intruder.exec('BEGIN IMMEDIATE');
    const problems = [];
    workspace.observeStatus(() => problems.push(workspace.saveProblem));
    workspace.tables.rooms.set(ATTIC);
    await expect(workspace.close()).rejects.toThrow('could not be saved. Another program');

    intruder.exec('ROLLBACK');
    intruder.close();
    await workspace.close();
    expect(problems).toEqual([expect.stringContaining('locked'), null]);
    expect((await open({ dataDir: workspace.dataDir })).tables.rooms.getAll()).toEqual([ATTIC]);
  });

  test.each([
    [{ url: 'ftp://127.0.0.1', secret: createSecret() }, 'not a relay’s address'],
    [{ secret: createSecret() }, '`sync.url`'],
    [{ url: 'ws://127.0.0.1:1', secret: 'my password' }, '`sync.secret`'],
  ])('settings that cannot work are refused before anything is made: %j', async (sync, cause) => {
    const dataDir = join(tempDir(), 'new');
    await expect(open({ dataDir, sync })).rejects.toThrow(cause);
    expect(existsSync(dataDir)).toBe(false);
  });
});

describe('through a relay', () => {
  test.each([
    ['Russet’s', startTestRelay],
    ['a stock server', startStockServer],
  ])('sync can be added later, and the relay sees only ciphertext: %s', async (_, startRelay) => {
    const alone = await open();
    alone.tables.rooms.set({ ...ATTIC, guest: 'WALNUT' });
    await write(alone, 'log', 'QUINCE');
    await expect(alone.whenSynced()).rejects.toThrow('without `sync`');
    await alone.close();

    const wire = await startWire(await startRelay());
    const sync = settingsFor(wire);
    const first = await open({ dataDir: alone.dataDir, sync });
    await first.whenSynced();
    const second = await open({ sync: { ...sync, token: undefined } });
    await second.whenSynced();

    expect(second.syncStatus).toEqual({ state: 'synced' });
    expect(second.tables.rooms.getAll()).toEqual([{ ...ATTIC, guest: 'WALNUT' }]);
    expect(second.tables.rooms.getUnreadable()).toEqual([]);
    expect(await read(second, 'log')).toBe('QUINCE');
    const seen = Buffer.concat(wire.recorded);
    for (const word of ['WALNUT', 'QUINCE', 'attic', 'hotel', sync.secret]) {
      expect(seen.includes(word), word).toBe(false);
    }
  });

  test('an edit shows in an open document on the other device by itself', async () => {
    const sync = settingsFor(await startTestRelay());
    const first = await open({ sync });
    const second = await open({ sync });
    first.tables.rooms.set(ATTIC);
    await eventually(() => second.tables.rooms.has(ATTIC.id)).toBe(true);
    const log = await second.documents.rooms.log.open(ATTIC.id);
    await write(first, 'log', 'The tap drips');
    await eventually(() => log.read()).toBe('The tap drips');
  });

  test('what both did while apart is all there, and words follow a line that was moved', async () => {
    const wire = await startWire(await startTestRelay());
    const sync = settingsFor(wire);
    const first = await open({ sync });
    const second = await open({ sync });
    first.tables.rooms.set(ATTIC);
    await write(first, 'plan', 'Paint the walls\nAir the beds\nMend the stairs');
    await syncAll(first, second);

    wire.cut();
    first.tables.rooms.update(ATTIC.id, { guest: 'A walker' });
    await write(first, 'plan', 'Air the beds\nMend the stairs\nPaint the walls');
    await write(first, 'log', 'Monday. ');
    second.tables.rooms.update(ATTIC.id, { isClean: false });
    await write(second, 'plan', 'Paint the walls green\nAir the beds\nMend the stairs');
    await write(second, 'log', 'Tuesday. ');
    await expect(first.whenSynced()).rejects.toThrow(`Could not reach the relay at ${wire.url}`);
    expect(first.syncStatus.state).toBe('offline');

    wire.mend();
    await syncAll(first, second);
    for (const workspace of [first, second]) {
      expect(workspace.tables.rooms.getAll()).toEqual([
        { ...ATTIC, guest: 'A walker', isClean: false },
      ]);
      expect(await read(workspace, 'plan')).toBe(
        'Air the beds\nMend the stairs\nPaint the walls green',
      );
      expect((await read(workspace, 'log')).match(/\w+/g).sort()).toEqual(['Monday', 'Tuesday']);
    }
  });

  test('many rows arrive in one change, and never half', async () => {
    const sync = settingsFor(await startTestRelay());
    const first = await open({ sync });
    first.batch(() => {
      for (let n = 0; n < 3000; n += 1) {
        first.tables.rooms.set({
          id: `room ${n}`,
          guest: randomBytes(50).toString('hex'),
          isClean: true,
        });
      }
    });
    await first.whenSynced();
    const second = await open({ sync });
    const counts = [];
    second.tables.rooms.observe(() => counts.push(second.tables.rooms.count()));
    await second.whenSynced();
    expect(counts).toEqual([3000]);
  });

  test('a wrong access token is named, and another secret sees nothing', async () => {
    const sync = settingsFor(await startTestRelay());
    const refused = await open({ sync: { ...sync, token: 'wrong' } });
    await expect(refused.whenSynced()).rejects.toThrow(/refused: .*token/);
    expect(refused.syncStatus.state).toBe('refused');

    const first = await open({ sync });
    first.tables.rooms.set(ATTIC);
    await first.whenSynced();
    const stranger = await open({ sync: { ...sync, secret: createSecret() } });
    await stranger.whenSynced();
    expect(stranger.tables.rooms.getAll()).toEqual([]);
  });

  test('closing ends a wait for sync', async () => {
    const workspace = await open({ sync: settingsFor(await startTestRelay()) });
    const waiting = expect(workspace.whenSynced()).rejects.toThrow('closed');
    await workspace.close();
    await waiting;
  });
});
