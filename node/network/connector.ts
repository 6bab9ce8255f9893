// Every connection to a relay is opened here: by the first route that works, and then, for a
// secure address, with TLS from end to end, so that a proxy sees neither tokens nor rooms.
import { once } from 'node:events';
import type { ClientRequestArgs } from 'node:http';
import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls, type SecureContext } from 'node:tls';
import { loadTrustedCertificates } from './certificates.js';
import { describeNetworkError } from './errors.js';
import { findRoutes, hostnameOf, portOf, type ResolveProxy, type Route } from './routes.js';
import { openTunnel, proxyPortOf } from './tunnels.js';

/** How long each step may take: connecting, a proxy's answer, TLS, and the relay's first answer. */
export const STEP_TIMEOUT_MS = 10_000;

export type Connector = {
  /**
   * The `createConnection` option for an HTTP request or a WebSocket to a ws: or wss: address.
   * `signal` ends the attempt, but not a connection that has been made.
   */
  connectorFor: (address: string, signal: AbortSignal) => ClientRequestArgs['createConnection'];
};

/** Waits for a step in setting up a socket. The socket is destroyed unless the step succeeds. */
async function finishStep(socket: Socket, step: Promise<unknown>, signal: AbortSignal) {
  const abort = () => socket.destroy(new Error('The connection is no longer wanted.'));
  const timer = setTimeout(() => socket.destroy(new Error('There is no answer.')), STEP_TIMEOUT_MS);
  // The step reports a failure. Between two steps, an error with no listener would end the process.
  socket.on('error', () => {});
  signal.addEventListener('abort', abort);
  if (signal.aborted) abort();
  try {
    await step;
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

function openTcp(host: string, port: number, signal: AbortSignal) {
  const socket = connectTcp({ host, port, noDelay: true });
  return finishStep(socket, once(socket, 'connect'), signal);
}

/** Without `resolveProxy`, only the environment can name a proxy. */
export function createConnector(resolveProxy?: ResolveProxy): Connector {
  let certificates: Promise<SecureContext> | undefined;

  /** Starts TLS on a socket that leads to `url`, if its scheme asks for that. */
  async function secure(socket: Socket, url: URL, signal: AbortSignal) {
    if (url.protocol !== 'https:') return socket;
    certificates ??= loadTrustedCertificates();
    const secureContext = await certificates;
    const host = hostnameOf(url);
    const servername = isIP(host) ? undefined : host;
    const secured = connectTls({ socket, host, servername, secureContext });
    return finishStep(secured, once(secured, 'secureConnect'), signal);
  }

  async function openRoute(route: Route, relay: URL, signal: AbortSignal) {
    if (route === 'direct') return openTcp(hostnameOf(relay), portOf(relay), signal);
    try {
      const plain = await openTcp(hostnameOf(route), proxyPortOf(route), signal);
      const socket = await secure(plain, route, signal);
      return await finishStep(socket, openTunnel(socket, route, relay), signal);
    } catch (error) {
      const reason = describeNetworkError(error);
      throw new Error(`The proxy ${route.host} failed. ${reason}`, { cause: error });
    }
  }

  async function connect(relay: URL, signal: AbortSignal) {
    const failures: unknown[] = [];
    for (const route of await findRoutes(relay, resolveProxy)) {
      signal.throwIfAborted();
      try {
        return await secure(await openRoute(route, relay, signal), relay, signal);
      } catch (error) {
        failures.push(error);
      }
    }
    throw failures[0];
  }

  return {
    connectorFor(address, signal) {
      return (_options, onCreated) => {
        // Node's types ask for a socket even beside an error.
        const onFailed = onCreated as (error: Error) => void;
        const relay = new URL(address.replace(/^ws/, 'http'));
        connect(relay, signal).then((socket) => {
          // A request listens for its socket's timeout, but leaves setting it to whoever connects.
          socket.setTimeout(STEP_TIMEOUT_MS);
          onCreated(null, socket);
        }, onFailed);
        return undefined;
      };
    },
  };
}
