// A locked note has no row in the `notes` table, so that a Russet which knows nothing of locks takes
// it for deleted, and drops its plain text. Its lock's row holds the same fields. This joins the two
// tables, so that the rest of the host can pin, move and trash any note in one way.
//
// A lock is in one of these states:
//
//   active    Its note is locked. A note has two if two devices locked it at once.
//   removed   Its private key is in its row, so that every device can take back what it sealed.
//   erased    Its note was deleted for good.
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { LockRow, NoteId, NoteRow, Space } from '../../notes/workspace.js';
import { createId, type Table } from '../../workspace/index.js';
import type { DocKey } from '../../workspace/storage/doc-key.js';

/** No other id starts like this, as `createId` uses neither `l` nor `o`. */
const LOCK_ID_PREFIX = 'lock0l';

export const createLockId = () =>
  (LOCK_ID_PREFIX + createId().slice(LOCK_ID_PREFIX.length)) as NoteId;

const isLockId = (id: string) => id.startsWith(LOCK_ID_PREFIX);

/** Whether a doc holds a locked note's sealed updates. */
export const isSealedDoc = ({ space, doc }: DocKey) => space === PERSONAL_SPACE && isLockId(doc);

export type LockTable = {
  /** The locked notes and the others together. */
  notes: Table<NoteRow>;
  /** The `notes` table as it is stored. */
  plainNotes: Table<NoteRow>;
  /** A note's locks in any state, the latest first. The order is the same on every device. */
  allOf: (id: NoteId) => LockRow[];
  activeOf: (id: NoteId) => LockRow[];
  isLocked: (id: NoteId) => boolean;
  /** Whether the note's locks have all been removed, and it is still marked as erased for one. */
  needsPlainRow: (id: NoteId) => boolean;
  /** Whether the note has a lock in any state. */
  hasAny: (id: NoteId) => boolean;
  /** The notes that have a lock in any state. */
  noteIds: () => NoteId[];
  add: (lock: LockRow) => void;
  /** Gives a lock's note a plain row again, and takes it out of `erased`. */
  restoreRow: (lock: LockRow) => void;
};

export function noteRowOf(lock: LockRow): NoteRow {
  const { noteId, folderId, isPinned, createdAt, updatedAt, deletedAt } = lock;
  return { id: noteId, _v: 1, folderId, isPinned, createdAt, updatedAt, deletedAt };
}

export function createLockTable({ tables, batch }: Omit<Space, 'id'>): LockTable {
  const { notes: plainNotes, locks, erased } = tables;
  const lockIdsByNote = new Map<NoteId, Set<NoteId>>();

  function remember({ id, noteId }: LockRow) {
    lockIdsByNote.set(noteId, (lockIdsByNote.get(noteId) ?? new Set<NoteId>()).add(id));
  }

  const locksAmong = (ids: Iterable<NoteId>) => [...ids].flatMap((id) => locks.get(id) ?? []);

  function allOf(id: NoteId) {
    const byId = locksAmong([...(lockIdsByNote.get(id) ?? [])].sort());
    return byId.sort((a, b) => b.lockedAt - a.lockedAt);
  }

  /** Erasing is undone if the sealed doc's row in `erased` is deleted, as for any note. */
  const isActive = ({ id, publishedKey, isErased }: LockRow) =>
    publishedKey === null && !(isErased && erased.isStored(id));
  const activeOf = (id: NoteId) => (lockIdsByNote.has(id) ? allOf(id).filter(isActive) : []);
  const isLocked = (id: NoteId) => activeOf(id).length > 0;

  function get(id: NoteId) {
    const [lock] = activeOf(id);
    if (lock) return noteRowOf(lock);
    return isLockId(id) ? undefined : plainNotes.get(id);
  }

  function* values() {
    for (const row of plainNotes.values()) {
      if (!isLockId(row.id) && !isLocked(row.id)) yield row;
    }
    for (const id of lockIdsByNote.keys()) {
      const [lock] = activeOf(id);
      if (lock) yield noteRowOf(lock);
    }
  }

  function update(id: NoteId, changes: Partial<Omit<NoteRow, 'id'>>) {
    const active = activeOf(id);
    if (active.length === 0) return plainNotes.update(id, changes);
    batch(() => active.forEach((lock) => locks.update(lock.id, changes)));
    return get(id);
  }

  locks.getAll().forEach(remember);
  locks.observe((ids) => locksAmong(ids).forEach(remember));

  const notes: Table<NoteRow> = {
    ...plainNotes,
    get,
    values,
    update,
    getAll: () => [...values()],
    filter: (predicate) => [...values()].filter(predicate),
    find: (predicate) => [...values()].find(predicate),
    count: () => [...values()].length,
    has: (id) => get(id) !== undefined,
    isStored: (id) => isLocked(id) || (!isLockId(id) && plainNotes.isStored(id)),
    set({ id, ...fields }) {
      if (isLocked(id)) update(id, fields);
      else if (!isLockId(id)) plainNotes.set({ id, ...fields });
    },
    delete(id) {
      batch(() => {
        for (const lock of activeOf(id)) {
          // An update would leave the old title in the row's base.
          locks.delete(lock.id);
          locks.set({ ...lock, title: '', isErased: true });
        }
        plainNotes.delete(id);
      });
    },
    observe(listener) {
      const onLocksChanged: typeof listener = (ids, source) => {
        const changed = locksAmong([...ids].filter(isLockId));
        if (changed.length > 0) listener(new Set(changed.map(({ noteId }) => noteId)), source);
      };
      const subscriptions = [
        plainNotes.observe(listener),
        locks.observe(onLocksChanged),
        erased.observe(onLocksChanged),
      ];
      return () => subscriptions.forEach((unsubscribe) => unsubscribe());
    },
  };

  return {
    notes,
    plainNotes,
    allOf,
    activeOf,
    isLocked,
    needsPlainRow(id) {
      const hasRemoved = allOf(id).some(({ publishedKey }) => publishedKey !== null);
      return hasRemoved && !isLocked(id) && erased.get(id)?.isForLock === true;
    },
    hasAny: (id) => lockIdsByNote.has(id),
    noteIds: () => [...lockIdsByNote.keys()],
    restoreRow(lock) {
      const row = noteRowOf(lock);
      batch(() => {
        // An older Russet whose edit crossed the locking may be adding the row too, in Recently
        // Deleted. Either base may win, so the real values are written as changes to such a base.
        if (!plainNotes.isStored(row.id)) {
          plainNotes.set({ ...row, folderId: null, isPinned: false, deletedAt: lock.updatedAt });
        }
        plainNotes.set(row);
        erased.delete(row.id);
      });
    },
    add(lock) {
      remember(lock);
      locks.set(lock);
    },
  };
}
