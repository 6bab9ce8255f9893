// What a relay holds, what it enforces, and what it cannot do to a device.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openSqlite } from '../../node/sqlite.js';
import { signStatement } from '../../shared/host/sharing/owner-statements.js';
import { sealAnnouncement } from '../../shared/workspace/sync/entries.js';
import { createSecret, deriveBytes, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { CLOSE, HEADER, publicIdOf } from '../../shared/workspace/sync/protocol.js';
import { enter, entry, usePostgres } from '../relay/support.js';
import { attach } from '../support/attachments.js';
import {
  addDevice,
  append,
  eventually,
  join,
  keysOf,
  overviewOf,
  shareFolder,
  startDevice,
  startFamily,
  syncAll,
} from '../support/devices.js';
import { lock, readLocked } from '../support/locks.js';
import { sql } from '../support/postgres.js';
import { startTestRelay, startWire } from '../support/relay.js';
import {
  bothForms,
  emptyRoom,
  enterRoom,
  foundIn,
  moveTo,
  readEntries,
  readPlainBytes,
  secretOf,
} from './support.js';

const postgres = usePostgres();

const valuesOf = (rows) =>
  Buffer.concat(
    rows
      .flatMap(Object.values)
      .map((value) => (value instanceof Uint8Array ? value : Buffer.from(String(value)))),
  );

/** Closing a file drops this process's locks on it, SQLite's too. So another process reads them. */
function readFolder(folder) {
  const paths = readdirSync(folder).map((name) => joinPath(folder, name));
  return paths.length > 0 ? execFileSync('cat', paths, { maxBuffer: Infinity }) : Buffer.alloc(0);
}

// `other` is a second relay on the same database, or the same relay where there can be only one.
async function startOnSqlite(options) {
  const relay = await startTestRelay(options);
  const db = openSqlite(joinPath(relay.dataDir, 'relay.db'));
  onTestFinished(db.close);
  return {
    relay,
    other: relay,
    readUpdates: async () => valuesOf(db.all('SELECT room, bytes FROM updates')),
    readAll: async () => readFolder(relay.dataDir),
  };
}

async function startOnPostgres(options) {
  const database = await postgres.createDatabase();
  const relay = await startTestRelay({ database, ...options });
  const readTable = async (name) => valuesOf(await sql(database, `SELECT * FROM ${name}`));
  return {
    relay,
    other: await startTestRelay({ database, ...options }),
    database,
    readUpdates: () => readTable('russet_updates'),
    async readAll() {
      const tables = await sql(database, 'SELECT relname FROM pg_stat_user_tables');
      const contents = await Promise.all(tables.map(({ relname }) => readTable(relname)));
      return Buffer.concat([...contents, readFolder(relay.dataDir)]);
    },
  };
}

async function showCursor(host, spaceId, noteId, name) {
  const cursor = { anchor: 'Y3Vyc29yLWFuY2hvcg==', head: 'Y3Vyc29yLWhlYWQ=' };
  (await host.loadSync()).setPresence(spaceId, { name, color: 1, noteId, cursor });
  return cursor;
}

const peersOf = async (host, spaceId) => (await host.loadSync()).peersIn(spaceId);

describe.each([
  ['SQLite', startOnSqlite],
  ['PostgreSQL', startOnPostgres],
])('on %s', (_, start) => {
  test('the relay is sent no content or secret, and stores no space token either', async () => {
    const { relay, readAll } = await start();
    const wire = await startWire(relay);
    const owner = await startDevice(wire, { sync: { computerName: 'Loganberry' } });
    owner.preferences.set('name', 'Tamarind');
    const privateId = await owner.add('Mulberry\ngreengage');
    const folderId = await owner.addFolder('Quince');
    const id = await owner.add('Medlar\npersimmon', folderId);
    const hash = await attach(owner, id, Buffer.from('pomegranate'), 'damson.pdf');
    const { id: spaceId, link } = await shareFolder(owner, folderId);
    const view = await owner.actions.shareFolder({ id: spaceId, isViewOnly: true });
    const viewer = await join(view.link);
    const cursor = await showCursor(owner, spaceId, id, 'Tamarind');
    await eventually(() => peersOf(viewer, spaceId)).toMatchObject([{ name: 'Tamarind', cursor }]);
    expect(viewer.blobs.has(hash)).toBe(true);

    const deviceLink = await owner.actions.inviteDevice({});
    const words = ['Loganberry', 'Tamarind', 'Mulberry', 'greengage', 'Quince', 'Medlar'];
    const named = [...words, 'persimmon', 'damson.pdf', privateId, id, spaceId, hash];
    const opened = [await readPlainBytes(relay, deviceLink), await readPlainBytes(relay, link)];
    expect(foundIn(Buffer.concat(opened), named)).toEqual(named);
    const [{ sealed }] = await readEntries(relay, link);
    const storedBefore = await readAll();

    const report = await owner.actions.cutOffDevices({});
    await owner.actions.syncNow({});
    const links = [deviceLink, link, report.link];
    const secrets = links.map(secretOf);
    const closingToken = Buffer.from(
      deriveBytes(secretOf(report.link), `closing/${keysOf(link).publicId}`),
    ).toString('base64url');
    const viewToken = keysOf(view.link).token;
    const tokens = [...links.map((each) => keysOf(each).token), viewToken, closingToken];
    const unknown = [
      ...named,
      'pomegranate',
      Buffer.from(hash, 'hex'),
      cursor.anchor,
      ...secrets.flatMap((secret) => bothForms(secret)),
      ...secrets.map((secret) => Buffer.from(deriveBytes(secret, 'content'))),
    ];

    const sent = Buffer.concat(wire.recorded);
    expect(foundIn(sent, [...tokens, relay.token])).toEqual([...tokens, relay.token]);
    expect(foundIn(sent, unknown)).toEqual([]);

    const stored = Buffer.concat([storedBefore, await readAll()]);
    const publicIds = links.map((each) => keysOf(each).publicId);
    const held = [sealed, ...publicIds, ...[viewToken, closingToken].map(publicIdOf), relay.token];
    expect(foundIn(stored, held)).toEqual(held);
    expect(foundIn(stored, [...unknown, ...tokens.flatMap((each) => bothForms(each))])).toEqual([]);
  });

  test('an access token that the relay was given is not stored', async () => {
    const { relay, readAll } = await start({ accessToken: 'a-token-that-was-given' });
    const owner = await startDevice(relay);
    await owner.actions.syncNow({});
    const { publicId } = keysOf(await owner.actions.inviteDevice({}));
    expect(foundIn(await readAll(), [publicId, 'a-token-that-was-given'])).toEqual([publicId]);
  });

  test('a viewer reads through any relay on the database, and writes through none', async () => {
    const { relay, other } = await start();
    const owner = await startDevice(relay);
    const id = await owner.add('Route');
    const { link } = await owner.actions.shareNote({ id, isViewOnly: true });
    await owner.actions.syncNow({});
    const keys = keysOf(link);
    const before = await readEntries(relay, link);

    for (const each of [relay, other]) {
      expect((await readPlainBytes(each, link)).includes('Route')).toBe(true);
      await expect(emptyRoom(each, keys)).rejects.toThrow('for viewing only');
      const add = ({ write }) => write([sealAnnouncement(keys, Buffer.from('viewer'))], []);
      for (const room of [0, 1, keys.fileRoom('any', 0)]) {
        await expect(enterRoom(each, keys, add, room)).rejects.toThrow('for viewing only');
      }
      const asWriter = await enter(each, keys);
      expect((await asWriter.closed)[0]).toBe(CLOSE.badSpaceToken);
    }
    expect(await readEntries(relay, link)).toEqual(before);
  });

  test('a closed space takes no write, from a connection that was open or from a new one', async () => {
    const { relay, other, readUpdates } = await start();
    const owner = await startDevice(relay);
    await owner.actions.syncNow({});
    const link = await owner.actions.inviteDevice({});
    const keys = keysOf(link);
    const [thief, listener] = [await enter(other, keys), await enter(relay, keys)];
    const inOtherRoom = await enter(other, keys, { room: 2 });
    const hasHeard = (client, bytes) => Buffer.concat(client.messages).includes(bytes);
    thief.socket.send(entry(0, Buffer.from('in time')));
    await eventually(() => hasHeard(listener, 'in time')).toBe(true);
    expect((await readUpdates()).includes('in time')).toBe(true);

    expect(await owner.actions.cutOffDevices({})).toMatchObject({ isEnforced: true });
    await owner.actions.syncNow({});
    const [mark] = await readEntries(relay, link);
    await eventually(() => hasHeard(thief, mark.sealed)).toBe(true);

    const ownToken = { headers: { [HEADER.closingToken]: 'the-thief-s-own' } };
    const writers = [
      thief,
      inOtherRoom,
      await enter(other, keys),
      await enter(other, keys, ownToken),
      await enter(other, keys, { room: 1 }),
    ];
    for (const { socket, closed } of writers) {
      socket.send(entry(0, Buffer.from('too late'), [], 8));
      expect((await closed)[0]).toBe(CLOSE.spaceClosed);
    }
    expect(hasHeard(listener, 'too late')).toBe(false);
    expect((await readUpdates()).includes('too late')).toBe(false);

    const restarted = await other.restart();
    await expect(emptyRoom(restarted, keys)).rejects.toThrow('has been replaced');
    expect(await readEntries(restarted, link)).toMatchObject([{ kind: 'ended' }]);
  });

  test('the relay drops a note’s earlier text and attachment once the note is locked', async () => {
    const { relay, readUpdates } = await start();
    const owner = await startDevice(relay);
    const id = await owner.add('Diary\nquetzalcoatl');
    const hash = await attach(owner, id, randomBytes(1000));
    const laptop = await addDevice(owner);
    await append(laptop, id, 'xochimilco');
    await syncAll(laptop, owner);
    const link = await owner.actions.inviteDevice({});
    const keys = keysOf(link);
    const words = ['quetzalcoatl', 'xochimilco'];
    const readChunks = () =>
      enterRoom(relay, keys, ({ entries }) => entries, keys.fileRoom(hash, 0));
    const ofNote = (await readEntries(relay, link)).filter(({ doc }) => doc === id);
    const earlier = [...ofNote, ...(await readChunks())].map(({ sealed }) => Buffer.from(sealed));
    expect(foundIn(await readPlainBytes(relay, link), words)).toEqual(words);
    expect(await readChunks()).toHaveLength(1);
    expect(foundIn(await readUpdates(), earlier)).toEqual(earlier);

    await lock(owner, id);
    await syncAll(owner, laptop);
    expect(foundIn(await readPlainBytes(relay, link), words)).toEqual([]);
    expect(await readChunks()).toEqual([]);
    await eventually(async () => foundIn(await readUpdates(), earlier)).toEqual([]);
    expect(await readLocked(await join(link), id)).toContain('xochimilco');
  });
});

test('whoever listens on the database hears rooms’ names, and presence only encrypted', async () => {
  const { relay, database } = await startOnPostgres();
  const listener = new pg.Client(database);
  await listener.connect();
  onTestFinished(() => listener.end());
  let heard = '';
  listener.on('notification', ({ payload }) => (heard += payload));
  await listener.query('LISTEN russet');

  const owner = await startDevice(relay);
  const folderId = await owner.addFolder('Trip');
  const id = await owner.add('Route', folderId);
  const { id: spaceId, link } = await shareFolder(owner, folderId);
  const cursor = await showCursor(owner, spaceId, id, 'Tamarind');
  const keys = keysOf(link);
  const openHeard = () =>
    [...heard.matchAll(/sealed\\*":\\*"([\w+/=]+)/g)]
      .map(([, sealed]) => Buffer.from(keys.open('presence', Buffer.from(sealed, 'base64')) ?? []))
      .join();
  await eventually(openHeard).toContain('Tamarind');
  expect(heard).toContain(`${keys.publicId}-0`);
  expect(foundIn(heard, ['Tamarind', id, cursor.anchor, keys.token])).toEqual([]);
});

// A relay has each space's token, so these write with the token and use none of the other keys.
describe('a relay that meddles', () => {
  test('changes nothing by sending every earlier change again', async () => {
    const relay = await startTestRelay();
    const owner = await startDevice(relay);
    const id = await owner.add('Plan\nfirst');
    const erasedId = await owner.add('Erased');
    await owner.actions.pinNotes({ ids: [id], isPinned: true });
    const laptop = await addDevice(owner);
    const link = await owner.actions.inviteDevice({});
    const earlier = await readEntries(relay, link);
    expect(earlier.map(({ doc }) => doc)).toEqual(expect.arrayContaining([id, erasedId]));
    await owner.actions.writeNote({ id, text: 'Plan\nsecond' });
    await owner.actions.pinNotes({ ids: [id], isPinned: false });
    await owner.actions.trashNotes({ ids: [erasedId] });
    await owner.actions.eraseNotes({ ids: [erasedId] });
    await syncAll(owner, laptop);
    const before = await owner.list();

    const repeats = [...earlier, ...(await readEntries(relay, link))].map(({ sealed }) => sealed);
    await enterRoom(relay, keysOf(link), ({ write }) => write(repeats, []));
    await syncAll(owner, laptop);
    for (const host of [owner, laptop]) {
      expect(await host.read(id)).toBe('Plan\nsecond');
      expect(await host.list()).toEqual(before);
      expect(await host.titles({ scope: 'trash' })).toEqual([]);
      expect((await overviewOf(host)).warning).toBeNull();
    }
  });

  test('moves nobody by word that it made, or by repeating an earlier move', async () => {
    const { relay, owner, laptop, guest, link } = await startFamily();
    const links = [await owner.actions.inviteDevice({}), link];
    const elsewhere = await startTestRelay();
    await moveTo(owner, elsewhere);
    await syncAll(laptop, guest);
    const relaysInUse = async () => [
      (await overviewOf(laptop)).relay,
      (await overviewOf(guest)).shares[0].relay,
    ];
    expect(await relaysInUse()).toEqual([elsewhere.url, elsewhere.url]);
    const announcements = [];
    for (const each of links) {
      const entries = await readEntries(relay, each);
      announcements.push(entries.find(({ kind }) => kind === 'announcement').sealed);
    }
    await moveTo(owner, relay);
    await syncAll(laptop, guest, owner);

    const signer = { secret: createSecret(), ownerSalt: '' };
    const move = signStatement(signer, { kind: 'moved', to: elsewhere.url, at: Date.now() + 1000 });
    const madeUp = [move, sealAnnouncement(deriveKeys(signer.secret), move)];
    for (const [at, each] of links.entries()) {
      await enterRoom(relay, keysOf(each), ({ write }) =>
        write([announcements[at], ...madeUp], []),
      );
    }
    await syncAll(laptop, guest);
    expect(await relaysInUse()).toEqual([relay.url, relay.url]);
  });
});
