import { WebSocket, type ClientOptions } from 'ws';
import type { RoomSocket, RoomSocketOptions } from '../../shared/workspace/ports/socket.js';
import { headersFor } from '../../shared/workspace/sync/protocol.js';
import { openProvider } from '../../shared/workspace/sync/reconnecting-socket.js';
import { STEP_TIMEOUT_MS, type Connector } from './connector.js';
import { describeNetworkError } from './errors.js';

const CLOSE_WAIT_MS = 500;

export function openRoomSocket(options: RoomSocketOptions, connector: Connector): RoomSocket {
  const headers = headersFor(options.tokens);

  function createSocketClass(noteActivity: () => void) {
    return class RelaySocket extends WebSocket {
      constructor(address: string) {
        const closing = new AbortController();
        const connect = connector.connectorFor(address, closing.signal);
        // The types of `ws` lack the callback that it passes on from Node.
        const createConnection = connect as ClientOptions['createConnection'];
        super(address, { headers, createConnection, handshakeTimeout: STEP_TIMEOUT_MS });
        this.once('close', () => closing.abort());
        this.once('upgrade', ({ socket }) =>
          this.once('open', () => socket.on('data', noteActivity)),
        );
      }

      /** The provider closes only what it has given up on, so there is no reply to wait for. */
      override close(code?: number, reason?: string) {
        if (this.readyState === WebSocket.OPEN) {
          setTimeout(() => this.terminate(), CLOSE_WAIT_MS).unref();
        }
        super.close(code, reason);
      }
    };
  }

  return openProvider(options, {
    createSocketClass,
    describeError: (event) => describeNetworkError((event as { error: unknown }).error),
    // A listener for each room would make Node warn of a leak, and the relay sees a device leave anyway.
    onExitHandler: (handler) => process.off('exit', handler),
  });
}
