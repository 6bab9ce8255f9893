import { uint32 } from 'lib0/random';
import { crc32 } from 'node:zlib';
import { messageOf } from '../errors.js';
import type { Checkpointer } from '../../../node/checkpointer.js';
import type { DocKey } from '../storage/update-log.js';
import type { Writer } from '../storage/writer.js';
import { connectRoom, type RoomConnection, type Trouble } from './connection.js';
import {
  advance,
  writeOuterUpdate,
  type EntryId,
  type OuterUpdate,
  type Span,
  type Vector,
} from '../yjs/outer-log.js';
import { sortByDoc, storeChange, type ReceiverContext } from './receiver.js';
import type { RelayTarget } from './relay-address.js';
import type { Slices } from './slices.js';

/** Relays send an update back to its author. One that has not by now is asked what it holds. */
const ECHO_WAIT_MS = 1500;
const SLOW_BYTES_PER_MS = 100;

type Doc = DocKey['doc'];

export type RoomContext = ReceiverContext & {
  relay: RelayTarget;
  writer: Writer;
  checkpointer: Checkpointer;
  slices: Slices;
  /** The room's state has changed in some way. */
  onChange: () => void;
  /** What was in flight may not have arrived. */
  onInterrupted: () => void;
  /** The relay no longer has all that it had. */
  onRelayLoss: () => void;
  onConnection: (room: number, connection: RoomConnection) => void;
};

/** One message: sealed entries, the entries they replace, and the outbox rows they complete. */
export type Batch = {
  entries: { doc: Doc; sealed: Uint8Array }[];
  deleted: Span[];
  outboxIds: number[];
};

const nameOf = ({ client, clock }: EntryId) => `${client}:${clock}`;

/** Keeps one room and this device in step. What is sent counts once the relay has sent it back. */
export function syncRoom(context: RoomContext, room: number) {
  const { db, log, ledger, writer, keys, relay } = context;
  const rows = { space: context.space, doc: 'workspace' } as const;
  const { begin, hasTime } = context.slices;
  let vector = ledger.vector(room);
  let size = ledger.roomSize(room);
  let trouble: Trouble | undefined;
  let [hasRelayVector, answers, asked] = [false, 0, 1];

  /** The next entry's id. Its client is new unless the relay is known to have all of the last. */
  let next: EntryId = { client: uint32(), clock: 0 };
  let unconfirmed: { end: number; bytes: number; outboxIds: number[] }[] = [];
  const sentDocs = new Map<string, { doc: Doc; crc: number }>();
  const deleting = new Set<string>();
  let echoTimer: NodeJS.Timeout | undefined;

  let inbox: { update: OuterUpdate; isAnswer: boolean }[] = [];
  let work: Generator<void, void> | undefined;
  let pause: NodeJS.Immediate | undefined;
  let remaining = 0;

  const own = {
    docOf: (id: EntryId) => sentDocs.get(nameOf(id))?.doc,
    isAltered: (id: EntryId, sealed: Uint8Array) => sentDocs.get(nameOf(id))?.crc !== crc32(sealed),
    isReplacing: (id: EntryId) => deleting.has(nameOf(id)),
  };
  const isWaitingForEcho = () => unconfirmed.length > 0 || deleting.size > 0;
  const hasCaughtUp = () => answers >= asked && !work && inbox.length === 0;

  function interrupt() {
    log.finishArriving(rows);
    if (unconfirmed.length > 0) next = { client: uint32(), clock: 0 };
    [hasRelayVector, answers, asked, remaining] = [false, 0, 1, 0];
    [inbox, unconfirmed, work] = [[], [], undefined];
    sentDocs.clear();
    deleting.clear();
    clearTimeout(echoTimer);
    echoTimer = undefined;
    context.onInterrupted();
  }

  function ask() {
    asked = Math.max(asked, answers) + 1;
    connection.ask();
  }

  function watchEcho() {
    clearTimeout(echoTimer);
    echoTimer = isWaitingForEcho()
      ? setTimeout(() => (ask(), watchEcho()), ECHO_WAIT_MS + bytesInFlight() / SLOW_BYTES_PER_MS)
      : undefined;
  }

  const bytesInFlight = () => unconfirmed.reduce((sum, { bytes }) => sum + bytes, 0);

  function confirm(clocks: Vector) {
    const held = clocks.get(next.client) ?? 0;
    ledger.advance(room, clocks);
    ledger.giveUpBrokenGroups(room);
    for (const { outboxIds } of unconfirmed.filter(({ end }) => end <= held)) {
      outboxIds.forEach(ledger.markSent);
    }
    return () => {
      clocks.forEach((clock, client) => vector.set(client, clock));
      unconfirmed = unconfirmed.filter(({ end }) => end > held);
    };
  }

  function* take(update: OuterUpdate, isAnswer: boolean): Generator<void, void> {
    const clocks = advance(vector, update.spans);
    // Out of order: what it holds comes again, after what it follows.
    if (!clocks) return ask();
    const entries = update.entries.filter(
      ({ client, clock }) => clock >= (vector.get(client) ?? 0),
    );
    remaining = entries.length;
    const changes = yield* sortByDoc(context, room, { ...update, entries }, own);
    if (!changes) return;

    const left = [...changes].reverse();
    for (let isDone = false; !isDone;) {
      const afterCommit: ((() => void) | undefined)[] = [];
      db.transaction(() => {
        for (let item = left.pop(); item; item = hasTime() ? left.pop() : undefined) {
          const [doc, { arrived, vanished }] = item;
          afterCommit.push(storeChange(context, room, doc, item[1]), () => {
            for (const entry of arrived) sentDocs.delete(nameOf(entry));
            for (const entry of vanished) deleting.delete(nameOf(entry));
            size += sum(arrived) - sum(vanished);
          });
        }
        // The vector moves last, so that after a crash the rest of the update is fetched again.
        isDone = left.length === 0;
        if (isDone) afterCommit.push(confirm(clocks));
      });
      for (const step of afterCommit) step?.();
      remaining = left.length;
      while (log.advance(rows)) yield;
      if (!isDone) yield;
    }
    if (isAnswer) [answers, trouble] = [answers + 1, undefined];
    if (clocks.has(next.client) || !isWaitingForEcho()) watchEcho();
  }

  /** Works through the inbox for a slice of time, so that a download never holds up typing. */
  function drain() {
    clearImmediate(pause);
    const { running } = context.checkpointer;
    // A download waits for a checkpoint, but a collaborator's keys do not.
    if (running && work) return void running.then(() => work && drain());
    begin();
    if (!hasTime()) return void (pause = setImmediate(drain));
    try {
      if (!writer.flush()) throw new Error(writer.problem ?? '');
      while (hasRelayVector && hasTime()) {
        const item = work ? undefined : inbox.shift();
        work ??= item && take(item.update, item.isAnswer);
        if (!work) break;
        if (work.next().done) work = undefined;
      }
      if (hasRelayVector && (work || inbox.length > 0)) pause = setImmediate(drain);
    } catch (error) {
      [inbox, work, hasRelayVector] = [[], undefined, false];
      connection.drop(`Changes from the relay could not be saved. ${messageOf(error)}`);
    }
    context.onChange();
  }

  function connect() {
    const opened = connectRoom({
      address: { relay, keys, room },
      vector: () => vector,
      onRelayVector(held) {
        if (hasRelayVector) return;
        hasRelayVector = [...vector].every(([client, clock]) => (held.get(client) ?? 0) >= clock);
        if (hasRelayVector) return drain();
        // The relay has lost something, so this device starts the room again, and refills it.
        context.onRelayLoss();
        ledger.forgetRoom(room);
        [vector, size, next] = [new Map(), 0, { client: uint32(), clock: 0 }];
        reconnect();
      },
      onUpdate(update, isAnswer) {
        inbox.push({ update, isAnswer });
        drain();
      },
      onDown(cause) {
        trouble = cause;
        interrupt();
        context.onChange();
      },
    });
    context.onConnection(room, opened);
    return opened;
  }

  function reconnect() {
    connection.close();
    interrupt();
    trouble = undefined;
    connection = connect();
  }

  let connection = connect();

  return {
    /** Connected, and has taken in what the relay had then. */
    get isReady() {
      return answers > 0;
    },
    get hasCaughtUp() {
      return hasCaughtUp();
    },
    get isSettled() {
      return hasCaughtUp() && !isWaitingForEcho();
    },
    get trouble() {
      return trouble;
    },
    get remaining() {
      return remaining;
    },
    /** Bytes in the room, with those on their way there. */
    get size() {
      return size + bytesInFlight();
    },
    bytesInFlight,
    isDeleting: own.isReplacing,
    markUseful: () => connection.markUseful(),
    ask,
    reconnect,

    send({ entries, deleted, outboxIds }: Batch) {
      const update = writeOuterUpdate(
        next,
        entries.map(({ sealed }) => sealed),
        deleted,
      );
      for (const { doc, sealed } of entries) {
        sentDocs.set(nameOf(next), { doc, crc: crc32(sealed) });
        next = { ...next, clock: next.clock + 1 };
      }
      for (const span of deleted) deleting.add(nameOf(span));
      if (entries.length > 0) {
        unconfirmed.push({ end: next.clock, bytes: update.length, outboxIds });
      }
      connection.send(update);
      if (!echoTimer) watchEcho();
    },

    close() {
      connection.close();
      clearImmediate(pause);
      interrupt();
    },
  };
}

const sum = (entries: readonly { size: number }[]) =>
  entries.reduce((total, { size }) => total + size, 0);

export type RoomSync = ReturnType<typeof syncRoom>;
