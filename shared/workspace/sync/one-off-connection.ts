// Short connections that keep no state: to test a relay, to look before joining, to close a room,
// to move an attachment.
import { uint32 } from 'lib0/random';
import type * as Y from 'yjs';
import type { Scheduler, Steps } from '../scheduler.js';
import {
  clocksAfter,
  writeRoomUpdate,
  type RoomUpdate,
  type Span,
  type Vector,
} from '../yjs/room-updates.js';
import { applyInSteps, checkInSteps } from '../yjs/update-steps.js';
import { connectRoom, type ConnectionError, type RoomAddress } from './connection.js';
import { openEntry, sealEnded, type OpenedEntry } from './entries.js';
import { groupParts, joinParts } from './parts.js';

/** A room as it was when the connection opened. A write resolves once the relay has it. */
export type OpenRoom = RoomUpdate & {
  write: (sealed: readonly Uint8Array[], deleted: readonly Span[]) => Promise<void>;
};

/** A one-off connection could not be made, or ended before its work was done. */
export class RoomUnavailableError extends Error {
  constructor(
    readonly connectionError: ConnectionError,
    url: string,
  ) {
    const { isRefusal, reason } = connectionError;
    super(isRefusal ? reason : `Could not reach ${url}. ${reason}`);
  }
}

/** Whether the relay ended a one-off connection with this close code. */
export function isRefusedWith(error: unknown, code: number) {
  return error instanceof RoomUnavailableError && error.connectionError.code === code;
}

/** Stays in a room for as long as `use` takes. It does not try again if the connection ends. */
export async function inRoom<TResult>(
  address: RoomAddress,
  signal: AbortSignal,
  use: (room: OpenRoom) => TResult | Promise<TResult>,
) {
  signal.throwIfAborted();
  const vector: Vector = new Map();
  const client = uint32();
  let waiter: { resolve: (answer: RoomUpdate) => void; reject: (error: Error) => void };
  let failure: Error | undefined;

  function nextAnswer() {
    return new Promise<RoomUpdate>((resolve, reject) => {
      if (failure) reject(failure);
      else waiter = { resolve, reject };
    });
  }

  function fail(error: Error) {
    failure ??= error;
    waiter.reject(failure);
  }

  const abort = () => fail(new Error('Russet is closing.'));

  const firstAnswer = nextAnswer();
  const connection = connectRoom({
    address,
    vector: () => vector,
    onRelayVector() {},
    onUpdate(update, isAnswer) {
      if (isAnswer) waiter.resolve(update);
    },
    onDown: (error) => fail(new RoomUnavailableError(error, address.relay.url)),
  });

  async function write(sealed: readonly Uint8Array[], deleted: readonly Span[]) {
    const clock = vector.get(client) ?? 0;
    connection.send(writeRoomUpdate({ client, clock }, sealed, deleted));
    vector.set(client, clock + sealed.length);
    // A relay answers in order, so the answer shows that it has taken the write.
    connection.ask();
    await nextAnswer();
  }

  signal.addEventListener('abort', abort);
  try {
    const room = await firstAnswer;
    for (const [author, clock] of clocksAfter(vector, room.spans) ?? []) vector.set(author, clock);
    return await use({ ...room, write });
  } finally {
    signal.removeEventListener('abort', abort);
    connection.close();
  }
}

/** Reads a room into memory, changing nothing here or there. */
export async function readRoom(address: RoomAddress, scheduler: Scheduler, signal: AbortSignal) {
  const room = await inRoom(address, signal, (opened) => opened);
  const entries: OpenedEntry[] = [];

  function* openAll(): Steps {
    for (const { sealed } of room.entries) {
      entries.push(openEntry(address.keys, sealed));
      yield;
    }
  }

  await scheduler.runInSlices(openAll());
  const count = (kind: OpenedEntry['kind']) => entries.filter((each) => each.kind === kind).length;

  return {
    isEnded: count('ended') > 0,
    /** Nothing in it was sealed with these keys. */
    isEmpty: count('damaged') === entries.length,
    unreadable: count('damaged') + count('newer'),
    /** Applies what the room has of a doc, and returns whether it has any. */
    async load(doc: string, ydoc: Y.Doc) {
      const ofDoc = entries.filter((entry) => 'doc' in entry && entry.doc === doc);
      const updates = ofDoc.flatMap((entry) => (entry.kind === 'update' ? entry.bytes : []));
      for (const group of groupParts(ofDoc.filter((entry) => entry.kind === 'part'))) {
        const whole = joinParts(group);
        if (whole) updates.push(whole);
      }
      for (const update of updates) {
        const isValid = await scheduler.runInSlices(checkInSteps(update));
        if (isValid) await scheduler.runInSlices(applyInSteps(ydoc, update));
      }
      // A lone part counts, as only a device that has joined can ask for the rest.
      return ofDoc.length > 0;
    },
  };
}

/** Empties a room, and leaves word that its secret is no longer in use. */
export function closeRoom(address: RoomAddress, signal: AbortSignal) {
  return inRoom(address, signal, ({ spans, write }) => write([sealEnded(address.keys)], spans));
}
