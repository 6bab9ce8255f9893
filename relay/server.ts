import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { messageOf } from '../shared/errors.js';
import { admit, hasAccess, storedAccessToken } from './access.js';
import { createConnection } from './connection.js';
import { DEFAULT_LIMITS, Refusal, type Limits } from './limits.js';
import { CLOSE, DEFAULT_PORT, HEADER } from './protocol.js';
import { openRoom, type Room } from './room.js';
import { openRelayStore } from './store.js';

/** How long a client gets to acknowledge the end of its connection. */
const GOODBYE_MS = 1000;

export type RelayOptions = {
  dataDir: string;
  host?: string;
  port?: number;
  /** Lets a client add spaces. With none given, one is made and kept in the data folder. */
  accessToken?: string;
  limits?: Partial<Limits>;
  /** Is never given a token, a room's name or an entry. */
  log?: (message: string) => void;
};

export async function startRelay({
  dataDir,
  host = '127.0.0.1',
  port = DEFAULT_PORT,
  accessToken: givenToken,
  limits: overrides,
  log = console.error,
}: RelayOptions) {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const accessToken = givenToken || storedAccessToken(dataDir);
  const store = openRelayStore(dataDir);
  const limits = { ...DEFAULT_LIMITS, ...overrides };
  const rooms = new Map<string, Room>();
  const backlog = { bytes: 0 };

  function enter(name: string) {
    const room =
      rooms.get(name) ?? openRoom({ name, store, limits, log, onClosed: () => rooms.delete(name) });
    rooms.set(name, room);
    return room;
  }

  function serve(socket: WebSocket, request: IncomingMessage) {
    const connection = createConnection(socket, limits, backlog);
    function refuse({ code, message }: Refusal) {
      connection.close(code, message);
      setTimeout(() => socket.terminate(), GOODBYE_MS).unref();
    }
    // `ws` has already closed a connection that broke its framing or the size limit.
    socket.on('error', () => {});

    try {
      if (sockets.clients.size > limits.connections)
        throw new Refusal(CLOSE.busy, 'The relay has too many connections.');
      const room = enter(admit(request, store, accessToken));
      room.join(connection);
      socket.on('close', () => room.leave(connection));
      socket.on('message', (message: Buffer) => {
        connection.charge(message.length);
        try {
          room.receive(connection, message);
        } catch (error) {
          room.leave(connection);
          refuse(
            error instanceof Refusal
              ? error
              : new Refusal(CLOSE.malformed, 'The message is malformed.'),
          );
        }
      });
    } catch (error) {
      if (!(error instanceof Refusal)) log(`Could not open a room: ${messageOf(error)}`);
      refuse(
        error instanceof Refusal
          ? error
          : new Refusal(CLOSE.failed, 'The relay could not read its disk.'),
      );
    }
  }

  function answerHealth(request: IncomingMessage, response: ServerResponse) {
    const isHealthCheck = /\/(health)?$/.test(request.url?.split('?')[0] ?? '');
    const access =
      HEADER.accessToken in request.headers ? { hasAccess: hasAccess(request, accessToken) } : {};
    response.writeHead(isHealthCheck ? 200 : 404, { 'content-type': 'application/json' });
    response.end(
      JSON.stringify(
        isHealthCheck ? { status: 'ok', relay: 'russet', ...access } : { status: 'not found' },
      ),
    );
  }

  const server = createServer(answerHealth);
  // Room beyond the limit, so that a client which is turned away can be told why.
  server.maxConnections = limits.connections + 100;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.messageBytes });
  server.on('upgrade', (request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, serve),
  );

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    store.close();
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Error(
      `The relay cannot listen on ${host}, port ${port}: ${isTaken ? 'it is in use' : messageOf(error)}.`,
      { cause: error },
    );
  }
  const { port: boundPort } = server.address() as AddressInfo;
  let closing: Promise<void> | undefined;

  async function close() {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    sockets.close();
    for (const room of [...rooms.values()])
      room.close(CLOSE.goingAway, 'The relay is shutting down.');
    store.close();
    const timer = setTimeout(
      () => sockets.clients.forEach((socket) => socket.terminate()),
      GOODBYE_MS,
    );
    await closed;
    clearTimeout(timer);
  }

  return {
    url: `ws://${host.includes(':') ? `[${host}]` : host}:${boundPort}`,
    port: boundPort,
    accessToken,
    stats: () => ({
      rooms: rooms.size,
      connections: sockets.clients.size,
      backlogBytes: backlog.bytes,
    }),
    close: () => (closing ??= close()),
  };
}

export type Relay = Awaited<ReturnType<typeof startRelay>>;
