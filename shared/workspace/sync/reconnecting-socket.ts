// One room through y-websocket's provider, which connects, backs off and carries presence. The
// provider wants a Y.Doc of the room. It gets a hollow one, with only a state vector, and its sync
// messages are taken from it. Each runtime's socket port stands on this.
import * as decoding from 'lib0/decoding';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import type { RoomSocket, RoomSocketOptions } from '../ports/socket.js';
import { vectorOnlyUpdate } from '../yjs/room-updates.js';
import { CLOSE, encodeMessage, MESSAGE } from './protocol.js';

const MAX_BACKOFF_MS = 15_000;

/** What is used here of a WebSocket. */
type Socket = {
  send: (bytes: Uint8Array) => void;
  onmessage: (event: unknown) => void;
  onclose: (event: { code: number; reason: string }) => void;
};

export type Transport = {
  /**
   * Makes the WebSocket class to connect with. The provider gives up after 30 seconds with no whole
   * message, which a download can take. Each call of `noteActivity` starts those again.
   */
  createSocketClass: (noteActivity: () => void) => unknown;
  protocols?: string[];
  /** A sentence on a socket's `error` event. */
  describeError: (event: unknown) => string;
  /** Gets the handler that the provider adds for a Node process's exit. */
  onExitHandler?: (handler: () => void) => void;
};

export function openProvider(
  { url, roomName, stateVector, onSyncMessage, onClose, shouldReconnect }: RoomSocketOptions,
  { createSocketClass, protocols, describeError, onExitHandler }: Transport,
): RoomSocket {
  /** Why this end gave up on the connection, if it did. */
  let ownReason: string | undefined;
  let isClosed = false;

  const hollowDoc = new Y.Doc();
  const provider = new WebsocketProvider(url, roomName, hollowDoc, {
    WebSocketPolyfill: createSocketClass(noteActivity) as never,
    protocols,
    connect: false,
    disableBc: true,
    maxBackoffTime: MAX_BACKOFF_MS,
    shouldReconnect: ({ code }: { code: number }) => shouldReconnect(code),
  });
  const currentSocket = () => provider.ws as unknown as Socket | null;

  function noteActivity() {
    provider.wsLastMessageReceived = Date.now();
  }

  /** It does not wait for the relay's reply, which a dead connection would never bring. */
  function drop(reason: string) {
    const socket = currentSocket();
    queueMicrotask(() => {
      if (socket === currentSocket()) socket?.onclose({ code: CLOSE.abnormal, reason });
    });
  }

  /** The provider lets an error in reading a message escape, which would end the process. */
  function guardMessages(socket: Socket) {
    const read = socket.onmessage;
    socket.onmessage = (event) => {
      try {
        read(event);
      } catch {
        socket.onmessage = () => {};
        drop('The relay sent a message that makes no sense.');
      }
    };
  }

  provider.messageHandlers[MESSAGE.sync] = (_encoder, decoder) => {
    const step = decoding.readVarUint(decoder);
    onSyncMessage(step, decoding.readVarUint8Array(decoder));
  };
  provider.on('status', ({ status }) => {
    const socket = currentSocket();
    if (status === 'connecting' && socket) guardMessages(socket);
    if (status === 'connected') Y.applyUpdate(hollowDoc, vectorOnlyUpdate(stateVector()), provider);
  });
  provider.on('connection-error', (event) => {
    ownReason ??= describeError(event);
  });
  provider.on('connection-close', (event: { code: number; reason: string } | null) => {
    const reason = event?.reason || ownReason || 'The connection was lost.';
    ownReason = undefined;
    if (!isClosed) onClose({ code: event?.code ?? 0, reason });
  });
  onExitHandler?.(provider._exitHandler);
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
