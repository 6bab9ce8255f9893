import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { callsOn } from '../../../electron/cli/calls.js';
import { serveLocalSocket } from '../../../electron/cli/local-socket.js';
import { createCli } from '../../support/cli.js';
import { eventually } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { tempDir } from '../../support/temp.js';

const failure = (code, message) => ({ code, stdout: '', stderr: expect.stringMatching(message) });

test('notes are made, read, changed, filed and found', async () => {
  const russet = createCli();
  const id = await russet(['new', '--folder', 'Home/Lists'], '# Shopping\n\n- [ ] **milk**\n');
  await russet(['append', 'shopping'], '- [x] crème\n');
  expect(await russet(['cat', id])).toBe('# Shopping\n\n- [ ] **milk**\n- [x] crème');
  expect(await russet(['cat', id, '--text'])).toBe('Shopping\nmilk\ncrème');
  await russet(['mkdir', 'Work/Plans']);
  await russet(['mv', id, 'work/plans/']);
  await russet(['pin', id]);
  const date = expect.stringMatching(/^\d{4}-.*Z$/);
  const note = {
    id,
    title: 'Shopping',
    folder: 'Work/Plans',
    isPinned: true,
    tags: [],
    createdAt: date,
    updatedAt: date,
  };
  expect(await russet.json(['ls', 'Work/Plans'])).toEqual([note]);
  expect(await russet.json(['search', 'CREME', '--limit', '1'])).toEqual([
    { ...note, snippet: 'crème' },
  ]);

  await russet(['write', id], 'Errands\n');
  expect(await russet.json(['unpin', 'Errands'])).toMatchObject({
    title: 'Errands',
    isPinned: false,
  });
  await russet(['rm', 'Errands']);
  expect(await russet.json(['ls'])).toEqual([]);
  await russet(['restore', 'Errands']);
  expect(await russet(['ls'])).toMatch(new RegExp(`^${id} .* Errands {2}\\(Work/Plans\\)$`));
});

test('mistakes get a message that names them, the right exit code, and lose nothing', async () => {
  const host = startHost();
  const ids = [
    await host.add('Twin'),
    await host.add('Twin'),
    await host.add('Kept\n\u001b[2Jtext'),
  ];
  host.close();
  const russet = createCli(host.dataDir);
  expect(await russet.attempt(['cat', 'Twin'])).toEqual(
    failure(1, `2 notes have the title "Twin". Use an id: .*${ids[0]}`),
  );
  expect(await russet.attempt(['cat', 'Nothing'])).toEqual(
    failure(1, 'no note with the id or title "Nothing"'),
  );
  expect(await russet.attempt(['mv', 'Kept', 'Nowhere'])).toEqual(
    failure(1, 'no folder "Nowhere"'),
  );
  expect(await russet.attempt(['write', 'Kept'], '')).toEqual(failure(1, 'input is empty'));
  expect(await russet.attempt(['new'], `${'>'.repeat(500)} deep`)).toEqual(
    failure(1, 'nested more than 100'),
  );
  expect(await russet.attempt(['sync'])).toEqual(failure(1, 'not set up'));
  expect(await russet.attempt(['join', 'russet://join/abc'])).toEqual(failure(1, 'damaged'));
  expect(await russet.attempt(['search', 'x', '--limit', 'all'])).toEqual(
    failure(2, 'whole number'),
  );
  expect(await russet.attempt(['invite', 'A', '--note', 'Kept'])).toEqual(failure(2, 'not both'));
  expect(await russet.attempt(['invite', 'A', '--reset', '--stop'])).toEqual(
    failure(2, 'cannot be used with'),
  );
  expect(await russet.attempt(['frobnicate'])).toEqual(failure(2, 'unknown command'));
  expect(await russet(['search', 'text'])).toMatch(/Kept\n +\[2Jtext$/);
  expect(await russet.json(['ls'])).toHaveLength(3);
});

test.each(['text', 'sheet'])('`cat` piped into `write` leaves a %s note as it is', async (mode) => {
  const host = startHost();
  onTestFinished(await serveLocalSocket(host.dataDir, callsOn(host)));
  const [russet, id] = [createCli(host.dataDir), await host.add('a,b\nc,d')];
  await host.actions.convertNote({ id, mode });
  const before = await host.read(id);
  await russet(['write', id], (await russet.attempt(['cat', id])).stdout);
  expect(await host.read(id)).toBe(before);
});

test('commands run at once take turns', async () => {
  const russet = createCli();
  const id = await russet(['new'], 'Log');
  await Promise.all(['a', 'b', 'c', 'd'].map((line) => russet(['append', id], line)));
  expect((await russet(['cat', id, '--text'])).split('\n').sort()).toEqual([
    'Log',
    'a',
    'b',
    'c',
    'd',
  ]);
});

test.each(['short', 'long'.repeat(30)])(
  'a command goes through the folder’s owner, by a private socket (%#)',
  async (name) => {
    const host = startHost({ dataDir: join(tempDir(), name) });
    onTestFinished(await serveLocalSocket(host.dataDir, callsOn(host)));
    await createCli(host.dataDir)(['new'], 'Through the socket');
    expect(await host.titles()).toEqual(['Through the socket']);

    const addressFile = join(host.dataDir, 'socket.json');
    const { path } = JSON.parse(readFileSync(addressFile));
    expect([addressFile, path].map((each) => statSync(each).mode & 0o077)).toEqual([0, 0]);
    const socket = createConnection(path);
    for (const [line, error] of [
      ['nonsense', /JSON/],
      ['{"token":"x","name":"countNotes","input":{}}', /token is wrong/],
    ]) {
      socket.write(`${line}\n`);
      expect(JSON.parse((await once(socket, 'data'))[0]).error).toMatch(error);
    }
    socket.destroy();
  },
);

test('two data folders and a guest sync through `russet relay`, which then stops cleanly', async () => {
  const [server, a, b, guest] = [createCli(), createCli(), createCli(), createCli()];
  const relay = server.start(['relay', '--port', '0']);
  await eventually(() => relay.stdout).toMatch(/^Listening on ws:\/\/127\.0\.0\.1:\d+\n/);
  const url = /ws:\S+/.exec(relay.stdout)[0];
  const token = readFileSync(join(server.dataDir, 'relay-token'), 'utf8').trim();

  await a(['new'], 'Private');
  const id = await a(['new', '--folder', 'Trip'], 'Route');
  expect(await a.attempt(['sync', '--relay', url, '--token', 'wrong'])).toEqual(
    failure(1, 'access token is wrong'),
  );
  await a(['sync', '--relay', url, '--token', token]);
  await guest(['join', await a(['invite', 'Trip'])]);
  await b(['join', await a(['invite'])]);
  expect((await guest.json(['ls'])).map(({ title, folder }) => [title, folder])).toEqual([
    ['Route', 'Trip'],
  ]);

  const watcher = b.start(['sync', '--watch']);
  await eventually(() => watcher.stderr).toContain('Up to date');
  await guest(['append', id], 'by the coast');
  await guest(['sync']);
  await eventually(() => b(['cat', id, '--text'])).toBe('Route\nby the coast');
  watcher.child.kill('SIGINT');
  expect((await watcher.done).code).toBe(0);

  relay.child.kill('SIGTERM');
  const { code, stdout, stderr } = await relay.done;
  expect([code, (stdout + stderr).includes(token)]).toEqual([0, false]);
  expect(await a.attempt(['sync'])).toEqual(failure(1, 'Could not reach the relay'));
});
