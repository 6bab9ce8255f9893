import type { WebSocket } from 'ws';
import { Refusal, type Limits } from './limits.js';
import { CLOSE } from '../shared/workspace/sync/protocol.js';
import { createTurns } from './turns.js';

/** A download delays the answer to a ping. One that is slower than this counts as stalled. */
const SLOWEST_BYTES_PER_MS = 20;
/** Reading pauses while more than this waits to be handled. */
const MAX_WAITING = { messages: 32, bytes: 64 * 1024 };

/** Bytes that are waiting to be sent, for all of a relay's connections. */
export type Backlog = { bytes: number };

/** One client's socket, held to the limits on rate, backlog and silence, and heard in order. */
export function createConnection(socket: WebSocket, limits: Limits, backlog: Backlog) {
  let downloadBytes = 0;
  let answerBy: number | undefined;
  let resumeTimer: NodeJS.Timeout | undefined;
  /** The time until which what has been received uses up the allowed rate. */
  let busyUntil = 0;
  const waiting = { messages: 0, bytes: 0 };
  const inTurn = createTurns();
  let isRefused = false;

  const pingTimer = setInterval(() => {
    if (answerBy !== undefined && performance.now() >= answerBy) return socket.terminate();
    answerBy ??= performance.now() + limits.pingMs + socket.bufferedAmount / SLOWEST_BYTES_PER_MS;
    socket.ping();
  }, limits.pingMs);
  socket.on('pong', () => (answerBy = undefined));
  socket.on('close', () => [pingTimer, resumeTimer].forEach(clearTimeout));

  function write(message: Uint8Array, onSent?: () => void) {
    backlog.bytes += message.length;
    socket.send(message, () => {
      backlog.bytes -= message.length;
      onSent?.();
    });
  }

  function send(message: Uint8Array) {
    if (socket.readyState !== socket.OPEN) return;
    const behind = socket.bufferedAmount - downloadBytes;
    const isRelayShort = backlog.bytes > limits.totalBacklogBytes;
    // Nothing is lost: a client that is dropped catches up when it returns.
    if (behind > (isRelayShort ? 0 : limits.backlogBytes)) socket.terminate();
    else write(message);
  }

  function pauseOrResume() {
    const isFull = waiting.messages > MAX_WAITING.messages || waiting.bytes > MAX_WAITING.bytes;
    if (!isRefused && (isFull || resumeTimer)) socket.pause();
    else if (socket.isPaused) socket.resume();
  }

  /** Counts a message against the rate, which allows a burst of one second's worth. */
  function charge(bytes: number) {
    const now = performance.now();
    busyUntil =
      Math.max(busyUntil, now) +
      1000 * Math.max(1 / limits.messagesPerSecond, bytes / limits.bytesPerSecond);
    if (busyUntil <= now + 1000) return;
    clearTimeout(resumeTimer);
    resumeTimer = setTimeout(
      () => {
        resumeTimer = undefined;
        pauseOrResume();
      },
      busyUntil - now - 1000,
    );
  }

  function countWaiting(sign: 1 | -1, bytes: number) {
    waiting.messages += sign;
    waiting.bytes += sign * bytes;
    pauseOrResume();
  }

  return {
    send,
    /** Sends what may be a whole room: one at a time, and only while there is memory for it. */
    sendDownload(encode: () => Uint8Array) {
      if (socket.bufferedAmount > limits.backlogBytes || backlog.bytes > limits.totalBacklogBytes) {
        throw new Refusal(CLOSE.busy, 'The relay is too busy to send the room now.');
      }
      const message = encode();
      downloadBytes += message.length;
      if (answerBy !== undefined) answerBy += message.length / SLOWEST_BYTES_PER_MS;
      write(message, () => (downloadBytes -= message.length));
    },
    /** Runs a task after all that came before it on this connection. */
    inTurn,
    /** Handles a message in its turn, unless the relay has closed the connection by then. */
    receive({ length }: Uint8Array, handle: () => Promise<void>) {
      if (isRefused) return;
      charge(length);
      countWaiting(1, length);
      void inTurn(async () => {
        if (!isRefused) await handle();
        countWaiting(-1, length);
      });
    },
    close(code: number, reason: string) {
      if (isRefused) return;
      isRefused = true;
      pauseOrResume();
      socket.close(code, reason);
    },
  };
}

export type Connection = ReturnType<typeof createConnection>;
