// Several relays on one database, seen from the wire.
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { CLOSE, encodeMessage } from '../../shared/workspace/sync/protocol.js';
import { createCli } from '../support/cli.js';
import { eventually } from '../support/devices.js';
import { sql } from '../support/postgres.js';
import { connectBare, startTestRelay } from '../support/relay.js';
import { freePort } from '../support/servers.js';
import { enter, entry, newSpace, provide, updatesIn, usePostgres } from './support.js';

const postgres = usePostgres();
const ASK = encodeMessage([0, 0], Uint8Array.of(0));
const NEVER = 1e9;
const text = (value) => Buffer.from(value);
const stepsIn = ({ messages }) => messages.filter(([type]) => type === 0).map(([, step]) => step);
const hasHeard = (client, value) => Buffer.concat(client.messages).includes(value);

async function startPair(limits) {
  const database = await postgres.createDatabase();
  const [a, b] = await Promise.all([0, 1].map(() => startTestRelay({ database, limits })));
  return { a, b, database, keys: newSpace() };
}

/** Commits an update as a relay would that then died before it told the others. */
const appendSilently = (database, room, message) =>
  sql(database, 'SELECT russet_append($1, $2, $3, NULL, NULL)', [room, null, message.subarray(3)]);

test('relays that start at once on an empty database share one token and their spaces', async () => {
  const [database, keys] = [await postgres.createDatabase(), newSpace()];
  const relays = await Promise.all([0, 1, 2, 3, 4].map(() => startTestRelay({ database })));
  const [{ access_token }] = await sql(database, 'SELECT access_token FROM russet_relay');
  expect(relays.map(({ token }) => token)).toEqual(Array(5).fill(access_token));
  const owner = provide(relays[0], keys);
  await owner.synced;
  (await enter({ url: relays[1].url }, keys)).socket.send(entry(0, text('guest')));
  await eventually(owner.read).toEqual(['guest']);

  const old = await startTestRelay();
  expect(
    (await old.restart({ accessToken: undefined, database: await postgres.createDatabase() }))
      .token,
  ).toBe(old.token);

  await sql(database, 'UPDATE russet_relay SET format = format + 1');
  await expect(startTestRelay({ database })).rejects.toThrow('from a newer version of Russet');
  await eventually(() => relays[0].logged.join()).toContain('from a newer version of Russet');
});

test('nothing is echoed, answered or shown before it commits, nor after its write fails', async () => {
  const { a, database, keys } = await startPair();
  const writer = await enter(a, keys);
  const blocker = new pg.Client(database);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  const WAITING = "FROM pg_stat_activity WHERE wait_event_type = 'Lock'";

  async function sendBlocked(message) {
    await blocker.query('BEGIN; LOCK russet_updates IN EXCLUSIVE MODE');
    writer.socket.send(message);
    writer.socket.send(ASK);
    await eventually(() => sql(database, `SELECT 1 ${WAITING}`)).toHaveLength(1);
    const joiner = connectBare(a, keys);
    await joiner.opened;
    await enter(a, newSpace());
    return joiner;
  }

  const first = await sendBlocked(entry(0, text('kept')));
  expect([stepsIn(writer), stepsIn(first)]).toEqual([[0], []]);
  await blocker.query('COMMIT');
  await eventually(() => [stepsIn(writer), stepsIn(first)]).toEqual([[0, 2, 1], [0]]);

  const second = await sendBlocked(entry(1, text('failed')));
  await sql(database, `SELECT pg_cancel_backend(pid) ${WAITING}`);
  expect([(await writer.closed)[0], (await second.closed)[0]]).toEqual([1011, 1011]);
  expect([stepsIn(writer), stepsIn(second)]).toEqual([[0, 2, 1], []]);
  await blocker.query('COMMIT');
  await eventually(provide(a, keys).read).toEqual(['kept']);
  expect(a.logged.join()).not.toContain(keys.publicId);
});

test('with no notification, a relay is current for a join, a question and a next update', async () => {
  const { a, database, keys } = await startPair({ heartbeatMs: NEVER });
  const append = (clock, value) =>
    appendSilently(database, `${keys.publicId}-0`, entry(clock, text(value)));
  const client = await enter(a, keys);

  await append(0, 'one');
  const [greeting] = (await enter(a, keys)).messages;
  expect(Y.decodeStateVector(greeting.subarray(3))).toEqual(new Map([[7, 1]]));

  await append(1, 'two');
  client.socket.send(ASK);
  await eventually(() => client.messages.find(([, step]) => step === 1)?.includes('two')).toBe(
    true,
  );

  await append(2, 'three');
  client.socket.send(entry(3, text('four')));
  await eventually(() => hasHeard(client, 'four')).toBe(true);

  await append(4, 'five');
  client.socket.send(entry(0, text('six'), [{ client: 7, clock: 4, length: 1 }], 8));
  await eventually(() => hasHeard(client, 'six')).toBe(true);
  await eventually(provide(a, keys).read).toEqual(['one', 'two', 'three', 'four', 'six']);
});

test('a listener gets what no notification told of, even once it has been compacted', async () => {
  const { a, database, keys } = await startPair({ heartbeatMs: 100 });
  const [room, reader] = [`${keys.publicId}-0`, provide(a, keys)];
  await reader.synced;
  await appendSilently(database, room, entry(0, text('one')));
  await eventually(reader.read).toEqual(['one']);

  const ydoc = new Y.Doc();
  const updates = [entry(0, text('one')), entry(1, text('two'))].map((each) => each.subarray(3));
  for (const update of updates) Y.applyUpdate(ydoc, update);
  const compact = 'russet_compact($1, NULL, $2, (russet_append($1, NULL, $3, NULL, NULL)).version)';
  await sql(database, `SELECT ${compact}`, [room, Y.encodeStateAsUpdate(ydoc), updates[1]]);
  // A slower relay's compaction of an earlier version changes nothing.
  await sql(database, 'SELECT russet_compact($1, NULL, $2, 1)', [room, updates[0]]);
  await eventually(reader.read).toEqual(['one', 'two']);
  expect(await sql(database, 'SELECT version FROM russet_updates')).toEqual([{ version: '2' }]);
});

test('writers that race through two relays, and make both compact, all hear everything', async () => {
  const { a, b, database, keys } = await startPair({ heartbeatMs: NEVER, roomBytes: 4000 });
  const readers = [provide(a, keys), provide(b, keys)];
  await Promise.all(readers.map(({ synced }) => synced));
  const COUNT = 150;
  async function write(relay, client) {
    const { socket, closed } = await enter(relay, keys);
    // The other relay may take the last of the room first. A device then returns, and sends again.
    void closed.then(([code]) => code === CLOSE.busy && write(relay, client));
    for (let clock = 0; clock < COUNT; clock += 1) {
      const deleted = clock % 10 === 1 ? [{ client, clock: clock - 1, length: 1 }] : [];
      socket.send(entry(clock, text(String(client)), deleted, client));
    }
  }
  await Promise.all([a, b, a, b].map((relay, at) => write(relay, at + 1)));
  const expected = ['1', '2', '3', '4'].flatMap((each) => Array(COUNT * 0.9).fill(each));
  for (const { read } of readers) await eventually(read).toEqual(expected);
  await eventually(() => sql(database, 'SELECT 1 FROM russet_updates')).toHaveLength(1);
  await eventually(provide(await startTestRelay({ database }), keys).read).toEqual(expected);
  expect(await sql(database, 'SELECT size::int, count FROM russet_rooms')).toEqual(
    await sql(database, 'SELECT length(bytes) AS size, 1 AS count FROM russet_updates'),
  );
});

test('the limits on a room and on attachments count what came through every relay', async () => {
  const { a, b, database, keys } = await startPair({
    heartbeatMs: NEVER,
    roomBytes: 150,
    fileBytes: 150,
  });
  const stale = await enter(b, keys);
  await appendSilently(database, `${keys.publicId}-0`, entry(0, randomBytes(90)));
  const another = entry(0, randomBytes(90), [], 8);
  stale.socket.send(another);
  expect([(await stale.closed)[0], updatesIn(stale)]).toEqual([1013, []]);
  const again = await enter(b, keys);
  again.socket.send(another);
  expect(await again.closed).toEqual([4413, 'The room is full.']);

  async function upload(relay, digit, message) {
    const client = await enter(relay, keys, { room: `f${digit.repeat(32)}` });
    for (const each of [message, ASK]) client.socket.send(each);
    const answered = new Promise((resolve) =>
      client.socket.on('message', ([, step]) => step === 1 && resolve('stored')),
    );
    return Promise.race([client.closed, answered]);
  }
  expect(await upload(a, '1', entry(0, randomBytes(90)))).toBe('stored');
  expect(await upload(b, '2', another)).toEqual([
    4413,
    'The relay has no more room for attachments.',
  ]);
  await upload(b, '1', entry(1, text('x'), [{ client: 7, clock: 0, length: 1 }]));
  await eventually(() => upload(a, '2', another)).toBe('stored');
});

test('presence of any size crosses relays, reaches a latecomer, and leaves', async () => {
  const { a, b, keys } = await startPair();
  const first = provide(a, keys);
  const state = { name: 'é🍂"\\'.repeat(1400) };
  first.provider.awareness.setLocalState(state);
  await first.synced;
  const late = provide(b, keys);
  const seen = () => late.provider.awareness.getStates().get(first.log.doc.clientID);
  await eventually(seen).toEqual(state);
  first.provider.awareness.setLocalState({ name: 'short' });
  await eventually(seen).toEqual({ name: 'short' });
  await a.close();
  await eventually(seen).toBeUndefined();
});

test('a relay that loses its listener or its database says so, and recovers', async () => {
  const { a, b, database, keys } = await startPair({ heartbeatMs: NEVER });
  async function health() {
    const response = await fetch(`http://127.0.0.1:${a.port}/health`);
    return [response.status, (await response.json()).status];
  }
  const reader = provide(a, keys);
  await reader.synced;
  const dropped = await enter(a, keys);
  await sql(
    database,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
     WHERE pid <> pg_backend_pid() AND query ~ 'LISTEN|pg_notify'`,
  );
  await appendSilently(database, `${keys.publicId}-0`, entry(0, text('one')));
  expect((await dropped.closed)[0]).toBe(1011);
  await eventually(reader.read).toEqual(['one']);

  const client = await enter(a, keys);
  await postgres.stop();
  const refusal = [1011, 'The relay cannot use its database just now.'];
  expect([await client.closed, await connectBare(a, keys).closed]).toEqual([refusal, refusal]);
  expect(await health()).toEqual([503, 'database unavailable']);
  await postgres.start();
  await eventually(health).toEqual([200, 'ok']);
  provide(b, keys).log.push([new Uint8Array(text('two'))]);
  await eventually(() => reader.read().sort()).toEqual(['one', 'two']);
  expect(a.logged.at(-1)).toBe('The database is available again.');
  expect(a.logged.join()).not.toContain(postgres.password);
});

test('the command names what is wrong with a database, and never repeats its password', async () => {
  const [database, russet] = [await postgres.createDatabase(), createCli()];
  const { password } = postgres;
  for (const [url, problem] of [
    ['', 'not a PostgreSQL URL'],
    [database.replace('postgres:', 'mysql:'), 'not a PostgreSQL URL'],
    [database.replace(password, `12/${password}`), 'not a PostgreSQL URL'],
    [database.replace(password, `${password}x`), 'the user name or password is wrong'],
    [database.replace(`:${password}`, ''), 'it needs a password'],
    [`${database}x`, 'does not exist'],
    [database.replace(/:\d+\//, `:${await freePort()}/`), 'nothing answers at that address'],
  ]) {
    const { code, stdout, stderr } = await russet.attempt(['relay', '--port=0', '--database', url]);
    expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining(problem)]);
    expect(stderr).not.toContain(password);
  }

  const relay = russet.start(['relay', '--port=0', '--database', database]);
  await eventually(() => relay.stdout).toContain('Listening on');
  relay.child.kill('SIGTERM');
  expect(await relay.done).toMatchObject({
    code: 0,
    stderr: 'The access token is in the database: SELECT access_token FROM russet_relay\n',
  });
});
