// One room through y-websocket's provider, which connects, backs off and carries presence. The
// provider wants a Y.Doc of the room. It gets a hollow one, with only a state vector, and its sync
// messages are taken from it. Nothing else in Russet knows the provider.
import * as decoding from 'lib0/decoding';
import { WebSocket, type ClientOptions } from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import type { RoomSocket, RoomSocketOptions } from '../../shared/workspace/ports/socket.js';
import { encodeMessage, MESSAGE } from '../../shared/workspace/sync/protocol.js';
import { vectorOnlyUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { STEP_TIMEOUT_MS, type Connector } from './connector.js';
import { describeNetworkError } from './errors.js';

const MAX_BACKOFF_MS = 15_000;
const CLOSE_WAIT_MS = 500;

export function openRoomSocket(
  { url, roomName, stateVector, onSyncMessage, onClose, shouldReconnect }: RoomSocketOptions,
  connector: Connector,
  headers: Record<string, string>,
): RoomSocket {
  /** Why this end gave up on the connection, if it did. */
  let ownReason: string | undefined;
  let isClosed = false;

  class RelaySocket extends WebSocket {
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

    /** The provider lets an error in reading a message escape, which would end the process. */
    override emit(event: string | symbol, ...args: unknown[]) {
      try {
        return super.emit(event, ...args);
      } catch (error) {
        if (event !== 'message') throw error;
        drop('The relay sent a message that makes no sense.');
        return true;
      }
    }

    /** The provider closes only what it has given up on, so there is no reply to wait for. */
    override close(code?: number, reason?: string) {
      if (this.readyState === WebSocket.OPEN) {
        setTimeout(() => this.terminate(), CLOSE_WAIT_MS).unref();
      }
      super.close(code, reason);
    }
  }

  const hollowDoc = new Y.Doc();
  const provider = new WebsocketProvider(url, roomName, hollowDoc, {
    WebSocketPolyfill: RelaySocket as unknown as typeof globalThis.WebSocket,
    connect: false,
    disableBc: true,
    maxBackoffTime: MAX_BACKOFF_MS,
    shouldReconnect: ({ code }: { code: number }) => shouldReconnect(code),
  });
  const currentSocket = () => provider.ws as unknown as WebSocket | null;

  /** The provider gives up after 30 seconds with no whole message, which a download can take. */
  function noteActivity() {
    provider.wsLastMessageReceived = Date.now();
  }

  function drop(reason: string) {
    ownReason = reason;
    currentSocket()?.terminate();
  }

  provider.messageHandlers[MESSAGE.sync] = (_encoder, decoder) => {
    const step = decoding.readVarUint(decoder);
    onSyncMessage(step, decoding.readVarUint8Array(decoder));
  };
  provider.on('status', ({ status }) => {
    if (status === 'connected') Y.applyUpdate(hollowDoc, vectorOnlyUpdate(stateVector()), provider);
  });
  provider.on('connection-error', (event) => {
    ownReason ??= describeNetworkError((event as unknown as { error: unknown }).error);
  });
  provider.on('connection-close', (event: { code: number; reason: string } | null) => {
    const reason = event?.reason || ownReason || 'The connection was lost.';
    ownReason = undefined;
    if (!isClosed) onClose({ code: event?.code ?? 0, reason });
  });
  // The provider listens for the process's exit, to say that it leaves. A listener for each room
  // would make Node warn of a leak, and the relay sees a device leave anyway.
  process.off('exit', provider._exitHandler);
  provider.connect();

  return {
    awareness: provider.awareness,
    sendSyncMessage(step, payload) {
      if (provider.wsconnected) currentSocket()?.send(encodeMessage([MESSAGE.sync, step], payload));
    },
    resetBackoff() {
      provider.wsUnsuccessfulReconnects = 0;
    },
    drop,
    close() {
      isClosed = true;
      provider.destroy();
      hollowDoc.destroy();
    },
  };
}
