import type { Network, SocketClose } from '../../shared/workspace/ports/socket.js';
import {
  CLOSE,
  headersFor,
  MESSAGE,
  subprotocolsFor,
  SYNC,
} from '../../shared/workspace/sync/protocol.js';
import { openProvider } from '../../shared/workspace/sync/reconnecting-socket.js';

const HEALTH_TIMEOUT_MS = 8000;
/** A browser tells nothing of a message until all of it is there. So a room's first answer gets this long. */
const FIRST_ANSWER_MS = 5 * 60 * 1000;
const ACTIVITY_INTERVAL_MS = 10_000;

const INSECURE_RELAY =
  'A page on https can only use a relay whose address starts with wss://. Open the link at that relay’s own address.';

function isAnswer({ data }: MessageEvent<ArrayBuffer>) {
  const [type, step] = new Uint8Array(data);
  return type === MESSAGE.sync && step === SYNC.step2;
}

function awaitFirstAnswer(socket: WebSocket, noteActivity: () => void) {
  const interval = setInterval(noteActivity, ACTIVITY_INTERVAL_MS);
  const timeout = setTimeout(stop, FIRST_ANSWER_MS);

  function stop() {
    clearInterval(interval);
    clearTimeout(timeout);
  }

  socket.addEventListener('close', stop);
  socket.addEventListener('message', (event) => {
    if (isAnswer(event)) stop();
  });
}

/** Stands for a socket that the browser refuses to open. */
function createRefusedSocket() {
  const socket = { close() {}, onclose: null as ((event: object) => void) | null };
  setTimeout(() => socket.onclose?.({ code: CLOSE.failed, reason: INSECURE_RELAY }));
  return socket;
}

function createSocketClass(noteActivity: () => void) {
  return function openSocket(address: string, protocols: string[]) {
    try {
      const socket = new WebSocket(address, protocols);
      awaitFirstAnswer(socket, noteActivity);
      return socket;
    } catch {
      return createRefusedSocket();
    }
  };
}

/** A relay from before the browser client looks for tokens only in headers, and so finds none. */
function explain(close: SocketClose) {
  if (close.code !== CLOSE.badSpaceToken) return close;
  return {
    ...close,
    reason: `${close.reason} If the relay is an older Russet, update it for browsers to use it.`,
  };
}

export const webNetwork: Network = {
  openRoomSocket: (options) =>
    openProvider(
      { ...options, onClose: (close) => options.onClose(explain(close)) },
      {
        createSocketClass,
        protocols: subprotocolsFor(options.tokens),
        // A browser keeps the cause to itself.
        describeError: () =>
          navigator.onLine === false ? 'There is no network.' : 'The relay does not answer.',
      },
    ),

  async readHealth(url, tokens) {
    const address = new URL(`${url.replace(/^ws/, 'http')}/health`);
    if (address.origin !== globalThis.origin) throw new Error('That relay is on another origin.');
    const signal = AbortSignal.timeout(HEALTH_TIMEOUT_MS);
    const response = await fetch(address, { headers: headersFor(tokens), signal });
    return response.json();
  },
};
