// A note's body is orphaned when its space has no row for it, or when another space holds the same note.
// Each device settles these by the same rules, and none of them drops a word that someone wrote.
//
// A body that may be orphaned is a suspect. To settle one is to give it a row again, to merge it
// into the note where that has moved, or to remove it. What cannot be taken back waits until the
// space is up to date and `WAIT_MS` has passed, as the missing row may still be on its way.
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import type { BodyKey, Library } from '../notes/library.js';
import { copyIdOf } from '../notes/spaces.js';
import type { ErasedRow, NoteId, NoteRow, SpaceId } from '../notes/workspace.js';
import { bodySummary } from './body-text.js';
import type { LostNotes } from './lost-notes.js';
import type { Storage } from './storage.js';
import { hasEditsBeyond, missingFrom } from '../workspace/yjs/updates.js';
import { isSealedDoc } from './locks/lock-table.js';

const DELAY_MS = 100;
const SCANNED_AT_ONCE = 500;
/** A row and its body, or the two halves of a move, may arrive this far apart. */
const WAIT_MS = 15_000;

export type OrphanedNotes = {
  /** Has a body looked at soon, as it may be orphaned. */
  suspect: (key: BodyKey) => void;
  /** Whether the space has suspects that are not settled yet. */
  hasAny: (space: SpaceId) => boolean;
  /** Call when a body has closed, as a suspect cannot be settled while it is open. */
  recheckSoon: () => void;
  /** Finds the suspects that were left when the app last ran. */
  scan: () => Promise<void>;
  /** Settles the suspects without waiting for `WAIT_MS` to pass. */
  settleNow: () => void;
  close: () => void;
};

export function createOrphanedNotes(
  { log, spaces, indexLookups, scheduler, now }: Storage,
  library: Library,
  lostNotes: LostNotes,
  isUpToDate: (space: SpaceId) => boolean,
): OrphanedNotes {
  const suspects = new Map<string, BodyKey & { since: number }>();
  const timer = scheduler.createTimer(() => settleAll(WAIT_MS), { isBackground: true });
  let dueAt = Infinity;
  let isClosed = false;

  function schedule(delayMs: number) {
    if (isClosed || scheduler.now() + delayMs >= dueAt) return;
    dueAt = scheduler.now() + delayMs;
    timer.restart(delayMs);
  }

  function suspect({ space, doc }: BodyKey) {
    const name = `${space}/${doc}`;
    if (!suspects.has(name)) suspects.set(name, { space, doc, since: scheduler.now() });
    schedule(DELAY_MS);
  }

  /** Gives a body a row again, in Recently Deleted unless `row` says otherwise. */
  function revive({ space, doc }: BodyKey, id: NoteId, row: Partial<NoteRow>) {
    const { tables, batch } = spaces.get(space);
    const time = now();
    const fresh = {
      folderId: null,
      isPinned: false,
      createdAt: time,
      updatedAt: time,
      deletedAt: time,
    };
    batch(() => {
      tables.erased.delete(id);
      if (!tables.notes.isStored(id)) tables.notes.set({ ...fresh, ...row, id, _v: 1 });
    });
    // In full, as other devices have let go of what came before.
    library.copyBody({ space, doc }, { space, doc: id });
  }

  const isListed = ({ space, doc }: BodyKey) => indexLookups.note(doc)?.space === space;

  function wasRestored(key: BodyKey) {
    const { notes, locks } = spaces.get(key.space).tables;
    const deletedAt = isSealedDoc(key)
      ? locks.get(key.doc)?.deletedAt
      : notes.getLateChange(key.doc, 'deletedAt');
    return deletedAt === null && log.has(key);
  }

  /** Returns whether it is settled. */
  function settleErased(key: BodyKey, erased: ErasedRow, shouldWait: boolean) {
    const { space, doc } = key;
    const { createdAt, movedTo } = erased;
    // Edits follow a moved note only out of the personal space. A guest's edits in a share must not
    // reach a note that was taken out of it.
    const home = space === PERSONAL_SPACE ? spaces.ids().find((id) => id === movedTo) : undefined;
    const homeTables = home && spaces.get(home).tables;

    if (home && homeTables?.notes.isStored(doc)) {
      const missing = log.has(key) && missingFrom(log.view({ space: home, doc }), log.view(key));
      if (missing) log.append({ space: home, doc }, missing);
    } else if (movedTo === null && wasRestored(key)) {
      revive(key, doc, { createdAt, deletedAt: null });
      return true;
    } else if (hasEditsBeyond(log.view(key), erased.seen)) {
      if (movedTo === null) {
        revive(key, doc, { createdAt });
        if (!lostNotes.isOwnRemoval(key, erased)) {
          library.notices.add({ kind: 'removed', noteId: doc });
        }
        return true;
      }
      if (shouldWait || (home && !isUpToDate(home))) return false;
      revive(key, copyIdOf(space, doc), { createdAt });
    }
    // The note may have come back, and its row not have arrived yet.
    if (shouldWait) return false;
    lostNotes.keepIfLost(key, erased);
    log.remove(key);
    return true;
  }

  /** Returns whether it is settled. */
  function settle(key: BodyKey, shouldWait: boolean) {
    const { space, doc } = key;
    const ids = spaces.ids();
    // Its row may be among those that are still being applied.
    if (!ids.every(spaces.isWhole)) return false;
    if (!ids.includes(space)) return true;
    const { notes, erased, locks } = spaces.get(space).tables;
    // A sealed doc has no row among the notes. It is an orphan only once its lock is erased.
    if (isSealedDoc(key) && !locks.get(doc)?.isErased) return true;
    if (space === PERSONAL_SPACE && spaces.locks().needsPlainRow(doc)) return true;

    if (notes.isStored(doc)) {
      const [winner, ...losers] = ids.filter((id) => spaces.get(id).tables.notes.has(doc));
      if (!winner || losers.length === 0) return true;
      if (shouldWait || ![winner, ...losers].every(isUpToDate)) return false;
      // The same note in two spaces. They are never merged, as their readers differ.
      for (const loser of losers) {
        revive(
          { space: loser, doc },
          copyIdOf(loser, doc),
          spaces.get(loser).tables.notes.get(doc) ?? {},
        );
        library.erase(spaces.get(loser), [doc], winner);
      }
      return true;
    }

    const tombstone = erased.get(doc);
    if (log.isOpen(key)) return false;
    if (tombstone) return settleErased(key, tombstone, shouldWait);
    if (erased.isStored(doc) || !log.has(key)) return true;
    if (shouldWait) return false;
    if (bodySummary(log, key).title !== '') revive(key, doc, {});
    return true;
  }

  /** Nothing more arrives in a share that has ended, so there is nothing to wait for. */
  const isDecidable = (space: SpaceId) =>
    isUpToDate(space) || spaces.shares().get(space)?.state === 'ended';

  function settleAll(waitMs: number) {
    timer.stop();
    dueAt = Infinity;
    const suspectSpaces = new Set([...suspects.values()].map(({ space }) => space));
    const decidable = new Set([...suspectSpaces].filter(isDecidable));
    for (const [name, { since, ...key }] of [...suspects]) {
      try {
        const shouldWait = !decidable.has(key.space) || scheduler.now() - since < waitMs;
        if (settle(key, shouldWait)) suspects.delete(name);
      } catch (error) {
        suspects.delete(name);
        console.error(`Could not settle note ${key.doc}:`, error);
      }
    }
    if (suspects.size > 0) schedule(WAIT_MS / 3);
  }

  log.onChange(({ space, doc, kind }) => {
    if (kind !== 'received' || doc === 'workspace') return;
    if (!spaces.get(space).tables.notes.isStored(doc)) suspect({ space, doc });
  });
  spaces.onRowsChanged(({ space, table, ids }) => {
    if (suspects.size > 0 && table === 'notes') schedule(DELAY_MS);
    if (table !== 'erased') return;
    for (const doc of ids as Set<NoteId>) if (log.has({ space, doc })) suspect({ space, doc });
  });

  return {
    suspect,
    hasAny: (space) => [...suspects.values()].some((each) => each.space === space),
    recheckSoon() {
      if (suspects.size > 0) schedule(0);
    },
    async scan() {
      let last: BodyKey | undefined;
      do {
        if (isClosed) return;
        const keys = log.contentDocsAfter(last, SCANNED_AT_ONCE) as BodyKey[];
        for (const key of keys) {
          if (!isListed(key)) suspect(key);
        }
        last = keys[SCANNED_AT_ONCE - 1];
        if (last) await scheduler.waitForNextTurn();
      } while (last);
    },
    settleNow: () => settleAll(0),
    close() {
      isClosed = true;
      timer.stop();
    },
  };
}
