// Whoever owns a data folder answers other processes here: a line of JSON for each request and reply.
import { type } from 'arktype';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createConnection, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { readFileIfPresent, writePrivateFile } from '../../node/private-file.js';
import { messageOf } from '../../shared/errors.js';
import type { Reply } from '../../shared/ipc.js';
import type { Call } from './calls.js';

const MAX_REQUEST_BYTES = 64 * 1024 * 1024;
/** Systems differ, and the strictest allows 104. */
const MAX_PATH_BYTES = 100;

const Address = type({ path: 'string', token: 'string' });
const Request = type({ token: 'string', name: 'string', input: 'unknown' });

/** Says where the socket is. Its token does on Windows what the socket's mode does elsewhere. */
const addressFile = (dataDir: string) => join(dataDir, 'socket.json');

function choosePath(dataDir: string) {
  if (process.platform === 'win32')
    return { path: `\\\\.\\pipe\\russet-${randomBytes(12).toString('hex')}` };
  const usual = join(dataDir, 'russet.sock');
  if (Buffer.byteLength(usual) <= MAX_PATH_BYTES) return { path: usual, remove: usual };
  const path = join(mkdtempSync(join(tmpdir(), 'russet-')), 'socket');
  return { path, remove: dirname(path) };
}

function lines(socket: Socket) {
  // The reader repeats the socket's errors, and a socket that fails also closes.
  socket.on('error', () => {});
  const reader = createInterface({ input: socket }).on('error', () => {});
  socket.on('close', () => reader.close());
  return reader[Symbol.asyncIterator]();
}

/** Only for the data folder's owner. Resolves to what stops it. */
export async function serveLocalSocket(dataDir: string, call: Call) {
  const { path, remove } = choosePath(dataDir);
  const token = Buffer.from(randomBytes(24).toString('hex'));
  const sockets = new Set<Socket>();

  async function answer(line: string): Promise<Reply> {
    try {
      const request = Request.assert(JSON.parse(line));
      const given = Buffer.from(request.token);
      if (given.length !== token.length || !timingSafeEqual(given, token))
        throw new Error('The token is wrong.');
      return { value: await call(request.name as never, request.input as never) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  async function serve(socket: Socket) {
    let bytes = 0;
    sockets.add(socket);
    socket.on('data', ({ length }) => (bytes += length) > MAX_REQUEST_BYTES && socket.destroy());
    socket.on('close', () => sockets.delete(socket));
    for await (const line of lines(socket)) {
      bytes = 0;
      socket.write(`${JSON.stringify(await answer(line))}\n`);
    }
  }

  const server = createServer((socket) => void serve(socket).catch(() => socket.destroy()));
  if (remove === path) rmSync(path, { force: true });
  await once(server.listen(path), 'listening');
  if (remove) chmodSync(path, 0o600);
  writePrivateFile(addressFile(dataDir), JSON.stringify({ path, token: token.toString() }));

  return () => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
    for (const each of [addressFile(dataDir), remove])
      if (each) rmSync(each, { recursive: true, force: true });
  };
}

/**
 * For a data folder whose lock is held: a copied folder has the address of its original. Resolves
 * to `undefined` if nobody answers. Make one call at a time.
 */
export async function connectLocalSocket(dataDir: string) {
  let socket: Socket, token: string;
  try {
    const address = Address.assert(JSON.parse(readFileIfPresent(addressFile(dataDir)) ?? ''));
    token = address.token;
    await once((socket = createConnection(address.path)), 'connect');
  } catch {
    return undefined;
  }
  const replies = lines(socket);

  const call = (async (name: string, input: unknown) => {
    socket.write(`${JSON.stringify({ token, name, input })}\n`);
    const { value: line, done } = await replies.next().catch(() => ({ value: '', done: true }));
    if (done)
      throw new Error(
        'Russet closed before it answered. The command may or may not have been carried out.',
      );
    const reply = JSON.parse(line) as Reply;
    if ('error' in reply) throw new Error(reply.error);
    return reply.value;
  }) as Call;
  return { call, close: () => void socket.destroy() };
}
