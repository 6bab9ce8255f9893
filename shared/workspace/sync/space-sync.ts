import type { Space, SpaceId } from '../../notes/workspace.js';
import { createThrottle } from '../throttle.js';
import type { Attachments } from '../../host/attachments/attachments.js';
import type { Storage } from '../../host/storage.js';
import type { DocKey } from '../storage/update-log.js';
import { syncFiles } from '../../host/attachments/file-sync.js';
import { createCompactor } from './compactor.js';
import { deriveKeys } from './keys.js';
import { createLedger } from './ledger.js';
import { createPresence } from './presence.js';
import type { RelayTarget } from './relay-address.js';
import { syncRoom, type RoomContext, type RoomSync } from './room-sync.js';
import { createSender } from './sender.js';
import { createSlices } from './slices.js';

/** New docs go in a room until it holds this much. Those in it may grow it to three times that. */
const ROOM_FILL_BYTES = 16 * 1024 * 1024;
const DOWNLOADS_AT_ONCE = 2;
/** With nobody there to see them, keys travel together. */
const ALONE_INTERVAL_MS = 300;

export const roomCountOf = ({ tables }: Space) =>
  1 + Math.max(0, ...tables.rooms.getAll().map(({ id }) => Number(id)));

export type SpaceSyncOptions = {
  storage: Storage;
  attachments: Attachments;
  space: SpaceId;
  secret: string;
  relay: RelayTarget;
  roomFillBytes?: number;
  /** While this is false, the space only listens. */
  canSend: () => boolean;
  /** The owner has stopped using this secret. Without this callback, such word is ignored. */
  onEnded?: () => void;
  onChange: () => void;
  onPeers: () => void;
};

/** Syncs one space, over as many rooms as it needs. */
export function syncSpace({
  storage,
  attachments,
  space,
  secret,
  relay,
  roomFillBytes = ROOM_FILL_BYTES,
  ...options
}: SpaceSyncOptions) {
  const { db, log, writer, checkpointer } = storage;
  const workspace = storage.spaces.get(space);
  const { tables } = workspace;
  const keys = deriveKeys(secret);
  const ledger = createLedger(db, space);
  const presence = createPresence(keys, options.onPeers);
  const rooms: RoomSync[] = [];
  let pause: NodeJS.Immediate | undefined;
  let [isClosed, wasReady, isScheduled] = [false, false, false];
  let [damagedCount, wantedRooms] = [0, 1];

  const context: RoomContext = {
    ...{ space, keys, db, log, ledger, writer, checkpointer, relay },
    slices: createSlices(),
    isGone: (doc) =>
      doc !== 'workspace' && !tables.notes.isStored(doc) && tables.erased.isStored(doc),
    onDamaged: () => void (damagedCount += 1),
    onEnded() {
      if (!options.onEnded) return false;
      close();
      options.onEnded();
      return true;
    },
    onChange: stepSoon,
    onInterrupted: () => sender.rewind(),
    onRelayLoss: () => files.distrustRelay(),
    onConnection: (room, { awareness }) => room === 0 && presence.attach(awareness),
  };
  const compactor = createCompactor(context, stepSoon);
  const sender = createSender(context, { rooms, roomFor, onEdit: compactor.noteEdit });
  const files = syncFiles({
    ...{ space: workspace, keys, relay, attachments },
    isSettled: () => isReady() && options.canSend() && rooms.every((room) => room.hasCaughtUp),
    onChange: options.onChange,
  });

  function openRooms(count: number) {
    while (rooms.length < count) rooms.push(syncRoom(context, rooms.length));
  }

  /** A room that is new here comes whole, and is held in memory until it is stored. */
  function openNewRooms() {
    const downloading = rooms.filter((room) => !room.isReady && !room.trouble).length;
    wantedRooms = roomCountOf(workspace);
    openRooms(Math.min(wantedRooms, rooms.length + DOWNLOADS_AT_ONCE - downloading));
  }

  function roomFor(doc: DocKey['doc']) {
    // Every device starts from the first room, and learns there how many more there are.
    if (doc === 'workspace') return 0;
    const present = ledger.roomOf(doc);
    if (present !== undefined && (rooms[present]?.size ?? 0) < 3 * roomFillBytes) return present;
    if ((rooms.at(-1)?.size ?? 0) >= roomFillBytes) openRooms(rooms.length + 1);
    return rooms.length - 1;
  }

  const isReady = () => rooms.length >= wantedRooms && rooms.every((room) => room.isReady);
  const isSettled = () =>
    rooms.every((room) => room.isSettled) && writer.flush() && ledger.outbox(0, 1).length === 0;

  const incompleteDocs = () => ledger.incompleteDocs().filter((doc) => !context.isGone(doc));

  function send() {
    try {
      ledger.release(context.isGone);
      if (sender.sendSome()) pause = setImmediate(step);
      sender.sendDeletions();
    } catch (error) {
      // Everything is still in the outbox, and the next change or connection tries again.
      console.error('Could not send changes:', error);
    }
  }

  function step() {
    isScheduled = false;
    clearImmediate(pause);
    if (isClosed) return;
    openNewRooms();
    if (isReady() && !wasReady) {
      presence.renew();
      compactor.resume();
    }
    wasReady = isReady();
    if (wasReady && options.canSend()) {
      const lastRoom = { id: String(rooms.length - 1) };
      if (!tables.rooms.has(lastRoom.id)) tables.rooms.set(lastRoom);
      if (writer.flush()) send();
      if (isSettled()) rooms.forEach((room) => room.markUseful());
      files.poke();
    }
    options.onChange();
  }

  function stepSoon() {
    if (!isScheduled) queueMicrotask(step);
    isScheduled = true;
  }

  const stepInTime = createThrottle(stepSoon, ALONE_INTERVAL_MS);
  const subscriptions = [
    log.onChange(
      (key) => key.space === space && (presence.isAlone() ? stepInTime.call : stepSoon)(),
    ),
    writer.onProblem(stepSoon),
  ];

  function close() {
    if (isClosed) return;
    isClosed = true;
    clearImmediate(pause);
    subscriptions.forEach((unsubscribe) => unsubscribe());
    compactor.close();
    files.close();
    rooms.forEach((room) => room.close());
    options.onPeers();
  }

  ledger.begin(keys.publicId);
  ledger.askAgainForUnreadable();
  openRooms(ledger.lastRoom() + 1);
  openNewRooms();

  return {
    presence,
    relayUrl: relay.url,
    isReady,
    isHeldBack: () => isReady() && !options.canSend(),
    /** The relay holds all the notes that this device has, and the other way round. */
    isSettled: () => isReady() && isSettled() && !incompleteDocs().includes('workspace'),
    /** And the attachments too. */
    isComplete: () => isReady() && isSettled() && files.remaining() === 0 && !files.trouble(),
    trouble: () =>
      rooms.map((room) => room.trouble).find(Boolean) ??
      (isSettled() && files.remaining() === 0 ? files.trouble() : undefined),
    remaining: () =>
      ledger.outboxCount() +
      incompleteDocs().length +
      files.remaining() +
      rooms.reduce((sum, room) => sum + room.remaining, 0),
    skipped: () => ({
      damaged: damagedCount,
      local: sender.unreadable.size,
      newer: ledger.unreadableCount(),
      incomplete: incompleteDocs().length,
    }),
    poke: stepSoon,
    /** Sends now what is waiting to travel together. */
    flush: () => wasReady && !isClosed && options.canSend() && writer.flush() && send(),
    /** Asks the relay afresh, connecting at once where there is no connection. */
    refresh() {
      rooms.forEach((room) => (room.isReady ? room.ask() : room.trouble && room.reconnect()));
      files.retryNow();
    },
    reconnect: () => rooms.forEach((room) => room.reconnect()),
    compact: compactor.flush,
    close,
  };
}

export type SpaceSync = ReturnType<typeof syncSpace>;
