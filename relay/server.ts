import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { messageOf } from '../shared/workspace/errors.js';
import { admit, createAccessToken, hasAccess, readAccessToken } from './access.js';
import { openClientFiles } from './client-files.js';
import { createConnection } from './connection.js';
import { DEFAULT_LIMITS, Refusal, roomsMemoryOf, type Limits } from './limits.js';
import {
  areInOneSpace,
  CLOSE,
  DEFAULT_PORT,
  HEADER,
  SUBPROTOCOL,
} from '../shared/workspace/sync/protocol.js';
import { openRoom, type Room } from './room.js';
import { openSqliteStore } from './sqlite-store.js';
import type { RelayStore } from './store.js';
import { createMemoryBudget } from './memory.js';

/** How long a client gets to acknowledge the end of its connection. */
const GOODBYE_MS = 1000;
/** Sockets beyond the limit on connections, so that a client which is turned away can be told why. */
const SPARE_SOCKETS = 100;
const SHUTTING_DOWN = 'The relay is shutting down.';

export type RelayOptions = {
  dataDir: string;
  /** A PostgreSQL URL, to use in place of SQLite in the data folder. */
  database?: string;
  host?: string;
  port?: number;
  /** Lets a client add spaces. With none given, one is made and kept with the data. */
  accessToken?: string;
  /** The folder of the browser client's build. Without it, the relay serves no files. */
  clientDir?: string;
  limits?: Partial<Limits>;
  /** Is never given a token, a password, a room's name or an entry. */
  log?: (message: string) => void;
};

export type Relay = {
  url: string;
  /** The port that it listens on, which the system chooses if it was given 0. */
  port: number;
  accessToken: string;
  stats: () => {
    rooms: number;
    connections: number;
    backlogBytes: number;
    roomsMemoryBytes: number;
  };
  /** Ends every connection, and closes the store. Further calls wait for the first. */
  close: () => Promise<void>;
};

/** Resolves once the relay is listening. */
export async function startRelay({
  dataDir,
  database,
  host = '127.0.0.1',
  port = DEFAULT_PORT,
  accessToken: givenToken,
  clientDir,
  limits: overrides,
  log = console.error,
}: RelayOptions): Promise<Relay> {
  const limits = { ...DEFAULT_LIMITS, ...overrides };
  const client = clientDir === undefined ? undefined : openClientFiles(clientDir);
  const rooms = new Map<string, Room>();
  const backlog = { bytes: 0 };
  const memory = createMemoryBudget(roomsMemoryOf(limits));
  /** A connection counts until the last of its messages has been handled. */
  let connections = 0;
  let closing: Promise<void> | undefined;

  const closeRooms = (code: number, reason: string) =>
    Promise.all([...rooms.values()].map((room) => room.close(code, reason)));

  async function openSharedStore(url: string): Promise<RelayStore> {
    const { openPostgresStore } = await import('./postgres/store.js');
    return openPostgresStore({
      url,
      givenToken: givenToken || undefined,
      // A relay that moves from SQLite keeps its token, with which its devices refill it.
      offeredToken: readAccessToken(dataDir) ?? createAccessToken(),
      heartbeatMs: limits.heartbeatMs,
      log,
      onDown() {
        void closeRooms(CLOSE.failed, store.failure);
      },
    });
  }

  const store =
    database === undefined
      ? openSqliteStore(dataDir, givenToken || undefined)
      : await openSharedStore(database);

  function closeSpaceOf(name: string) {
    for (const [other, room] of rooms) {
      if (areInOneSpace(name, other)) room.markSpaceClosed();
    }
  }

  function enter(name: string) {
    if (closing) throw new Refusal(CLOSE.goingAway, SHUTTING_DOWN);
    if (!store.isUp) throw new Refusal(CLOSE.failed, store.failure);
    const room =
      rooms.get(name) ??
      openRoom({
        name,
        store,
        limits,
        memory,
        log,
        onSpaceClosed: () => closeSpaceOf(name),
        onClosed: () => rooms.delete(name),
      });
    rooms.set(name, room);
    return room;
  }

  function serve(socket: WebSocket, request: IncomingMessage) {
    const connection = createConnection(socket, limits, backlog);
    connections += 1;
    const isOneTooMany = connections > limits.connections;
    let room: Room | undefined;

    function refuse(error: unknown, code: number, reason: string) {
      room?.leave(connection);
      if (error instanceof Refusal) connection.close(error.code, error.message);
      else connection.close(code, reason);
      setTimeout(() => socket.terminate(), GOODBYE_MS).unref();
    }

    void connection.enqueue(async () => {
      try {
        if (isOneTooMany) throw new Refusal(CLOSE.busy, 'The relay has too many connections.');
        const admission = await admit(request, store);
        const name = admission.room;
        while (rooms.get(name)?.closing) await rooms.get(name)?.closing;
        room = enter(name);
        await room.join(connection, admission);
      } catch (error) {
        // A room reports its own failures, and the store reports that it is down.
        const isUnreported = !(error instanceof Refusal) && !room && store.isUp;
        if (isUnreported) {
          log(`Could not open a room: ${messageOf(error)}`);
        }
        refuse(error, CLOSE.failed, store.failure);
      }
    });
    socket.on('message', (message: Buffer) => {
      connection.receive(message, async () => {
        try {
          await room?.receive(connection, message);
        } catch (error) {
          refuse(error, CLOSE.malformed, 'The message is malformed.');
        }
      });
    });
    socket.on('close', () =>
      connection.enqueue(() => {
        connections -= 1;
        room?.leave(connection);
      }),
    );
    // `ws` has already closed a connection that broke its framing or the size limit.
    socket.on('error', () => {});
  }

  function answerHealth(request: IncomingMessage, response: ServerResponse) {
    function answer(code: number, body: object) {
      response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    }
    const path = request.url?.split('?')[0] ?? '';
    if (!path.endsWith('/') && !path.endsWith('/health')) {
      return answer(404, { status: 'not found' });
    }
    answer(store.isUp ? 200 : 503, {
      status: store.isUp ? 'ok' : 'database unavailable',
      relay: 'russet',
      ...(client && { servesClient: true }),
      ...(HEADER.accessToken in request.headers && {
        hasAccess: hasAccess(request, store.accessToken),
      }),
    });
  }

  async function answerHttp(request: IncomingMessage, response: ServerResponse) {
    try {
      if (!(await client?.serve(request, response))) answerHealth(request, response);
    } catch (error) {
      log(`Could not serve the browser client: ${messageOf(error)}`);
      response.writeHead(500).end();
    }
  }

  const server = createServer(answerHttp);
  server.maxConnections = limits.connections + SPARE_SOCKETS;
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.messageBytes,
    // The others that are offered hold tokens, and are not to be echoed.
    handleProtocols: (offered) => offered.has(SUBPROTOCOL) && SUBPROTOCOL,
  });
  server.on('upgrade', (request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, serve),
  );

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    await store.close();
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Error(
      `The relay cannot listen on ${host}, port ${port}: ${isTaken ? 'it is in use' : messageOf(error)}.`,
      { cause: error },
    );
  }
  const { port: boundPort } = server.address() as AddressInfo;

  async function shutDown() {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    sockets.close();
    await closeRooms(CLOSE.goingAway, SHUTTING_DOWN);
    await store.close();
    const timer = setTimeout(
      () => sockets.clients.forEach((socket) => socket.terminate()),
      GOODBYE_MS,
    );
    await closed;
    clearTimeout(timer);
  }

  const isIpv6 = host.includes(':');
  const hostname = isIpv6 ? `[${host}]` : host;

  return {
    url: `ws://${hostname}:${boundPort}`,
    port: boundPort,
    accessToken: store.accessToken,
    stats: () => ({
      rooms: rooms.size,
      connections,
      backlogBytes: backlog.bytes,
      roomsMemoryBytes: memory.usedBytes(),
    }),
    close() {
      closing ??= shutDown();
      return closing;
    },
  };
}
