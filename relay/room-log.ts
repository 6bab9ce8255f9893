import * as Y from 'yjs';
import { inspect } from './inspect.js';
import { Refusal, type Limits } from './limits.js';
import { CLOSE, isFileRoom } from '../shared/workspace/sync/protocol.js';
import type { StoredRoom } from './store.js';
import { createTurns } from './turns.js';

const COMPACT_DELAY_MS = 1000;
/** A larger room takes longer to rewrite, and so waits longer: a second more for each of these. */
const BYTES_PER_SECOND_OF_DELAY = 250_000;
const MAX_STORED_UPDATES = 5000;

/**
 * One room's Y.Doc, in memory and in the store. Memory is ahead of the store only during a write,
 * and all use of it takes turns, so nothing uncommitted is ever shown.
 */
export function openRoomLog({
  name,
  stored,
  limits,
  onAdded,
  onError,
  onBroken,
}: {
  name: string;
  stored: StoredRoom;
  limits: Limits;
  /** Something new has been committed, by this relay or another. */
  onAdded: (update: Uint8Array) => void;
  /** A compaction failed, which loses nothing. */
  onError: (error: unknown) => void;
  /** Memory and the store may differ. Nothing more is done, and the room must be loaded anew. */
  onBroken: (error: unknown) => void;
}) {
  const ydoc = new Y.Doc();
  const inTurn = createTurns();
  let timer: NodeJS.Timeout | undefined;
  let [isLoaded, isRefreshing, isClosed, isBroken] = [false, false, false, false];

  const whileOpen = (task: () => Promise<void>) =>
    inTurn(() => (isClosed || isBroken ? undefined : task()));

  async function orBreak<TResult>(work: Promise<TResult>) {
    try {
      return await work;
    } catch (error) {
      isBroken = true;
      onBroken(error);
      throw error;
    }
  }

  /** Passes on what was new, if anything was, even when an update fails halfway. */
  function apply(updates: Uint8Array[], onChange: (added: Uint8Array) => void) {
    ydoc.on('update', onChange);
    try {
      Y.transact(ydoc, () => updates.forEach((each) => Y.applyUpdate(ydoc, each)), null, false);
    } finally {
      ydoc.off('update', onChange);
      // What refers to entries that the room lacks would wait in memory for ever.
      ydoc.store.pendingStructs = ydoc.store.pendingDs = null;
    }
  }

  const catchUp = () =>
    orBreak(
      stored.readNew().then((updates) => {
        if (!isLoaded) ydoc.transact(() => updates.forEach((each) => Y.applyUpdate(ydoc, each)));
        else if (updates.length > 0) apply(updates, onAdded);
        isLoaded = true;
      }),
    );

  async function compact() {
    clearTimeout(timer);
    timer = undefined;
    await catchUp();
    if (stored.count > 1) await stored.replace(Y.encodeStateAsUpdate(ydoc)).catch(onError);
  }

  async function add(update: Uint8Array) {
    let found = inspect(ydoc, update);
    if (found.isEarly) {
      // What it follows may have come through another relay.
      await catchUp();
      found = inspect(ydoc, update);
    }
    const { hasEntries, hasDeletions, hasGap } = found;
    if (hasGap) throw new Refusal(CLOSE.malformed, 'An update came before one that it depends on.');

    // An update that deletes may be a compaction, which a full room needs most of all.
    const roomBytes = hasEntries
      ? limits.roomBytes + (hasDeletions ? limits.messageBytes : 0)
      : Infinity;
    const fileBytes = hasEntries && isFileRoom(name) ? limits.fileBytes : Infinity;
    if (stored.size + update.length > roomBytes) await compact();
    if (stored.size + update.length > roomBytes) {
      throw new Refusal(CLOSE.roomFull, 'The room is full.');
    }
    if (fileBytes < Infinity && (await orBreak(stored.fileBytes())) + update.length > fileBytes) {
      throw new Refusal(CLOSE.roomFull, 'The relay has no more room for attachments.');
    }

    let added: Uint8Array | undefined;
    try {
      apply([update], (change) => (added = change));
    } finally {
      if (added) {
        await orBreak(stored.append(added, { roomBytes, fileBytes }));
        onAdded(added);
      }
    }
    if (added && (hasDeletions || stored.count > MAX_STORED_UPDATES)) {
      timer ??= setTimeout(
        () => void whileOpen(compact).catch(onError),
        COMPACT_DELAY_MS + (1000 * stored.size) / BYTES_PER_SECOND_OF_DELAY,
      );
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
      return inTurn(async () => {
        if (timer && !isBroken) await compact().catch(onError);
        clearTimeout(timer);
        ydoc.destroy();
      });
    },
  };
}
