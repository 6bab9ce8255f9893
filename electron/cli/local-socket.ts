// Whoever owns a data folder answers other processes here: a line of JSON for each request and reply.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createConnection, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { readFileIfPresent, writePrivateFile } from '../../node/private-file.js';
import { messageOf } from '../../shared/workspace/errors.js';
import type { Reply } from '../../shared/ipc.js';
import type { Call } from './calls.js';

export const MAX_REQUEST_BYTES = 64 * 1024 * 1024;
/** Systems differ, and the strictest allows 104. */
const MAX_PATH_BYTES = 100;

/** A request that does nothing. Its answer shows that the connection has been taken up. */
const PING = 'ping';
/** The owner's last line to a connection on which it has begun no request. */
const GOODBYE = JSON.stringify({ error: 'Russet closed before it began on that.' } satisfies Reply);

/** The owner went away without answering. */
export class UnansweredError extends Error {
  mayHaveRun: boolean;
  constructor({ mayHaveRun }: { mayHaveRun: boolean }) {
    const outcome = mayHaveRun ? 'may or may not have been' : 'was not';
    super(`Russet closed before it answered. The command ${outcome} carried out.`);
    this.mayHaveRun = mayHaveRun;
  }
}

// Checked by hand, as a command that goes through the owner would load arktype only for this.
function parseWith<TKey extends string>(json: string, ...textKeys: TKey[]) {
  const value = Object(JSON.parse(json)) as Record<string, unknown>;
  const wrong = textKeys.find((key) => typeof value[key] !== 'string');
  if (wrong) throw new TypeError(`${wrong} must be a string.`);
  return value as Record<TKey, string> & { input?: unknown };
}

/** JSON leaves two separators bare that newer versions of Node read as the end of a line. */
const toLine = (value: unknown) =>
  `${JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`;

/** `undefined` for what is no reply, such as one that its sender's death cut short. */
function parseReply(line: string) {
  try {
    const reply = JSON.parse(line) as Reply | null;
    return typeof reply === 'object' && reply ? reply : undefined;
  } catch {
    return undefined;
  }
}

/** Says where the socket is. Its token does on Windows what the socket's mode does elsewhere. */
const addressFile = (dataDir: string) => join(dataDir, 'socket.json');

function choosePath(dataDir: string) {
  if (process.platform === 'win32') {
    return { path: `\\\\.\\pipe\\russet-${randomBytes(12).toString('hex')}` };
  }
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
  const [sockets, working] = [new Set<Socket>(), new Set<Socket>()];
  let isStopped = false;

  async function answer(line: string): Promise<Reply> {
    try {
      const request = parseWith(line, 'token', 'name');
      const given = Buffer.from(request.token);
      if (given.length !== token.length || !timingSafeEqual(given, token)) {
        throw new Error('The token is wrong.');
      }
      if (request.name === PING) return { value: null };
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
      if (isStopped) return;
      bytes = 0;
      working.add(socket);
      const reply = await answer(line);
      working.delete(socket);
      socket.write(toLine(reply));
    }
  }

  const server = createServer((socket) => void serve(socket).catch(() => socket.destroy()));
  // An owner that was killed has left its token there.
  rmSync(addressFile(dataDir), { force: true });
  if (remove === path) rmSync(path, { force: true });
  await once(server.listen(path), 'listening');
  if (remove) chmodSync(path, 0o600);
  writePrivateFile(addressFile(dataDir), JSON.stringify({ path, token: token.toString() }));

  return () => {
    isStopped = true;
    server.close();
    for (const socket of sockets) {
      if (!working.has(socket)) socket.write(`${GOODBYE}\n`);
      socket.destroy();
    }
    for (const each of [addressFile(dataDir), remove]) {
      if (each) rmSync(each, { recursive: true, force: true });
    }
  };
}

/**
 * For a data folder whose lock is held: a copied folder has the address of its original. Resolves
 * to `undefined` if nobody answers. Make one call at a time.
 */
export async function connectLocalSocket(dataDir: string) {
  const readAddress = () => readFileIfPresent(addressFile(dataDir)) ?? '';
  let socket: Socket;
  let token: string;
  try {
    const address = parseWith(readAddress(), 'path', 'token');
    token = address.token;
    await once((socket = createConnection(address.path)), 'connect');
  } catch {
    return undefined;
  }
  const replies = lines(socket);

  async function call(name: string, input: unknown) {
    if (!socket.writable) throw new UnansweredError({ mayHaveRun: false });
    // A request that could not be written whole is no line, and so was never read as one.
    const isSent = new Promise<boolean>((resolve) =>
      socket.write(toLine({ token, name, input }), (error) => resolve(!error)),
    );
    const { value: line, done } = await replies.next().catch(() => ({ value: '', done: true }));
    const reply = done || line === GOODBYE ? undefined : parseReply(line);
    if (!reply) throw new UnansweredError({ mayHaveRun: line !== GOODBYE && (await isSent) });
    if ('error' in reply) throw new Error(reply.error);
    return reply.value;
  }

  const close = () => void socket.destroy();
  const isGone = await call(PING, null).then(
    () => false,
    // A new owner may have taken over the socket since the token was read.
    (error: unknown) => error instanceof UnansweredError || !readAddress().includes(token),
  );
  return isGone ? (close(), undefined) : { call: call as Call, close };
}
