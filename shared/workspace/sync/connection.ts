import * as decoding from 'lib0/decoding';
import { WebSocket, type ClientOptions } from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import {
  CLOSE,
  encodeMessage,
  HEADER,
  MESSAGE,
  roomName,
  SYNC,
  type FileRoom,
} from './protocol.js';
import type { SpaceKeys } from './keys.js';
import { describeNetworkError } from '../../../node/network/errors.js';
import { STEP_TIMEOUT_MS } from '../../../node/network/network.js';
import { hollowUpdate, readOuterUpdate, type OuterUpdate, type Vector } from '../yjs/outer-log.js';
import { accessHeaders, type RelayTarget } from './relay-address.js';

const MAX_BACKOFF_MS = 15_000;

/** Why a room is not connected. After a final refusal there are no more attempts. */
export type Trouble = { isRefusal: boolean; reason: string };

export type RoomAddress = { relay: RelayTarget; keys: SpaceKeys; room: number | FileRoom };

const isFinal = (code: number) => (code >= 4400 && code < 4500) || code === CLOSE.tooLarge;

/**
 * One room through y-websocket's provider, which connects, backs off and carries presence. Its
 * doc is hollow, with only a state vector, so the sync messages are handled here.
 */
export function connectRoom({
  address: { relay, keys, room },
  vector,
  onRelayVector,
  onUpdate,
  onDown,
}: {
  address: RoomAddress;
  /** What this device has seen of the room. */
  vector: () => Vector;
  /** What the relay holds, which it says once on each connection. */
  onRelayVector: (vector: Vector) => void;
  /** An answer holds all that the relay had beyond the vector that was sent. */
  onUpdate: (update: OuterUpdate, isAnswer: boolean) => void;
  onDown: (trouble: Trouble) => void;
}) {
  const headers = { [HEADER.spaceToken]: keys.token, ...accessHeaders(relay) };
  let failure: Trouble | undefined;
  let isClosed = false;

  class RelaySocket extends WebSocket {
    constructor(url: string) {
      const closing = new AbortController();
      const connector = relay.network.connectorFor(url, closing.signal);
      // The types of `ws` lack the callback that it passes on from Node.
      const createConnection = connector as ClientOptions['createConnection'];
      super(url, { headers, createConnection, handshakeTimeout: STEP_TIMEOUT_MS });
      this.once('close', () => closing.abort());
      // The provider gives up after 30 seconds with no whole message, which a download can take.
      this.once('upgrade', ({ socket }) =>
        this.once('open', () =>
          socket.on('data', () => (provider.wsLastMessageReceived = Date.now())),
        ),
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
      if (this.readyState === WebSocket.OPEN) setTimeout(() => this.terminate(), 500).unref();
      super.close(code, reason);
    }
  }

  const hollow = new Y.Doc();
  const provider = new WebsocketProvider(relay.url, roomName(keys.publicId, room), hollow, {
    WebSocketPolyfill: RelaySocket as unknown as typeof globalThis.WebSocket,
    connect: false,
    disableBc: true,
    maxBackoffTime: MAX_BACKOFF_MS,
    shouldReconnect: ({ code }: { code: number }) => !isFinal(code),
  });
  const socket = () => provider.ws as unknown as WebSocket | null;

  function drop(reason: string) {
    failure = { isRefusal: false, reason };
    socket()?.terminate();
  }

  function readSync(decoder: decoding.Decoder) {
    const [step, payload] = [decoding.readVarUint(decoder), decoding.readVarUint8Array(decoder)];
    if (step === SYNC.step1) onRelayVector(Y.decodeStateVector(payload));
    else onUpdate(readOuterUpdate(payload), step === SYNC.step2);
  }

  provider.messageHandlers[MESSAGE.sync] = (_encoder, decoder) => readSync(decoder);
  provider.on('status', ({ status }) => {
    if (status !== 'connected') return;
    Y.applyUpdate(hollow, hollowUpdate(vector()), provider);
  });
  provider.on('connection-error', (event) => {
    const { error } = event as unknown as { error: unknown };
    failure ??= { isRefusal: false, reason: describeNetworkError(error) };
  });
  provider.on('connection-close', (event: { code: number; reason: string } | null) => {
    const code = event?.code ?? 0;
    const tooLarge =
      code === CLOSE.tooLarge && 'The relay refuses messages of the size that Russet sends.';
    const reason = tooLarge || event?.reason || failure?.reason || 'The connection was lost.';
    failure = undefined;
    if (!isClosed) onDown({ isRefusal: isFinal(code) || code === CLOSE.unknownSpace, reason });
  });
  // One for each room would make Node warn of a leak, and the relay sees a device leave anyway.
  process.off('exit', provider._exitHandler);
  provider.connect();

  const send = (step: number, payload: Uint8Array) => {
    if (provider.wsconnected) socket()?.send(encodeMessage([MESSAGE.sync, step], payload));
  };

  return {
    awareness: provider.awareness,
    send: (update: Uint8Array) => send(SYNC.update, update),
    /** Asks for all that the relay has beyond what this device has seen. */
    ask: () => send(SYNC.step1, Y.encodeStateVector(vector())),
    /** Until this is called, each attempt to connect waits longer than the last. */
    markUseful: () => void (provider.wsUnsuccessfulReconnects = 0),
    /** Ends this connection. Another follows after the usual wait. */
    drop,
    close() {
      isClosed = true;
      provider.destroy();
      hollow.destroy();
    },
  };
}

export type RoomConnection = ReturnType<typeof connectRoom>;
