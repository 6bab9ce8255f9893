// A body is astray when its space has no row for it, or when another space holds the same note.
// Each device settles these by the same rules, and none of them drops a word that someone wrote.
import { setImmediate as rest } from 'node:timers/promises';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import type { BodyKey, Library } from '../notes/library.js';
import { copyIdOf } from '../notes/spaces.js';
import type { ErasedRow, NoteId, NoteRow, SpaceId } from '../notes/workspace.js';
import { bodySummary } from './body-text.js';
import type { LostNotes } from './lost-notes.js';
import type { Storage } from './storage.js';
import { hasEditsBeyond, missingFrom } from '../workspace/yjs/updates.js';

const DELAY_MS = 100;
const SCANNED_AT_ONCE = 500;
/** A row and its body, or the two halves of a move, may arrive this far apart. */
const PATIENCE_MS = 15_000;

export function createStrays(
  { db, log, spaces, now }: Storage,
  library: Library,
  lostNotes: LostNotes,
  isUpToDate: (space: SpaceId) => boolean,
) {
  const suspects = new Map<string, BodyKey & { since: number }>();
  let timer: NodeJS.Timeout | undefined;
  let dueAt = Infinity;
  let isClosed = false;

  function schedule(delayMs: number) {
    if (isClosed || performance.now() + delayMs >= dueAt) return;
    clearTimeout(timer);
    dueAt = performance.now() + delayMs;
    timer = setTimeout(() => settleAll(PATIENCE_MS), delayMs).unref();
  }

  function suspect({ space, doc }: BodyKey) {
    const name = `${space}/${doc}`;
    if (!suspects.has(name)) suspects.set(name, { space, doc, since: performance.now() });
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

  const isListed = ({ space, doc }: BodyKey) =>
    db.value('SELECT 1 FROM index_notes WHERE id = ? AND space = ?', doc, space) !== undefined;

  const wasRestored = (key: BodyKey) =>
    spaces.get(key.space).tables.notes.getLateChange(key.doc, 'deletedAt') === null && log.has(key);

  /** Returns whether it is settled. */
  function settleErased(key: BodyKey, erased: ErasedRow, isPatient: boolean) {
    const { space, doc } = key;
    const { createdAt, movedTo } = erased;
    // Only edits from one's own space follow a note. A guest's must not reach one taken from them.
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
      if (isPatient || (home && !isUpToDate(home))) return false;
      revive(key, copyIdOf(space, doc), { createdAt });
    }
    // The note may have come back, and its row not have arrived yet.
    if (isPatient) return false;
    lostNotes.keepIfLost(key, erased);
    log.remove(key);
    return true;
  }

  function settle(key: BodyKey, isPatient: boolean) {
    const { space, doc } = key;
    const ids = spaces.ids();
    // Its row may be among those that are still being applied.
    if (ids.some((id) => log.isArriving({ space: id, doc: 'workspace' }))) return false;
    if (!ids.includes(space)) return true;
    const { notes, erased } = spaces.get(space).tables;

    if (notes.isStored(doc)) {
      const [winner, ...losers] = ids.filter((id) => spaces.get(id).tables.notes.has(doc));
      if (!winner || losers.length === 0) return true;
      if (isPatient || ![winner, ...losers].every(isUpToDate)) return false;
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
    if (tombstone) return settleErased(key, tombstone, isPatient);
    if (erased.isStored(doc) || !log.has(key)) return true;
    if (isPatient) return false;
    if (bodySummary(log, key).title !== '') revive(key, doc, {});
    return true;
  }

  /** Nothing more arrives in a share that has ended, so there is nothing to wait for. */
  const isDecidable = (space: SpaceId) =>
    isUpToDate(space) || spaces.shares().get(space)?.state === 'ended';

  function settleAll(patienceMs: number) {
    clearTimeout(timer);
    dueAt = Infinity;
    const decidable = new Set(
      [...new Set([...suspects.values()].map(({ space }) => space))].filter(isDecidable),
    );
    for (const [name, { since, ...key }] of [...suspects]) {
      try {
        if (settle(key, !decidable.has(key.space) || performance.now() - since < patienceMs)) {
          suspects.delete(name);
        }
      } catch (error) {
        suspects.delete(name);
        console.error(`Could not settle note ${key.doc}:`, error);
      }
    }
    if (suspects.size > 0) schedule(PATIENCE_MS / 3);
  }

  log.onChange(({ space, doc, kind }) => {
    if (
      kind === 'received' &&
      doc !== 'workspace' &&
      !spaces.get(space).tables.notes.isStored(doc)
    ) {
      suspect({ space, doc });
    }
  });
  spaces.onRowsChanged(({ space, table, ids }) => {
    if (suspects.size > 0 && table === 'notes') schedule(DELAY_MS);
    if (table !== 'erased') return;
    for (const doc of ids as Set<NoteId>) if (log.has({ space, doc })) suspect({ space, doc });
  });

  return {
    suspect,
    hasAny: (space: SpaceId) => [...suspects.values()].some((each) => each.space === space),
    /** A body has closed, which one of them may have been waiting for. */
    poke: () => suspects.size > 0 && schedule(0),
    /** Finds those that were left when the app last ran. */
    async scan() {
      for (let from: BodyKey | undefined = { space: '', doc: '' } as BodyKey; from && !isClosed;) {
        const keys: BodyKey[] = db.all(
          `SELECT DISTINCT space, doc FROM updates WHERE (space, doc) > (?, ?) AND doc <> 'workspace'
           ORDER BY space, doc LIMIT ?`,
          ...[from.space, from.doc, SCANNED_AT_ONCE],
        );
        for (const key of keys) if (!isListed(key)) suspect(key);
        from = keys[SCANNED_AT_ONCE - 1];
        if (from) await rest();
      }
    },
    /** Decides now, where it would wait for more to arrive. */
    settleNow: () => settleAll(0),
    close() {
      isClosed = true;
      clearTimeout(timer);
    },
  };
}

export type Strays = ReturnType<typeof createStrays>;
