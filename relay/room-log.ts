import * as Y from 'yjs';
import { Refusal, type Limits } from './limits.js';
import { CLOSE, isFileRoom, LOG } from './protocol.js';
import type { RelayStore } from './store.js';

const COMPACT_DELAY_MS = 1000;
/** A larger room takes longer to rewrite, and so waits longer: a second more for each of these. */
const BYTES_PER_SECOND_OF_DELAY = 250_000;
const MAX_STORED_UPDATES = 5000;

/** Refuses all but sealed entries that follow on from what the room has. Returns if any is deleted. */
function inspect(ydoc: Y.Doc, update: Uint8Array) {
  const { structs, ds } = Y.decodeUpdate(update);
  const clocks = new Map<number, number>();
  for (const struct of structs) {
    const { client, clock } = struct.id;
    if (
      struct instanceof Y.Skip ||
      clock > (clocks.get(client) ?? Y.getState(ydoc.store, client))
    ) {
      throw new Refusal(CLOSE.malformed, 'An update came before one that it depends on.');
    }
    clocks.set(client, clock + struct.length);
    if (!(struct instanceof Y.Item)) continue;
    const isEntry =
      struct.content instanceof Y.ContentBinary || struct.content instanceof Y.ContentDeleted;
    if (
      !isEntry ||
      struct.parentSub !== null ||
      (struct.parent !== null && (struct.parent as unknown) !== LOG)
    ) {
      throw new Refusal(
        CLOSE.malformed,
        `A room holds only a Y.Array of binary entries named "${LOG}".`,
      );
    }
  }
  return { hasEntries: structs.length > 0, hasDeletions: ds.clients.size > 0 };
}

/** One room's Y.Doc, in memory and in the store. */
export function openRoomLog(
  name: string,
  store: RelayStore,
  limits: Limits,
  onError: (error: unknown) => void,
) {
  const ydoc = new Y.Doc();
  const stored = store.load(name);
  ydoc.transact(() => stored.forEach((update) => Y.applyUpdate(ydoc, update)));
  let count = stored.length;
  /** Exact after a compaction, and too high until the next. */
  let size = stored.reduce((sum, { length }) => sum + length, 0);
  let timer: NodeJS.Timeout | undefined;
  let isAheadOfStore = false;

  function compact() {
    clearTimeout(timer);
    timer = undefined;
    if (count <= 1 || isAheadOfStore) return;
    try {
      const state = Y.encodeStateAsUpdate(ydoc);
      store.replace(name, state);
      [count, size] = [1, state.length];
    } catch (error) {
      onError(error);
    }
  }

  return {
    stateVector: () => Y.encodeStateVector(ydoc),
    updateFor: (stateVector: Uint8Array) => Y.encodeStateAsUpdate(ydoc, stateVector),
    /** A write failed, so that memory holds more than the store. The room must be loaded anew. */
    get isAheadOfStore() {
      return isAheadOfStore;
    },

    /** Applies and stores an update. Returns what was new in it, if anything was. */
    add(update: Uint8Array) {
      const { hasEntries, hasDeletions } = inspect(ydoc, update);
      // An update that deletes may be a compaction, which a full room needs most of all.
      const room = limits.roomBytes + (hasDeletions ? limits.messageBytes : 0);
      if (hasEntries && size + update.length > room) compact();
      if (hasEntries && size + update.length > room)
        throw new Refusal(CLOSE.roomFull, 'The room is full.');
      if (
        hasEntries &&
        isFileRoom(name) &&
        store.fileBytesBeside(name) + update.length > limits.fileBytes
      )
        throw new Refusal(CLOSE.roomFull, 'The relay has no more room for attachments.');

      let added: Uint8Array | undefined;
      const keep = (change: Uint8Array) => (added = change);
      ydoc.on('update', keep);
      try {
        Y.applyUpdate(ydoc, update);
      } finally {
        ydoc.off('update', keep);
        // What refers to entries that the room lacks would wait in memory for ever.
        ydoc.store.pendingStructs = ydoc.store.pendingDs = null;
        if (added) {
          isAheadOfStore = true;
          store.append(name, added);
          isAheadOfStore = false;
          [count, size] = [count + 1, size + added.length];
        }
      }
      if (added && (hasDeletions || count > MAX_STORED_UPDATES)) {
        timer ??= setTimeout(compact, COMPACT_DELAY_MS + (1000 * size) / BYTES_PER_SECOND_OF_DELAY);
      }
      return added;
    },

    close() {
      if (timer) compact();
      ydoc.destroy();
    },
  };
}
