import { get, type IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import type { Network } from '../../shared/workspace/ports/socket.js';
import { headersFor } from '../../shared/workspace/sync/protocol.js';
import { createConnector } from './connector.js';
import { openRoomSocket } from './room-socket.js';
import type { ResolveProxy } from './routes.js';

const HEALTH_TIMEOUT_MS = 8000;

/** The socket port on Node. Without `resolveProxy`, only the environment can name a proxy. */
export function createNetwork(resolveProxy?: ResolveProxy): Network {
  const connector = createConnector(resolveProxy);

  return {
    openRoomSocket: (options) => openRoomSocket(options, connector),

    async readHealth(url, tokens) {
      const { host, pathname } = new URL(`${url}/health`);
      const signal = AbortSignal.timeout(HEALTH_TIMEOUT_MS);
      const headers = { host, ...headersFor(tokens) };
      const createConnection = connector.connectorFor(url, signal);
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        get({ path: pathname, headers, createConnection, signal }, resolve).on('error', reject);
      });
      return json(response);
    },
  };
}
