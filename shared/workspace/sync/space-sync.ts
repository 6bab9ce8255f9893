// Syncs one space. Its docs are spread over numbered rooms, so that no room grows too large to
// download. The workspace doc is always in room 0, and its table of rooms tells of the others.
// Nothing is sent until every room is live, as only then is it known which room a doc is in.
import type { Cancel } from '../ports/timers.js';
import type { DocName, SpaceId } from '../storage/doc-key.js';
import { createLedger } from '../storage/ledger.js';
import type { DocStorage } from '../storage/storage.js';
import { createThrottle } from '../throttle.js';
import { createCompactor } from './compactor.js';
import type { ConnectionError } from './connection.js';
import type { SyncContext } from './context.js';
import type { SpaceKeys } from './keys.js';
import { createPresence, type Presence } from './presence.js';
import type { RelayTarget } from './relay-address.js';
import { syncRoom, type RoomSync } from './room-sync.js';
import { countRooms, type RoomTable } from './room-table.js';
import { createSender } from './sender.js';
import { openEntry } from './entries.js';
import { CLOSE } from './protocol.js';

/** New docs go in a room until it holds this much. Those in it may grow it to three times that. */
const ROOM_FILL_BYTES = 16 * 1024 * 1024;
/** A room that is new here comes whole, and is held in memory until it is stored. */
const DOWNLOADS_AT_ONCE = 2;
/** With nobody there to see them, keystrokes travel together. */
const ALONE_INTERVAL_MS = 300;

export type SpaceSyncOptions = {
  space: SpaceId;
  keys: SpaceKeys;
  relay: RelayTarget;
  roomTable: RoomTable;
  roomFillBytes?: number;
  /** Whether the doc was deleted for good, or moved away, so that it should not be sent again. */
  isGone?: (doc: DocName) => boolean;
  /** The docs for which this is highest go first: into the rooms when the space is new, and out of a download. */
  urgencyOf?: (doc: DocName) => number;
  /** While this is false, the space only listens. Call `poke` when it may have changed. */
  canSend?: () => boolean;
  /** Something that `SpaceSync` reports may have changed. */
  onChange: () => void;
  onPeers?: () => void;
  /** The owner has stopped using this secret, and sync has closed. Without this, sync goes on. */
  onEnded?: () => void;
  /** The relay no longer has all that it had. Sync sends the docs again by itself. */
  onRelayLoss?: () => void;
};

/** Counts of what could not be synced, while the rest went on. */
export type Skipped = {
  /** Entries on the relay that were altered, or sealed with another key. */
  damaged: number;
  /** Entries that a newer version wrote. */
  newer: number;
  /** Docs that are damaged on this device. */
  local: number;
  /** Docs of which part of a long update has not come. */
  incomplete: number;
};

/** A message in the space's rooms that is part of no doc. `remove` deletes it from the relay. */
export type Announcement = { bytes: Uint8Array; remove: () => void };

export type SpaceSync = {
  presence: Presence;
  relayUrl: string;
  /** Every room is connected, and what it held then is stored. */
  isLive: () => boolean;
  /** It is live, and nothing is waiting to be stored. */
  hasCaughtUp: () => boolean;
  /** It is live, but `canSend` is false. */
  isHeldBack: () => boolean;
  /** It has caught up, and the relay has confirmed all that this device had to send. */
  isIdle: () => boolean;
  /** It is idle, and the workspace doc lacks nothing that is known to exist. */
  isSettled: () => boolean;
  error: () => ConnectionError | undefined;
  /** About how many docs are yet to go or come. */
  remaining: () => number;
  skipped: () => Skipped;
  announcements: () => Announcement[];

  /** Looks for work soon. */
  poke: () => void;
  /** Sends now what is waiting to travel together. */
  flush: () => void;
  /** Asks the relay afresh, and connects at once where an attempt has failed. */
  refresh: () => void;
  reconnect: () => void;
  /** Compacts on the relay now whatever is due, without waiting for a pause in editing. */
  compact: () => void;
  close: () => void;
};

export function syncSpace(
  storage: DocStorage,
  {
    space,
    keys,
    relay,
    roomTable,
    roomFillBytes = ROOM_FILL_BYTES,
    isGone = () => false,
    urgencyOf = () => 0,
    canSend = () => true,
    onChange,
    onPeers = () => {},
    onEnded,
    onRelayLoss = () => {},
  }: SpaceSyncOptions,
): SpaceSync {
  const { db, log, outbox, writer, scheduler } = storage;
  const ledger = createLedger(db, space);
  const presence = createPresence(keys, onPeers);
  const rooms: RoomSync[] = [];
  let wantedRooms = 1;
  let damagedEntries = 0;
  /** As the last step found it. */
  let state: 'waiting' | 'live' | 'closed' = 'waiting';
  let isStepQueued = false;
  let cancelNextSlice: Cancel | undefined;

  const context: SyncContext = {
    ...storage,
    space,
    keys,
    ledger,
    isGone,
    urgencyOf,
    onDamagedEntry() {
      damagedEntries += 1;
    },
    onEnded() {
      if (!onEnded) return false;
      close();
      onEnded();
      return true;
    },
  };
  const compactor = createCompactor(context, stepSoon);
  const sender = createSender(context, { rooms, roomFor, onEditSent: compactor.noteEdit });

  // A viewer's outbox is kept, in case they are later given a link that can write.
  const maySend = () => state === 'live' && !keys.isViewOnly && canSend();
  const isLive = () => rooms.length >= wantedRooms && rooms.every((room) => room.isLive());
  const incompleteDocs = () => ledger.incompleteDocs().filter((doc) => !isGone(doc));

  function isIdle() {
    if (!isLive() || !rooms.every((room) => room.isSettled())) return false;
    return writer.flush() && (keys.isViewOnly || outbox.isEmpty(space));
  }

  function openRoom(room: number) {
    return syncRoom(context, {
      room,
      relay,
      onChange: stepSoon,
      onInterrupted: sender.rewind,
      onRelayLoss,
      onConnection({ awareness }) {
        if (room === 0) presence.attach(awareness);
      },
    });
  }

  function openRoomsUpTo(count: number) {
    while (rooms.length < count) rooms.push(openRoom(rooms.length));
  }

  function openNewRooms() {
    const downloading = rooms.filter((room) => !room.isLive() && !room.error()).length;
    wantedRooms = countRooms(roomTable);
    openRoomsUpTo(Math.min(wantedRooms, rooms.length + DOWNLOADS_AT_ONCE - downloading));
  }

  function roomFor(doc: DocName) {
    if (doc === 'workspace') return 0;
    const present = ledger.roomOf(doc);
    if (present !== undefined && (rooms[present]?.size() ?? 0) < 3 * roomFillBytes) return present;
    if ((rooms.at(-1)?.size() ?? 0) >= roomFillBytes) openRoomsUpTo(rooms.length + 1);
    return rooms.length - 1;
  }

  function send() {
    if (!writer.flush()) return;
    try {
      outbox.releaseWithheld(space, isGone);
      if (sender.sendSome()) cancelNextSlice = scheduler.nextTurn(step);
      sender.sendDeletions();
    } catch (error) {
      // Everything is still in the outbox, and the next change or connection tries again.
      console.error('Could not send changes:', error);
    }
  }

  function step() {
    isStepQueued = false;
    cancelNextSlice?.();
    if (state === 'closed') return;
    // Someone who has the old secret may have deleted the entry that says it has ended.
    const isClosedOnRelay = rooms.some((room) => room.error()?.code === CLOSE.spaceClosed);
    if (isClosedOnRelay && context.onEnded()) return;
    openNewRooms();
    if (isLive() && state === 'waiting') {
      presence.renew();
      compactor.resume();
    }
    state = isLive() ? 'live' : 'waiting';
    if (maySend()) {
      const lastRoom = { id: String(rooms.length - 1) };
      if (!roomTable.has(lastRoom.id)) roomTable.set(lastRoom);
      send();
    }
    if (isIdle()) rooms.forEach((room) => room.resetBackoff());
    onChange();
  }

  function stepSoon() {
    if (!isStepQueued) queueMicrotask(step);
    isStepQueued = true;
  }

  const stepWhileAlone = createThrottle(stepSoon, ALONE_INTERVAL_MS, scheduler);
  const subscriptions = [
    log.onChange((change) => {
      if (change.space !== space) return;
      if (presence.isAlone()) stepWhileAlone.call();
      else stepSoon();
    }),
    writer.onProblem(stepSoon),
  ];

  function close() {
    if (state === 'closed') return;
    state = 'closed';
    cancelNextSlice?.();
    for (const unsubscribe of subscriptions) unsubscribe();
    compactor.close();
    for (const room of rooms) room.close();
    onPeers();
  }

  if (outbox.publicIdOf(space) !== keys.publicId) {
    db.transaction(() => {
      ledger.forgetAll();
      outbox.restart(space, keys.publicId, urgencyOf);
    });
  }
  ledger.rewindToUnreadable();
  outbox.retryUnsendable(space);
  openRoomsUpTo(ledger.lastRoom() + 1);
  openNewRooms();

  return {
    presence,
    relayUrl: relay.url,
    isLive,
    hasCaughtUp: () => isLive() && rooms.every((room) => room.hasCaughtUp()),
    isHeldBack: () => isLive() && !canSend(),
    isIdle,
    isSettled: () => isIdle() && !incompleteDocs().includes('workspace'),
    error: () => rooms.map((room) => room.error()).find(Boolean),
    remaining() {
      const arriving = rooms.reduce((sum, room) => sum + room.remaining(), 0);
      const unsent = keys.isViewOnly ? 0 : outbox.countDocs(space);
      return unsent + incompleteDocs().length + arriving;
    },
    skipped: () => ({
      damaged: damagedEntries,
      newer: ledger.countUnreadable(),
      local: outbox.countUnsendable(space),
      incomplete: incompleteDocs().length,
    }),
    announcements() {
      return ledger.announcements().flatMap(({ room, sealed, ...id }) => {
        const entry = openEntry(keys, sealed);
        if (entry.kind !== 'announcement') return [];
        function remove() {
          ledger.markUnwanted(room, id);
          stepSoon();
        }
        return { bytes: entry.bytes, remove };
      });
    },

    poke: stepSoon,
    flush() {
      if (maySend()) send();
    },
    refresh() {
      for (const room of rooms) {
        if (room.isLive()) room.ask();
        else if (room.error()) room.reconnect();
      }
    },
    reconnect: () => rooms.forEach((room) => room.reconnect()),
    compact: compactor.flush,
    close,
  };
}
