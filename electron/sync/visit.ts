// Short connections that keep no state: to test a relay, to look before joining, to close a room.
import { uint32 } from 'lib0/random';
import * as Y from 'yjs';
import { connectRoom, type RoomAddress } from './connection.js';
import { isValidUpdate, openEntry, sealEnded, type Opened } from './entries.js';
import { writeOuterUpdate, type OuterUpdate } from './outer-log.js';

const SLICE_MS = 8;

type Send = (update: Uint8Array) => void;

/** Calls `onAnswer` with the whole room, and again after each update it sends, until it has a result. */
function visit<TResult>(
  address: RoomAddress,
  signal: AbortSignal,
  onAnswer: (room: OuterUpdate, send: Send) => TResult | undefined,
) {
  return new Promise<TResult>((resolve, reject) => {
    signal.throwIfAborted();
    const connection = connectRoom({
      address,
      vector: () => new Map(),
      onRelayVector() {},
      onUpdate(room, isAnswer) {
        if (!isAnswer) return;
        const result = onAnswer(room, (update) => {
          connection.send(update);
          connection.ask();
        });
        if (result !== undefined) finish(() => resolve(result));
      },
      onDown: ({ isRefusal, reason }) =>
        finish(() =>
          reject(new Error(isRefusal ? reason : `Could not reach ${address.relay.url}. ${reason}`)),
        ),
    });
    const abort = () => finish(() => reject(new Error('Russet is closing.')));
    signal.addEventListener('abort', abort);

    function finish(settle: () => void) {
      signal.removeEventListener('abort', abort);
      // Not from inside the provider's own handlers.
      queueMicrotask(connection.close);
      settle();
    }
  });
}

/** Reads a room into memory, changing nothing here or there. */
export async function readRoom(address: RoomAddress, signal: AbortSignal) {
  const { entries } = await visit(address, signal, (room) => room);
  const opened: Opened[] = [];
  let restAt = 0;
  for (const { sealed } of entries) {
    opened.push(openEntry(address.keys, sealed));
    if (performance.now() < restAt) continue;
    await new Promise(setImmediate);
    restAt = performance.now() + SLICE_MS;
  }
  const count = (kind: Opened['kind']) => opened.filter((entry) => entry.kind === kind).length;

  return {
    isEnded: count('ended') > 0,
    unreadable: count('damaged') + count('newer'),
    /** Applies what the room has of a doc, and returns whether it has any. */
    load(doc: string, ydoc: Y.Doc) {
      const updates: Uint8Array[] = [];
      const groups = new Map<string, Uint8Array[]>();
      for (const entry of opened) {
        if (entry.kind === 'update' && entry.doc === doc) updates.push(entry.bytes);
        if (entry.kind !== 'part' || entry.doc !== doc) continue;
        const parts = [...(groups.get(entry.group) ?? []), entry.bytes];
        groups.set(entry.group, parts);
        if (parts.length === entry.count) updates.push(new Uint8Array(Buffer.concat(parts)));
      }
      for (const update of updates.filter(isValidUpdate)) Y.applyUpdate(ydoc, update);
      return updates.length > 0;
    },
  };
}

/** Empties a room, and leaves word that its secret is no longer in use. */
export function closeRoom(address: RoomAddress, signal: AbortSignal) {
  const client = uint32();
  let hasSent = false;
  return visit(address, signal, ({ entries, spans }, send) => {
    if (entries.some((entry) => entry.client === client)) return true;
    if (!hasSent) send(writeOuterUpdate({ client, clock: 0 }, [sealEnded(address.keys)], spans));
    hasSent = true;
    return undefined;
  });
}
