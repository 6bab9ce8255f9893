import * as Y from 'yjs';
import { dropPending, structCountOf } from '../shared/workspace/yjs/store.js';
import { inspect } from './inspect.js';
import { Refusal, roomsMemoryOf, type Limits } from './limits.js';
import { CLOSE, isFileRoom } from '../shared/workspace/sync/protocol.js';
import type { StoredRoom } from './store.js';
import { createQueue } from '../shared/workspace/queue.js';
import type { MemoryBudget, Resident } from './memory.js';

const COMPACT_DELAY_MS = 1000;
/** A larger room takes longer to rewrite, and so waits longer: a second more for each of these. */
const BYTES_PER_SECOND_OF_DELAY = 250_000;
const MAX_STORED_UPDATES = 5000;
/** What Yjs needs for an entry, beyond the entry's own bytes. */
const BYTES_PER_STRUCT = 500;
/** How far past the memory limit a room may go by an update that also deletes. */
const COMPACTION_HEADROOM = 1.25;

/**
 * One room's Y.Doc, in memory and in the store. Memory is ahead of the store only during a write,
 * and reads and writes wait in one queue, so nothing uncommitted is ever shown. Between tasks, the
 * memory budget may unload the doc. The next task then loads it again.
 */
export function openRoomLog({
  name,
  stored,
  limits,
  memory,
  onAdded,
  onError,
  onBroken,
}: {
  name: string;
  stored: StoredRoom;
  limits: Limits;
  memory: MemoryBudget;
  /** Something new has been committed, by this relay or another. */
  onAdded: (update: Uint8Array) => void;
  /** A compaction failed, which loses nothing. */
  onError: (error: unknown) => void;
  /** Memory and the store may differ. Nothing more is done, and the room must be loaded anew. */
  onBroken: (error: unknown) => void;
}) {
  const queue = createQueue();
  const resident: Resident = { bytes: () => (isLoaded ? memoryBytes() : undefined), unload };
  let ydoc = new Y.Doc();
  /** All that the members have been sent, if the doc has been unloaded since. */
  let vectorWhenUnloaded: Uint8Array | undefined;
  let compactTimer: NodeJS.Timeout | undefined;
  let isLoaded = false;
  let isRefreshing = false;
  let isClosed = false;
  let isBroken = false;

  const memoryBytes = () => stored.size + structCountOf(ydoc) * BYTES_PER_STRUCT;

  function unload() {
    vectorWhenUnloaded = Y.encodeStateVector(ydoc);
    ydoc = new Y.Doc();
    isLoaded = false;
  }

  /** Runs a task in its turn, and when there is memory, unless the room has ended by then. */
  function whileOpen(task: () => Promise<void>) {
    const isOpen = () => !isClosed && !isBroken;
    async function runIfOpen() {
      if (isOpen()) await task();
    }
    return queue.run(() => (isOpen() ? memory.run(resident, runIfOpen) : undefined));
  }

  /** Waits for work on the store. If it fails, the room is broken. */
  async function breakOnFailure<TResult>(work: Promise<TResult>) {
    try {
      return await work;
    } catch (error) {
      isBroken = true;
      onBroken(error);
      throw error;
    }
  }

  /** Applies updates, and calls `onChange` with whatever was new, even if one fails halfway. */
  function apply(updates: Uint8Array[], onChange: (added: Uint8Array) => void) {
    ydoc.on('update', onChange);
    try {
      Y.transact(ydoc, () => updates.forEach((each) => Y.applyUpdate(ydoc, each)), null, false);
    } finally {
      ydoc.off('update', onChange);
      // What refers to entries that the room lacks would wait in memory for ever.
      dropPending(ydoc);
    }
  }

  async function load() {
    const { updates, hasUnread } = await stored.readAll();
    ydoc.transact(() => updates.forEach((each) => Y.applyUpdate(ydoc, each)));
    isLoaded = true;
    // Another relay may have written while the doc was unloaded.
    if (hasUnread && vectorWhenUnloaded) onAdded(Y.encodeStateAsUpdate(ydoc, vectorWhenUnloaded));
  }

  async function applyUnread() {
    const updates = await stored.readNew();
    if (updates.length > 0) apply(updates, onAdded);
  }

  const catchUp = () => breakOnFailure(isLoaded ? applyUnread() : load());

  async function compact() {
    clearTimeout(compactTimer);
    compactTimer = undefined;
    await catchUp();
    if (stored.count > 1) await stored.replace(Y.encodeStateAsUpdate(ydoc)).catch(onError);
  }

  async function add(update: Uint8Array) {
    if (!isLoaded) await catchUp();
    let found = inspect(ydoc, update);
    if (found.isEarly) {
      // What it follows may have come through another relay.
      await catchUp();
      found = inspect(ydoc, update);
    }
    const { structCount, hasDeletions, hasGap } = found;
    const hasEntries = structCount > 0;
    if (hasGap) throw new Refusal(CLOSE.malformed, 'An update came before one that it depends on.');

    // An update that deletes may be a compaction, which a full room needs most of all.
    const extraBytes = hasDeletions ? limits.messageBytes : 0;
    const roomBytes = hasEntries ? limits.roomBytes + extraBytes : Infinity;
    const fileBytes = hasEntries && isFileRoom(name) ? limits.fileBytes : Infinity;
    if (stored.size + update.length > roomBytes) await compact();
    if (stored.size + update.length > roomBytes) {
      throw new Refusal(CLOSE.roomFull, 'The room is full.');
    }
    const addedMemory = update.length + structCount * BYTES_PER_STRUCT;
    const memoryCap = roomsMemoryOf(limits) * (hasDeletions ? COMPACTION_HEADROOM : 1);
    if (hasEntries && memoryBytes() + addedMemory > memoryCap) {
      throw new Refusal(CLOSE.roomFull, 'The room is too large for the relay’s memory limit.');
    }
    if (fileBytes < Infinity) {
      const usedBytes = await breakOnFailure(stored.fileBytes());
      if (usedBytes + update.length > fileBytes) {
        throw new Refusal(CLOSE.roomFull, 'The relay has no more room for attachments.');
      }
    }

    let added: Uint8Array | undefined;
    try {
      apply([update], (change) => {
        added = change;
      });
    } finally {
      if (added) {
        await breakOnFailure(stored.append(added, { roomBytes, fileBytes }));
        onAdded(added);
      }
    }
    if (added && (hasDeletions || stored.count > MAX_STORED_UPDATES)) {
      const delayMs = COMPACT_DELAY_MS + (1000 * stored.size) / BYTES_PER_SECOND_OF_DELAY;
      compactTimer ??= setTimeout(() => {
        whileOpen(compact).catch(onError);
      }, delayMs);
    }
  }

  return {
    /** Applies and stores an update. */
    add: (update: Uint8Array) => whileOpen(() => add(update)),

    /** Calls `use` while the doc holds all that is committed, and nothing else. */
    whenCurrent: (use: (ydoc: Y.Doc) => void) =>
      whileOpen(async () => {
        await catchUp();
        if (!isClosed) use(ydoc);
      }),

    /** Reads what other relays have written. Calls that come before its turn share one read. */
    refresh() {
      if (isRefreshing) return;
      isRefreshing = true;
      whileOpen(async () => {
        isRefreshing = false;
        if (stored.isBehind) await catchUp();
      }).catch(() => {}); // `onBroken` has been told.
    },

    /** Waits for a write that is under way, and drops those that have not begun. */
    close() {
      isClosed = true;
      return queue.run(async () => {
        if (compactTimer && !isBroken) await memory.run(resident, compact).catch(onError);
        clearTimeout(compactTimer);
        memory.forget(resident);
        ydoc.destroy();
      });
    },
  };
}
