// Syncs a space's attachments. A row in its `files` table says that the relay has one. Whoever has
// the bytes sends them if there is no row, and whoever finds the relay without them removes the row.
//
// An attachment is `due` when something has changed that may call for a transfer. Looking at it
// starts an upload, a download, a clearing of its rooms, or nothing. A transfer that fails is tried
// again after a wait that doubles each time.
import type { NoteId, Space } from '../../notes/workspace.js';
import { HASH_PATTERN } from '../../richtext/addresses.js';
import { referencesIn } from '../../richtext/references.js';
import { messageOf } from '../../workspace/errors.js';
import { createContentHandle } from '../../workspace/index.js';
import type { Cancel } from '../../workspace/ports/timers.js';
import type { ConnectionError } from '../../workspace/sync/connection.js';
import type { SpaceKeys } from '../../workspace/sync/keys.js';
import { RoomUnavailableError } from '../../workspace/sync/one-off-connection.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import type { Storage } from '../storage.js';
import type { Attachments } from './attachments.js';
import { createTransfers, IncompleteFileError } from './transfer.js';
import { isSealedDoc } from '../locks/lock-table.js';

const TRANSFERS_AT_ONCE = 3;
const SLICE_MS = 5;
const RETRY_MS = { first: 1000, longest: 10 * 60 * 1000 };
/**
 * An attachment that no note holds leaves the relay at the second check that finds it so. Until
 * then it may only have been cut, to be pasted elsewhere.
 */
const DROP_CHECK_MS = 10 * 60 * 1000;

/** `cancelRetry` is there while the attachment waits for its next try. */
type Failure = { count: number; cancelRetry?: Cancel; error?: ConnectionError };

export type FileSync = {
  /** Starts on what is due. Call it when `canTransfer` may have become true. */
  poke: () => void;
  remaining: () => number;
  error: () => ConnectionError | undefined;
  retryNow: () => void;
  /** For a relay that has lost something: what this device has, it checks and sends again. */
  distrustRelay: () => void;
  close: () => void;
};

export function syncFiles(
  { log, outbox, scheduler, fileUses, unindexed, indexLookups }: Storage,
  {
    space,
    keys,
    relay,
    attachments,
    canTransfer,
    onChange,
  }: {
    space: Space;
    keys: SpaceKeys;
    relay: RelayTarget;
    attachments: Attachments;
    /** Whether this device has all the space's notes, and may write to it. */
    canTransfer: () => boolean;
    onChange: () => void;
  },
): FileSync {
  const { blobs } = attachments;
  const rows = space.tables.files;
  const closing = new AbortController();
  const transfers = createTransfers({ relay, keys, blobs, scheduler, signal: closing.signal });
  const due = new Set(fileUses.hashesIn(space.id));
  /** Someone is waiting to see these, so they go first. */
  const wanted = new Set<string>();
  const running = new Set<string>();
  const failures = new Map<string, Failure>();
  /** Those that no note held at the last check, and those that none held at the last two. */
  let unheldOnce = new Set<string>();
  let unheldTwice = new Set<string>();
  let cancelStep: Cancel | undefined;
  const dropTimer = scheduler.createTimer(checkForUnheld, { isBackground: true });

  /** A row from before the link was reset speaks of other rooms. */
  function findOnRelay(hash: string) {
    const row = rows.get(hash);
    return row?.publicId === keys.publicId ? { hash, size: row.size } : undefined;
  }

  /** Without the password, there is no telling which of its files a locked note still holds. */
  const isSealed = (doc: NoteId) => isSealedDoc({ space: space.id, doc });

  function holdsNow(doc: NoteId, hash: string) {
    if (isSealed(doc)) return true;
    const entry = createContentHandle(log.view({ space: space.id, doc })).timeline.entries.at(-1);
    if (entry?.mode !== 'richtext') return false;
    return referencesIn(entry.fragment).files.some((file) => file.hash === hash);
  }

  /**
   * A file is sent only if it was added to a note here, or came through this space. Otherwise a guest
   * could get a private file by writing its hash in a note.
   */
  function maySend(hash: string) {
    const notes = fileUses.notesUsing(hash, space.id);
    const isTrusted = notes.some((doc) => fileUses.isTrustedIn(hash, doc));
    return isTrusted && notes.some((doc) => holdsNow(doc, hash));
  }

  function isUsedElsewhere(hash: string) {
    const others = outbox.syncingSpaces().filter((id) => id !== space.id);
    return others.some((id) => fileUses.notesUsing(hash, id).length > 0);
  }

  function chooseTransfer(hash: string) {
    const onRelay = findOnRelay(hash);
    const size = blobs.sizeOf(hash);
    const isMissing = size === undefined && fileUses.isUsed(hash);
    if (onRelay && isMissing && attachments.isToBeFetched(hash)) {
      return async () => {
        await transfers.download(onRelay);
        // It came from this space, so it may go back there.
        fileUses.trustAll(hash, space.id);
        // Its note may have been erased or locked meanwhile.
        if (!fileUses.isUsed(hash)) attachments.discardIfUnused(hash);
      };
    }
    if (keys.isViewOnly) return undefined;
    // Its note has come from another space, from which it has to be fetched first.
    if (!onRelay && isMissing && isUsedElsewhere(hash)) attachments.describe(hash);
    if (!onRelay && size !== undefined && maySend(hash)) {
      return async () => {
        await transfers.upload({ hash, size });
        rows.set({ id: hash, size, publicId: keys.publicId });
      };
    }
    const wasErased = fileUses.wasErased(hash, space.id);
    const isUnused = () => fileUses.notesUsing(hash, space.id).length === 0;
    const hasStayedUnheld = onRelay !== undefined && unheldTwice.delete(hash);
    // A device that lacks the bytes could not put them back after an Undo.
    if (onRelay && ((hasStayedUnheld && !isMissing) || (wasErased && isUnused()))) {
      return async () => {
        await transfers.clear(onRelay);
        rows.delete(hash);
      };
    }
    if (wasErased) fileUses.forgetErased(hash, space.id);
    return undefined;
  }

  function recordFailure(hash: string, error: unknown) {
    if (closing.signal.aborted) return;
    const count = (failures.get(hash)?.count ?? 0) + 1;
    const delayMs = Math.min(RETRY_MS.first * 2 ** count, RETRY_MS.longest);
    const cancelRetry = scheduler.after(delayMs, () => retry(hash), { isBackground: true });
    const failure: Failure = { count, cancelRetry };
    failures.set(hash, failure);
    if (error instanceof IncompleteFileError) {
      // A viewer's change to the table would reach nobody, and would stop its own next try.
      if (!keys.isViewOnly) rows.delete(hash);
      return;
    }
    const { isRefusal, reason } =
      error instanceof RoomUnavailableError
        ? error.connectionError
        : { isRefusal: true, reason: messageOf(error) };
    failure.error = { isRefusal, reason: `An attachment could not sync. ${reason}` };
  }

  function retry(hash: string) {
    const failure = failures.get(hash);
    failure?.cancelRetry?.();
    failures.set(hash, { count: failure?.count ?? 0 });
    markDue(hash);
  }

  function startTransferIfNeeded(hash: string) {
    // One that is running is looked at again when it ends, and one that has failed when it is retried.
    if (running.has(hash) || failures.get(hash)?.cancelRetry) return;
    const transfer = chooseTransfer(hash);
    if (!transfer) return;
    running.add(hash);
    void transfer()
      .then(() => failures.delete(hash))
      .catch((error: unknown) => recordFailure(hash, error))
      .finally(() => {
        running.delete(hash);
        markDue(hash);
      });
  }

  function* dueInOrder() {
    for (const hash of wanted) {
      wanted.delete(hash);
      if (due.has(hash)) yield hash;
    }
    yield* due;
  }

  function step() {
    cancelStep = undefined;
    if (!canTransfer()) return;
    const slice = scheduler.startSlice(SLICE_MS);
    for (const hash of dueInOrder()) {
      if (running.size >= TRANSFERS_AT_ONCE) break;
      due.delete(hash);
      try {
        startTransferIfNeeded(hash);
      } catch (error) {
        recordFailure(hash, error);
      }
      if (!slice.hasTime() && due.size > 0) return poke();
    }
    onChange();
  }

  function poke() {
    if (due.size > 0 && !closing.signal.aborted) cancelStep ??= scheduler.nextTurn(step);
  }

  function markDue(hash: string) {
    due.add(hash);
    poke();
  }

  /** Those on the relay that notes here once held, and none holds now. Only a whole index can tell. */
  function listUnheld() {
    if (!canTransfer() || unindexed.count() > 0) return [];
    const held = new Set(indexLookups.filesHeldIn(space.id));
    const isHeld = (hash: string) =>
      held.has(hash) || fileUses.notesUsing(hash, space.id).some(isSealed);
    return fileUses.hashesIn(space.id).filter((hash) => !isHeld(hash) && findOnRelay(hash));
  }

  function checkForUnheld() {
    dropTimer.start(DROP_CHECK_MS);
    const unheld = listUnheld();
    unheldTwice = new Set(unheld.filter((hash) => unheldOnce.has(hash)));
    unheldOnce = new Set(unheld);
    unheldTwice.forEach(markDue);
  }

  dropTimer.start(DROP_CHECK_MS);
  const subscriptions = [
    attachments.onUseChanged((hash) => {
      unheldOnce.delete(hash);
      unheldTwice.delete(hash);
      markDue(hash);
    }),
    attachments.onWanted((hash) => wanted.add(hash)),
    blobs.onArrival(markDue),
    rows.observe((ids) => [...ids].filter((id) => HASH_PATTERN.test(id)).forEach(markDue)),
  ];

  return {
    poke,
    remaining: () => due.size + running.size,
    error: () => [...failures.values()].find(({ error }) => error)?.error,
    retryNow: () => [...failures.keys()].forEach(retry),
    distrustRelay() {
      if (keys.isViewOnly) return;
      space.batch(() => {
        for (const { id } of rows.filter((row) => blobs.has(row.id))) rows.delete(id);
      });
    },
    close() {
      closing.abort();
      cancelStep?.();
      dropTimer.stop();
      for (const { cancelRetry } of failures.values()) cancelRetry?.();
      for (const unsubscribe of subscriptions) unsubscribe();
    },
  };
}
