// Short connections that keep no state: to test a relay, to look before joining, to close a room,
// to move an attachment.
import { uint32 } from 'lib0/random';
import type * as Y from 'yjs';
import { applyInSteps, checkInSteps } from '../yjs/update-steps.js';
import { connectRoom, type RoomAddress, type Trouble } from './connection.js';
import { openEntry, sealEnded, type Opened } from './entries.js';
import {
  advance,
  writeOuterUpdate,
  type OuterUpdate,
  type Span,
  type Vector,
} from '../yjs/outer-log.js';
import { groupParts, joinParts } from './parts.js';
import { runInSlices } from './slices.js';

/** The room as it was on arrival. A write resolves once the relay has it. */
export type Visit = OuterUpdate & {
  write: (sealed: readonly Uint8Array[], deleted: readonly Span[]) => Promise<void>;
};

export class VisitError extends Error {
  constructor(
    readonly trouble: Trouble,
    url: string,
  ) {
    super(trouble.isRefusal ? trouble.reason : `Could not reach ${url}. ${trouble.reason}`);
  }
}

/** Stays in a room for as long as `use` takes. It does not try again if the connection ends. */
export async function inRoom<TResult>(
  address: RoomAddress,
  signal: AbortSignal,
  use: (room: Visit) => TResult | Promise<TResult>,
) {
  signal.throwIfAborted();
  const vector: Vector = new Map();
  const client = uint32();
  let waiter: { resolve: (answer: OuterUpdate) => void; reject: (error: Error) => void };
  let failure: Error | undefined;

  const nextAnswer = () =>
    new Promise<OuterUpdate>((resolve, reject) =>
      failure ? reject(failure) : (waiter = { resolve, reject }),
    );
  const fail = (error: Error) => waiter.reject((failure ??= error));
  const abort = () => fail(new Error('Russet is closing.'));

  const arrival = nextAnswer();
  const connection = connectRoom({
    address,
    vector: () => vector,
    onRelayVector() {},
    onUpdate: (update, isAnswer) => isAnswer && waiter.resolve(update),
    onDown: (trouble) => fail(new VisitError(trouble, address.relay.url)),
  });

  async function write(sealed: readonly Uint8Array[], deleted: readonly Span[]) {
    const clock = vector.get(client) ?? 0;
    connection.send(writeOuterUpdate({ client, clock }, sealed, deleted));
    vector.set(client, clock + sealed.length);
    // A relay answers in order, so the answer shows that it has taken the write.
    connection.ask();
    await nextAnswer();
  }

  signal.addEventListener('abort', abort);
  try {
    const room = await arrival;
    advance(vector, room.spans)?.forEach((clock, each) => vector.set(each, clock));
    return await use({ ...room, write });
  } finally {
    signal.removeEventListener('abort', abort);
    connection.close();
  }
}

/** Reads a room into memory, changing nothing here or there. */
export async function readRoom(address: RoomAddress, signal: AbortSignal) {
  const { entries } = await inRoom(address, signal, (room) => room);
  const opened: Opened[] = [];
  await runInSlices(
    (function* () {
      for (const { sealed } of entries) yield void opened.push(openEntry(address.keys, sealed));
    })(),
  );
  const count = (kind: Opened['kind']) => opened.filter((entry) => entry.kind === kind).length;

  return {
    isEnded: count('ended') > 0,
    unreadable: count('damaged') + count('newer'),
    /** Applies what the room has of a doc, and returns whether it has any. */
    async load(doc: string, ydoc: Y.Doc) {
      const entries = opened.filter((entry) => 'doc' in entry && entry.doc === doc);
      const updates = entries.flatMap((entry) => (entry.kind === 'update' ? entry.bytes : []));
      for (const group of groupParts(entries.filter((entry) => entry.kind === 'part'))) {
        const whole = joinParts(group);
        if (whole) updates.push(whole);
      }
      for (const update of updates) {
        if (await runInSlices(checkInSteps(update))) await runInSlices(applyInSteps(ydoc, update));
      }
      // A lone part counts, as only a device that has joined can ask for the rest.
      return entries.length > 0;
    },
  };
}

/** Empties a room, and leaves word that its secret is no longer in use. */
export const closeRoom = (address: RoomAddress, signal: AbortSignal) =>
  inRoom(address, signal, ({ spans, write }) => write([sealEnded(address.keys)], spans));
