import type { WebSocket } from 'ws';
import { backlogMemoryOf, Refusal, type Limits } from './limits.js';
import { CLOSE } from '../shared/workspace/sync/protocol.js';
import { createQueue, type Queue } from '../shared/workspace/queue.js';

/** A download delays the answer to a ping. One that is slower than this counts as stalled. */
const SLOWEST_BYTES_PER_MS = 20;
/** Reading pauses while more than this waits to be handled. */
const MAX_WAITING = { messages: 32, bytes: 64 * 1024 };
/** A client may get this far ahead of its allowed rate before reading pauses. */
const BURST_MS = 1000;

/** Bytes that are waiting to be sent, for all of a relay's connections. */
export type Backlog = { bytes: number };

/** One client's socket, held to the limits on rate, backlog and silence. */
export type Connection = {
  /** Drops the client instead, if it has fallen too far behind. */
  send: (message: Uint8Array) => void;
  /**
   * Sends what may be a whole room. Throws a Refusal, without calling `encode`, if too much is
   * waiting to be sent already, to this client or to all.
   */
  sendDownload: (encode: () => Uint8Array) => void;
  /** Runs a task after all that came before it on this connection. */
  enqueue: Queue['run'];
  /** Handles a message in its turn, unless the relay has closed the connection by then. */
  receive: (message: Uint8Array, handle: () => Promise<void>) => void;
  /** Only the first call counts. */
  close: (code: number, reason: string) => void;
};

export function createConnection(socket: WebSocket, limits: Limits, backlog: Backlog): Connection {
  /** The bytes of downloads that are yet to be sent. They do not count as falling behind. */
  let downloadBytes = 0;
  /** Set while a ping is unanswered. */
  let answerBy: number | undefined;
  let resumeTimer: NodeJS.Timeout | undefined;
  /** The time until which what has been received uses up the allowed rate. */
  let busyUntil = 0;
  const waiting = { messages: 0, bytes: 0 };
  const queue = createQueue();
  let isRefused = false;

  const pingTimer = setInterval(() => {
    if (answerBy !== undefined && performance.now() >= answerBy) return socket.terminate();
    answerBy ??= performance.now() + limits.pingMs + socket.bufferedAmount / SLOWEST_BYTES_PER_MS;
    socket.ping();
  }, limits.pingMs);
  socket.on('pong', () => {
    answerBy = undefined;
  });
  socket.on('close', () => {
    clearInterval(pingTimer);
    clearTimeout(resumeTimer);
  });

  const isRelayOverloaded = () => backlog.bytes > backlogMemoryOf(limits);

  function write(message: Uint8Array, onSent?: () => void) {
    backlog.bytes += message.length;
    socket.send(message, () => {
      backlog.bytes -= message.length;
      onSent?.();
    });
  }

  function send(message: Uint8Array) {
    if (socket.readyState !== socket.OPEN) return;
    const bytesBehind = socket.bufferedAmount - downloadBytes;
    const allowedBytes = isRelayOverloaded() ? 0 : limits.backlogBytes;
    // Nothing is lost: a client that is dropped catches up when it returns.
    if (bytesBehind > allowedBytes) socket.terminate();
    else write(message);
  }

  function pauseOrResume() {
    const isFull = waiting.messages > MAX_WAITING.messages || waiting.bytes > MAX_WAITING.bytes;
    if (!isRefused && (isFull || resumeTimer)) socket.pause();
    else if (socket.isPaused) socket.resume();
  }

  /** Counts a message against the rate. Reading pauses for as long as `resumeTimer` is set. */
  function chargeRate(bytes: number) {
    const now = performance.now();
    const costMs = 1000 * Math.max(1 / limits.messagesPerSecond, bytes / limits.bytesPerSecond);
    busyUntil = Math.max(busyUntil, now) + costMs;
    const pauseMs = busyUntil - now - BURST_MS;
    if (pauseMs <= 0) return;
    clearTimeout(resumeTimer);
    resumeTimer = setTimeout(() => {
      resumeTimer = undefined;
      pauseOrResume();
    }, pauseMs);
  }

  function countWaiting(sign: 1 | -1, bytes: number) {
    waiting.messages += sign;
    waiting.bytes += sign * bytes;
    pauseOrResume();
  }

  return {
    send,
    sendDownload(encode) {
      if (socket.bufferedAmount > limits.backlogBytes || isRelayOverloaded()) {
        throw new Refusal(CLOSE.busy, 'The relay is too busy to send the room now.');
      }
      const message = encode();
      downloadBytes += message.length;
      if (answerBy !== undefined) answerBy += message.length / SLOWEST_BYTES_PER_MS;
      write(message, () => {
        downloadBytes -= message.length;
      });
    },
    enqueue: queue.run,
    receive({ length }, handle) {
      if (isRefused) return;
      chargeRate(length);
      countWaiting(1, length);
      void queue.run(async () => {
        if (!isRefused) await handle();
        countWaiting(-1, length);
      });
    },
    close(code, reason) {
      if (isRefused) return;
      isRefused = true;
      pauseOrResume();
      socket.close(code, reason);
    },
  };
}
