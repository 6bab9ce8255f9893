import fc from 'fast-check';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createConnection, createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { callsOn } from '../../electron/cli/calls.js';
import {
  connectLocalSocket,
  serveLocalSocket,
  UnansweredError,
} from '../../electron/cli/local-socket.js';
import { checkDatabase } from '../../electron/recovery/check.js';
import { startHost } from '../support/host.js';
import { spoiledRequests } from '../support/requests.js';
import { tempDir } from '../support/temp.js';
import { addAll, expectClear, fuzz, LIMIT, spoiled } from '../support/torture.js';

test('the local socket answers every spoiled line, and goes on serving', LIMIT, async () => {
  const host = startHost();
  const [id, bystander] = await addAll(host, ['Target', 'Bystander\nwhole']);
  onTestFinished(await serveLocalSocket(host.dataDir, callsOn(host)));
  const { path, token } = JSON.parse(readFileSync(join(host.dataDir, 'socket.json')));
  const socket = createConnection(path);
  const replies = createInterface({ input: socket })[Symbol.asyncIterator]();
  const lines = fc.oneof(
    {
      weight: 3,
      arbitrary: spoiledRequests(id).map((request) => JSON.stringify({ token, ...request })),
    },
    spoiled(JSON.stringify({ token, name: 'appendToNote', input: { id, text: 'é😀' } })),
  );
  await fuzz(800, lines, async (line) => {
    socket.write(Buffer.from(line).filter((byte) => byte !== 10 && byte !== 13));
    socket.write('\n');
    const reply = JSON.parse((await replies.next()).value);
    if ('error' in reply) expectClear(reply.error);
  });
  socket.destroy();
  const { call, close } = await connectLocalSocket(host.dataDir);
  expect(await call('readNote', { id: bystander })).toBe('Bystander\nwhole');
  // Some readers of lines take these two for line ends.
  const text = 'Separators\none\u2028two\u2029three';
  expect(await call('readNote', { id: await call('createNote', { text }) })).toBe(text);
  close();
  expect(checkDatabase(host.dataDir)).toEqual([]);
});

test.for([
  ['cut short', fc.nat(20).map((length) => '{"value":"a long enough answer"}'.slice(0, length))],
  ['not a reply', fc.constantFrom('null\n', '7\n', '"text"\n', '{]\n', '\0\n')],
])('an answer that is %s is told as one that never came', LIMIT, async ([, answers]) => {
  const dataDir = tempDir();
  const path =
    process.platform === 'win32' ? `\\\\.\\pipe\\russet-${process.pid}` : join(dataDir, 's');
  let answer;
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .on('data', (line) =>
        line.includes('ping') ? socket.write('{"value":null}\n') : socket.end(answer),
      ),
  );
  await once(server.listen(path), 'listening');
  onTestFinished(() => void server.close());
  writeFileSync(join(dataDir, 'socket.json'), JSON.stringify({ path, token: 't' }));
  await fuzz(20, answers, async (each) => {
    answer = each;
    const { call, close } = await connectLocalSocket(dataDir);
    const error = await call('countNotes', {}).catch((thrown) => thrown);
    close();
    expect(error).toBeInstanceOf(UnansweredError);
    expect(error.mayHaveRun).toBe(true);
  });
});
