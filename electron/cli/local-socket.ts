// One process at a time holds a data folder's lock, and is its "owner". Other processes call the
// owner's actions through a local socket. Each request and each reply is one line of JSON. The owner
// writes the socket's path, and a token that every request must carry, into the data folder.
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
/** The longest path that a socket may have. Systems differ, and the strictest allows 104. */
const MAX_PATH_BYTES = 100;

/** A request that does nothing. Its answer shows that the owner is serving the connection. */
const PING = 'ping';
/** What an owner that stops sends to each idle connection, to show that no request was begun. */
const GOODBYE = JSON.stringify({ error: 'Russet closed before it began on that.' } satisfies Reply);

export type OwnerConnection = {
  /** Make one call at a time. */
  call: Call;
  close: () => void;
};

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

/** Returns `undefined` for a line that is not a reply, as when the owner died while writing it. */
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

/** `pathToRemove` is the socket's file, or the folder made for it. A Windows pipe leaves neither. */
function choosePath(dataDir: string) {
  if (process.platform === 'win32') {
    return { path: `\\\\.\\pipe\\russet-${randomBytes(12).toString('hex')}` };
  }
  const usual = join(dataDir, 'russet.sock');
  if (Buffer.byteLength(usual) <= MAX_PATH_BYTES) return { path: usual, pathToRemove: usual };
  const path = join(mkdtempSync(join(tmpdir(), 'russet-')), 'socket');
  return { path, pathToRemove: dirname(path) };
}

function lines(socket: Socket) {
  // The reader repeats the socket's errors, and a socket that fails also closes.
  socket.on('error', () => {});
  const reader = createInterface({ input: socket }).on('error', () => {});
  socket.on('close', () => reader.close());
  return reader[Symbol.asyncIterator]();
}

/** Only for the data folder's owner. Resolves to a function that stops serving. */
export async function serveLocalSocket(dataDir: string, call: Call) {
  const { path, pathToRemove } = choosePath(dataDir);
  const token = Buffer.from(randomBytes(24).toString('hex'));
  const sockets = new Set<Socket>();
  /** The sockets with a request that has been begun and not answered. */
  const working = new Set<Socket>();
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
    let requestBytes = 0;
    sockets.add(socket);
    socket.on('data', (chunk) => {
      requestBytes += chunk.length;
      if (requestBytes > MAX_REQUEST_BYTES) socket.destroy();
    });
    socket.on('close', () => sockets.delete(socket));
    for await (const line of lines(socket)) {
      if (isStopped) return;
      requestBytes = 0;
      working.add(socket);
      const reply = await answer(line);
      working.delete(socket);
      socket.write(toLine(reply));
    }
  }

  const server = createServer((socket) => {
    serve(socket).catch(() => socket.destroy());
  });
  // An owner that was killed has left its address file, and perhaps its socket's file.
  rmSync(addressFile(dataDir), { force: true });
  if (pathToRemove === path) rmSync(path, { force: true });
  await once(server.listen(path), 'listening');
  if (pathToRemove) chmodSync(path, 0o600);
  writePrivateFile(addressFile(dataDir), JSON.stringify({ path, token: token.toString() }));

  return () => {
    isStopped = true;
    server.close();
    for (const socket of sockets) {
      if (!working.has(socket)) socket.write(`${GOODBYE}\n`);
      socket.destroy();
    }
    for (const each of [addressFile(dataDir), pathToRemove]) {
      if (each) rmSync(each, { recursive: true, force: true });
    }
  };
}

/**
 * Connects to the owner, or resolves to `undefined` if nobody answers. Check first that the folder's
 * lock is held, as the address file in a copied folder leads to the owner of the original.
 */
export async function connectLocalSocket(dataDir: string): Promise<OwnerConnection | undefined> {
  const readAddress = () => readFileIfPresent(addressFile(dataDir)) ?? '';
  let socket: Socket;
  let token: string;
  try {
    const address = parseWith(readAddress(), 'path', 'token');
    token = address.token;
    socket = createConnection(address.path);
    await once(socket, 'connect');
  } catch {
    return undefined;
  }
  const replies = lines(socket);

  async function call(name: string, input: unknown) {
    if (!socket.writable) throw new UnansweredError({ mayHaveRun: false });
    // The owner acts only on whole lines, so a request that was not written whole has not run.
    const isSent = new Promise<boolean>((resolve) =>
      socket.write(toLine({ token, name, input }), (error) => resolve(!error)),
    );
    const { value: line, done } = await replies.next().catch(() => ({ value: '', done: true }));
    const reply = done || line === GOODBYE ? undefined : parseReply(line);
    if (!reply) throw new UnansweredError({ mayHaveRun: line !== GOODBYE && (await isSent) });
    if ('error' in reply) throw new Error(reply.error);
    return reply.value;
  }

  function close() {
    socket.destroy();
  }

  try {
    await call(PING, null);
  } catch (error) {
    // A new owner may have taken over the socket since the token was read.
    const isOwnerGone = error instanceof UnansweredError || !readAddress().includes(token);
    if (isOwnerGone) {
      close();
      return undefined;
    }
  }
  return { call: call as Call, close };
}
