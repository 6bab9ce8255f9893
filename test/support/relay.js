import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { HEADER, roomName } from '../../shared/workspace/sync/protocol.js';
import { startRelay } from '../../relay/server.js';
import { spawnStockServer } from './servers.js';
import { tempDir } from './temp.js';

/** A real relay on loopback, which stops when the test ends. */
export async function startTestRelay({ dataDir = tempDir(), ...options } = {}) {
  const logged = [];
  const relay = await startRelay({
    dataDir,
    port: 0,
    log: (line) => logged.push(line),
    ...options,
  });
  onTestFinished(relay.close);
  return {
    ...relay,
    dataDir,
    logged,
    token: relay.accessToken,
    async restart(overrides) {
      await relay.close();
      return startTestRelay({
        dataDir,
        ...options,
        port: relay.port,
        accessToken: relay.accessToken,
        ...overrides,
      });
    },
  };
}

export async function startStockServer() {
  const server = await spawnStockServer();
  onTestFinished(server.stop);
  return server;
}

/** A bare connection to one of a space's rooms, with what it receives and how it ends. */
export function connectBare({ url, token }, keys, { room = 0, headers } = {}) {
  const all = {
    [HEADER.spaceToken]: keys.token,
    ...(token && { [HEADER.accessToken]: token }),
    ...headers,
  };
  const socket = new WebSocket(`${url}/${roomName(keys.publicId, room)}`, { headers: all });
  const messages = [];
  socket.on('message', (message) => messages.push(message)).on('error', () => {});
  onTestFinished(() => socket.terminate());
  const closed = new Promise((resolve) =>
    socket.on('close', (code, reason) => resolve([code, String(reason)])),
  );
  return { socket, messages, closed, opened: new Promise((resolve) => socket.on('open', resolve)) };
}

/**
 * Stands between devices and a relay. It records all that passes, can be cut or made to hold
 * messages back, and lets `meddle(message, deliver, direction, url)` decide what is delivered.
 */
export async function startWire(relay) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const wire = {
    url: `ws://127.0.0.1:${server.address().port}`,
    token: relay.token,
    recorded: [],
    attempts: 0,
    isCut: false,
    meddle: (message, deliver) => deliver(message),
    cut() {
      wire.isCut = true;
      server.clients.forEach((socket) => socket.terminate());
    },
    mend: () => (wire.isCut = false),
  };

  server.on('connection', (near, { url, headers }) => {
    wire.attempts += 1;
    if (wire.isCut) return near.terminate();
    wire.recorded.push(Buffer.from(url + JSON.stringify(headers)));
    const tokens = Object.entries(headers).filter(([name]) => name.startsWith('x-russet'));
    const protocols = headers['sec-websocket-protocol']?.split(/, */) ?? [];
    const far = new WebSocket(relay.url + url, protocols, { headers: Object.fromEntries(tokens) });
    near.pause();
    far.on('open', () => near.resume());
    for (const [from, to, direction] of [
      [near, far, 'up'],
      [far, near, 'down'],
    ]) {
      from.on('error', () => {});
      from.on('message', (message) => {
        wire.recorded.push(message);
        wire.meddle(
          message,
          (each) => to.readyState === WebSocket.OPEN && to.send(each),
          direction,
          url,
        );
      });
      from.on('close', (code, reason) =>
        code >= 4000 || code === 1009 ? to.close(code, reason) : to.terminate(),
      );
    }
  });
  onTestFinished(() => {
    wire.cut();
    server.close();
  });
  return wire;
}

/**
 * Makes a wire slow, in what it carries from the relay. Each message waits `delayMs()`, and none
 * overtakes another. After `hold()`, they also wait for `release()`.
 */
export function slowDown(wire, delayMs) {
  let queue = Promise.resolve();
  let release;
  wire.meddle = (message, deliver, direction) => {
    if (direction === 'up') return deliver(message);
    queue = Promise.all([queue, sleep(delayMs())]).then(() => deliver(message));
  };
  return {
    hold() {
      queue = Promise.all([queue, new Promise((resolve) => (release = resolve))]);
    },
    release: () => release?.(),
  };
}
