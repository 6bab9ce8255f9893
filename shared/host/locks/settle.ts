// Brings what a device holds of a note in line with the note's locks, whatever has crossed and wherever
// an earlier run was cut short. Every device does so by the same rules:
//
//   removed lock   What was sealed to it becomes plain again.
//   active lock    What is plain is sealed to it, and then cleared from the disk.
//   no lock left   The note has a plain row, and is not marked as erased.
import * as Y from 'yjs';
import { UNTITLED_LOCKED_NOTE } from '../../notes/lock-text.js';
import type { LockRow, NoteId, NoteRow } from '../../notes/workspace.js';
import { isGone, type LockContext } from './context.js';
import type { LockState } from './lock-state.js';
import type { Scrubber } from './scrub.js';
import type { PlainSealer } from './seal-plain.js';
import { personalKey } from './sealed-doc.js';
import type { SealedFiles } from './sealed-files.js';
import { unsealRemovedLock } from './unseal-removed.js';

/** A plain row and its body may arrive this far apart. */
export const BODY_WAIT_MS = 15_000;

/** What another device may change in a note's plain row before it learns of the lock. */
const ROW_FIELDS = ['folderId', 'isPinned', 'updatedAt', 'deletedAt'] as const;

/** With `waiting`, the note must be looked at again in `BODY_WAIT_MS`. */
type Outcome = 'done' | 'waiting';

export type Settler = {
  settle: (id: NoteId) => Promise<Outcome>;
  /** The part of settling that gives back a note whose lock has just been removed. */
  unsealRemoved: (id: NoteId) => Outcome;
};

export function createSettler(
  context: LockContext,
  {
    files,
    plain,
    scrubber,
    state,
  }: { files: SealedFiles; plain: PlainSealer; scrubber: Scrubber; state: LockState },
): Settler {
  const { storage, personal, locks, windowKeys } = context;
  const { log, writer, scheduler, spaces } = storage;
  const { erased, locks: lockRows } = personal.tables;
  const { plainNotes } = locks;
  /** For locked notes that have a plain row and no plain body: since when. */
  const rowWithoutBodySince = new Map<NoteId, number>();

  const removedOf = (id: NoteId) => locks.allOf(id).filter((lock) => lock.publishedKey !== null);

  /** Any device could take the key out of the row again, and then read what is sealed to the lock. */
  function keepRemoved({ id, publishedKey }: LockRow) {
    const known = state.get('publishedKeys');
    if (publishedKey === null && known[id]) lockRows.update(id, { publishedKey: known[id] });
    if (publishedKey !== null && !known[id]) {
      state.set('publishedKeys', { ...known, [id]: publishedKey });
    }
  }

  /** Undoes what a Russet that knows nothing of locks may do to a sealed doc, which it takes for a note. */
  function undoOlderVersion({ id, isErased }: LockRow) {
    if (plainNotes.isStored(id)) plainNotes.delete(id);
    if (isErased || !erased.isStored(id)) return;
    erased.delete(id);
    const key = personalKey(id);
    // In full, as other devices have let go of it.
    if (log.has(key)) log.append(key, Y.encodeStateAsUpdate(log.view(key)));
  }

  /** An edit or a restore has crossed the note's erasing. After an edit, it is in Recently Deleted. */
  function relistIfRevived({ id, isErased, deletedAt }: LockRow) {
    if (!isErased) return;
    const title = UNTITLED_LOCKED_NOTE;
    lockRows.update(id, {
      isErased: false,
      title,
      deletedAt: deletedAt === null ? null : storage.now(),
    });
  }

  /** Keeps a move, pin, deletion or restore that crossed the locking. */
  function takeLateChanges(id: NoteId) {
    const changes = ROW_FIELDS.map((field) => [field, plainNotes.getLateChange(id, field)]);
    const late = changes.filter(([, value]) => value !== undefined);
    if (late.length === 0) return;
    personal.batch(() => {
      plainNotes.delete(id);
      personal.tables.notes.update(id, Object.fromEntries(late) as Partial<NoteRow>);
    });
  }

  function unsealRemoved(id: NoteId): Outcome {
    const removed = removedOf(id);
    const [latest] = removed;
    if (!latest) return 'done';
    if (locks.needsPlainRow(id)) {
      if (plainNotes.isStored(id)) erased.delete(id);
      else locks.restoreRow(latest);
    }
    // It has been shared since, and the share has yet to arrive.
    if (!spaces.holdsNote(id) && !isGone(context, id)) return 'waiting';
    for (const lock of removed) unsealRemovedLock(context, lock);
    return 'done';
  }

  function settleRow(lock: LockRow): Outcome {
    const { noteId } = lock;
    const since = rowWithoutBodySince.get(noteId) ?? scheduler.now();
    rowWithoutBodySince.delete(noteId);
    if (!plainNotes.isStored(noteId)) return 'done';
    if (scheduler.now() - since < BODY_WAIT_MS) {
      rowWithoutBodySince.set(noteId, since);
      return 'waiting';
    }
    plain.withdrawRow(lock);
    return 'done';
  }

  /** The latest lock that the password vouches for, if that has been given. */
  function lockToSealTo(id: NoteId) {
    const active = locks.activeOf(id);
    return active.find(windowKeys.pairOf) ?? active[0];
  }

  async function sealAll(id: NoteId): Promise<Outcome> {
    const first = lockToSealTo(id);
    if (!first) return 'done';
    takeLateChanges(id);
    plain.sealBody(first);
    writer.flush();
    await files.seal(first);

    const lock = lockToSealTo(id);
    if (!lock) return 'done';
    plain.sealBody(lock);
    if (plain.hasPlain(id)) {
      // A window may still send a last keystroke. Closing the body has the note settled again.
      if (log.isOpen(personalKey(id))) return 'done';
      // An older Russet would delete its files with the row, so the row stays until they have come.
      if (plainNotes.isStored(id) && plain.missingFiles(id).length > 0) return 'done';
      scrubber.add(id);
      plain.sealAndDelete(lock);
    }
    scrubber.addIfNew(lock);
    return settleRow(lock);
  }

  return {
    unsealRemoved,
    async settle(id) {
      locks.allOf(id).forEach(keepRemoved);
      locks.allOf(id).forEach(undoOlderVersion);
      locks.activeOf(id).forEach(relistIfRevived);
      if (unsealRemoved(id) === 'waiting') return 'waiting';
      for (const lock of removedOf(id)) await files.unseal(lock);
      return sealAll(id);
    },
  };
}
