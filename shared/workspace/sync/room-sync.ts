// Keeps this device in step with one room on the relay.
//
// A room is a list of sealed entries, and each entry holds a change to one of a space's docs. A device
// appends its own changes. Now and then it also replaces a doc's many entries by one. The relay sends
// every change to every device, its author included. That echo is the only confirmation there is, so a
// change that is sent stays in the outbox, "in flight", until it returns.
//
// Three tables on this device take part: the *log* holds the docs, the *outbox* the changes that the
// relay has not confirmed, and the *ledger* which entries the room has and how far it has been read.
//
// A state vector says how far a room has been read: it has a clock, or count of entries, for each
// writer. This device asks by sending its vector, and the relay answers with all that lies beyond.
// On each new connection the device asks, the relay sends its own vector, and three states follow:
//
//   connecting    Waiting for the relay's vector. Updates collect in the inbox.
//   catching-up   Storing the relay's first answer.
//   live          That answer is stored. Now this device may send.
//
// A lost connection leads back to `connecting`, and what was in flight is later sent again from the
// outbox. A relay whose vector is behind this device's has lost entries. This device then forgets the
// room, reconnects, reads it afresh, and sends what the relay lacks.
import { messageOf } from '../errors.js';
import type { Cancel } from '../ports/timers.js';
import { runAtOnce, type Steps } from '../scheduler.js';
import { UNREADABLE } from '../storage/ledger.js';
import { clocksAfter, type EntryId, type RoomUpdate, type Vector } from '../yjs/room-updates.js';
import { connectRoom, type ConnectionError, type RoomConnection } from './connection.js';
import type { SyncContext } from './context.js';
import { createInFlight, type Batch } from './in-flight.js';
import { openUpdate, type EntryChanges } from './open-update.js';
import type { RelayTarget } from './relay-address.js';
import { storeChanges } from './store-changes.js';

/** A relay that has not echoed by now is asked what it holds, in case only the echo went missing. */
const ECHO_WAIT_MS = 1500;
/** That wait grows by the time that the bytes in flight would take at this rate. */
const SLOWEST_BYTES_PER_MS = 100;

type State = 'connecting' | 'catching-up' | 'live';

export type RoomOptions = {
  room: number;
  relay: RelayTarget;
  /** Something that `RoomSync` reports may have changed. */
  onChange: () => void;
  /** What was in flight may not have arrived. */
  onInterrupted: () => void;
  /** The relay no longer has all that it had. */
  onRelayLoss: () => void;
  onConnection: (connection: RoomConnection) => void;
};

export type RoomSync = {
  isLive: () => boolean;
  /** Every question has been answered, and all that has come is stored. */
  hasCaughtUp: () => boolean;
  /** It has caught up, and nothing is in flight. */
  isSettled: () => boolean;
  /** Why the last connection ended. It stands until the room is live again. */
  error: () => ConnectionError | undefined;
  /** For progress: about how much of the update in hand is left. It falls to 0. */
  remaining: () => number;
  /** The bytes in the room, with those in flight. */
  size: () => number;
  bytesInFlight: () => number;
  /** Whether this device has asked the relay to delete an entry, so that it need not ask again. */
  isDeleting: (id: EntryId) => boolean;

  /** Only while the room is live. */
  send: (batch: Batch) => void;
  /** Asks the relay for anything that has not come by itself. */
  ask: () => void;
  /** Until this is called, each attempt to connect waits longer than the last. */
  resetBackoff: () => void;
  /** Starts a new connection now. */
  reconnect: () => void;
  close: () => void;
};

function sizeOf(entries: readonly { size: number }[]) {
  return entries.reduce((total, { size }) => total + size, 0);
}

export function syncRoom(context: SyncContext, options: RoomOptions): RoomSync {
  const { space, keys, db, log, ledger, outbox, writer, scheduler, durability } = context;
  const { room, relay } = options;
  const inFlight = createInFlight(context.codecs);
  const echoTimer = scheduler.createTimer(onEchoOverdue);

  let state: State = 'connecting';
  let error: ConnectionError | undefined;
  /** It starts at 1, because the socket asks by itself when it connects. */
  let unansweredQuestions = 1;
  /** These two are copies of what the ledger has committed. */
  let vector = ledger.vector(room);
  let storedBytes = ledger.roomSize(room);

  let inbox: { update: RoomUpdate; isAnswer: boolean }[] = [];
  /** The steps that are left of the update in hand. */
  let receiving: Steps | undefined;
  let remaining = 0;
  let cancelNextSlice: Cancel | undefined;
  let connection = connect();

  // Connecting

  function connect() {
    const opened = connectRoom({
      address: { relay, keys, room },
      vector: () => vector,
      onRelayVector: compareVectors,
      onUpdate(update, isAnswer) {
        inbox.push({ update, isAnswer });
        workOnInbox();
      },
      onDown(cause) {
        error = cause;
        returnToConnecting();
        options.onChange();
      },
    });
    options.onConnection(opened);
    return opened;
  }

  function reconnect() {
    connection.close();
    returnToConnecting();
    error = undefined;
    connection = connect();
  }

  /** Drops all that belonged to the last connection. What was not stored comes again on the next. */
  function returnToConnecting() {
    // The update in hand may have stored rows that it has not yet applied in memory.
    runAtOnce(log.applyStored(space));
    state = 'connecting';
    unansweredQuestions = 1;
    inbox = [];
    receiving = undefined;
    remaining = 0;
    inFlight.clear();
    echoTimer.stop();
    options.onInterrupted();
  }

  function compareVectors(relayVector: Vector) {
    if (state !== 'connecting') return;
    const isAllThere = [...vector].every(
      ([client, seen]) => (relayVector.get(client) ?? 0) >= seen,
    );
    if (isAllThere) {
      state = 'catching-up';
      workOnInbox();
    } else {
      forgetRoom();
      reconnect();
    }
  }

  /** Queues the whole state of each doc that was in the room, to be sent again. */
  function forgetRoom() {
    options.onRelayLoss();
    db.transaction(() => {
      for (const doc of ledger.forgetRoom(room)) outbox.addWhole({ space, doc });
    });
    vector = new Map();
    storedBytes = 0;
    // The relay has lost this device's clock too, so its next entries need a new writer id.
    inFlight.clear({ isRoomLost: true });
  }

  // Sending

  function send(batch: Batch) {
    connection.send(inFlight.add(batch));
    if (!echoTimer.isSet) resetEchoTimer();
  }

  function ask() {
    unansweredQuestions += 1;
    connection.ask();
  }

  function resetEchoTimer() {
    if (inFlight.isEmpty()) echoTimer.stop();
    else echoTimer.restart(ECHO_WAIT_MS + inFlight.bytes() / SLOWEST_BYTES_PER_MS);
  }

  function onEchoOverdue() {
    ask();
    resetEchoTimer();
  }

  // Receiving

  const hasWork = () => receiving !== undefined || inbox.length > 0;
  const canWork = () => state !== 'connecting' && hasWork();
  const hasTime = () => scheduler.sharedSlice().hasTime();

  /** Works for one slice of time, so that a download never holds up typing. */
  function workOnInbox() {
    cancelNextSlice?.();
    const checkpoint = durability.runningCheckpoint();
    // While SQLite checkpoints its write-ahead log, a download waits, or that log would keep growing.
    // An update that fits in one slice, such as a collaborator's keystroke, never waits.
    if (checkpoint && receiving) {
      void checkpoint.then(() => {
        if (receiving) workOnInbox();
      });
      return;
    }
    try {
      // Local edits commit first. Storing reads them, to merge what crossed and to see what the relay lacks.
      if (hasTime() && !writer.flush()) throw new Error(writer.problem ?? '');
      while (canWork() && hasTime()) takeStep();
      if (canWork()) cancelNextSlice = scheduler.nextTurn(workOnInbox);
    } catch (failure) {
      // Stop work now. The drop calls `onDown`, which resets the rest.
      state = 'connecting';
      inbox = [];
      receiving = undefined;
      connection.drop(`Changes from the relay could not be saved. ${messageOf(failure)}`);
    }
    options.onChange();
  }

  function takeStep() {
    if (!receiving) {
      const next = inbox.shift();
      receiving = next && receive(next.update, next.isAnswer);
    }
    if (receiving?.next().done) receiving = undefined;
  }

  function* receive(update: RoomUpdate, isAnswer: boolean): Steps {
    // The clocks that the vector will have once this update is stored.
    const clocks = clocksAfter(vector, update.spans);
    if (!clocks) {
      // There is a gap: this update has overtaken an earlier one. The answer will hold both.
      ask();
      return;
    }
    const entries = update.entries.filter(
      ({ client, clock }) => clock >= (vector.get(client) ?? 0),
    );
    remaining = entries.length;
    const docs = yield* openUpdate(context, room, { ...update, entries }, inFlight);
    // There are no docs if an entry says that the space's owner has ended it. Sync has then closed.
    if (!docs) return;

    const unstored = docs.reverse();
    let isSorted = false;
    while (unstored.length > 0) {
      storeSome(unstored, clocks);
      remaining = unstored.length;
      yield* log.applyStored(space);
      // The workspace doc comes first, and its tables say which other docs are urgent. So sort after it.
      if (!isSorted) yield* putUrgentLast(unstored);
      isSorted = true;
      if (unstored.length > 0) yield;
    }

    if (isAnswer) {
      state = 'live';
      error = undefined;
      unansweredQuestions = Math.max(0, unansweredQuestions - 1);
    }
    // Other people's updates must not put off the timer, or a missing echo would never be noticed.
    if (inFlight.isEchoedBy(clocks) || inFlight.isEmpty()) resetEchoTimer();
  }

  /** Docs are taken from the end of the list, so the most urgent go there. */
  function* putUrgentLast(unstored: EntryChanges[]): Steps {
    const urgencies = new Map<EntryChanges, number>();
    for (const changes of unstored) {
      const { doc } = changes;
      const belongsToDoc = doc !== UNREADABLE;
      urgencies.set(changes, belongsToDoc ? context.urgencyOf(doc) : 0);
      yield;
    }
    unstored.sort((a, b) => (urgencies.get(a) ?? 0) - (urgencies.get(b) ?? 0));
  }

  /**
   * Takes docs from the end of the list, and stores them in one transaction, until the slice is used
   * up. The vector moves with the last doc, so that after a crash the whole update comes again.
   */
  function storeSome(unstored: EntryChanges[], clocks: Vector) {
    const stored: { changes: EntryChanges; afterCommit?: () => void }[] = [];
    db.transaction(() => {
      do {
        const changes = unstored.pop() as EntryChanges;
        stored.push({ changes, afterCommit: storeChanges(context, room, changes) });
      } while (unstored.length > 0 && hasTime());
      if (unstored.length > 0) return;
      ledger.advance(room, clocks);
      // A long change spans several entries. If some never came, its doc is asked for again.
      ledger.giveUpOnMissingParts(room);
      for (const id of inFlight.rowsConfirmedBy(clocks)) outbox.removeRow(id);
    });

    for (const { changes, afterCommit } of stored) {
      afterCommit?.();
      inFlight.forgetEntries(changes.arrived, changes.deleted);
      storedBytes += sizeOf(changes.arrived) - sizeOf(changes.deleted);
    }
    if (unstored.length > 0) return;
    for (const [client, clock] of clocks) vector.set(client, clock);
    inFlight.forgetBatches(clocks);
  }

  const hasCaughtUp = () => unansweredQuestions === 0 && !hasWork();

  return {
    isLive: () => state === 'live',
    hasCaughtUp,
    isSettled: () => hasCaughtUp() && inFlight.isEmpty(),
    error: () => error,
    remaining: () => remaining,
    size: () => storedBytes + inFlight.bytes(),
    bytesInFlight: inFlight.bytes,
    isDeleting: inFlight.isDeleting,
    send,
    ask,
    resetBackoff: () => connection.resetBackoff(),
    reconnect,
    close() {
      connection.close();
      cancelNextSlice?.();
      returnToConnecting();
    },
  };
}
