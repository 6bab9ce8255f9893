// Brings what a device holds of a note in line with the note's locks, whatever has crossed and wherever
// an earlier run was cut short. Every device does so by the same rules:
//
//   removed lock   What was sealed to it becomes plain again.
//   active lock    What is plain is sealed to it, and then cleared from the disk.
//   no lock left   The note has a plain row, and is not marked as erased.
import * as Y from 'yjs';
import { UNTITLED_LOCKED_NOTE } from '../../notes/lock-text.js';
import type { LockRow, NoteId } from '../../notes/workspace.js';
import type { LockContext } from './context.js';
import { drain } from './drain.js';
import type { Scrubber } from './scrub.js';
import type { PlainSealer } from './seal-plain.js';
import { personalKey } from './sealed-doc.js';
import type { SealedFiles } from './sealed-files.js';

/** A plain row and its body may arrive this far apart. */
export const BODY_WAIT_MS = 15_000;

export type Settler = {
  /** Resolves to false if the note must be looked at again in `BODY_WAIT_MS`. */
  settle: (id: NoteId) => Promise<boolean>;
  /** The part of settling that gives back a note whose lock has just been removed. */
  reopen: (id: NoteId) => void;
};

export function createSettler(
  context: LockContext,
  { files, plain, scrubber }: { files: SealedFiles; plain: PlainSealer; scrubber: Scrubber },
): Settler {
  const { storage, personal, locks, windowKeys } = context;
  const { log, writer, scheduler } = storage;
  const { erased, locks: lockRows } = personal.tables;
  /** For locked notes that have a plain row and no plain body: since when. */
  const bodilessSince = new Map<NoteId, number>();

  const removedOf = (id: NoteId) => locks.allOf(id).filter(({ openKey }) => openKey !== null);

  /** Undoes what a Russet that knows nothing of locks may do to a sealed doc, which it takes for a note. */
  function mendLock({ id, isErased, openKey }: LockRow) {
    if (locks.plainNotes.isStored(id)) locks.plainNotes.delete(id);
    const hasTombstone = erased.isStored(id);
    if (hasTombstone && !isErased) {
      erased.delete(id);
      const key = personalKey(id);
      // In full, as other devices have let go of it.
      if (log.has(key)) log.append(key, Y.encodeStateAsUpdate(log.view(key)));
    } else if (!hasTombstone && isErased && openKey === null) {
      // An edit has crossed the erasing, so the note is back in Recently Deleted.
      const title = UNTITLED_LOCKED_NOTE;
      lockRows.update(id, { isErased: false, title, deletedAt: storage.now() });
    }
  }

  function reopen(id: NoteId) {
    const removed = removedOf(id);
    const [lock] = removed;
    if (lock && locks.isOwedRow(id)) {
      if (locks.plainNotes.isStored(id)) erased.delete(id);
      else locks.restoreRow(lock);
    }
    for (const each of removed) drain(context, each);
  }

  function settleRow(lock: LockRow) {
    const { noteId } = lock;
    const since = bodilessSince.get(noteId) ?? scheduler.now();
    bodilessSince.delete(noteId);
    if (!locks.plainNotes.isStored(noteId)) return true;
    if (scheduler.now() - since < BODY_WAIT_MS) {
      bodilessSince.set(noteId, since);
      return false;
    }
    plain.withdrawRow(lock);
    return true;
  }

  /** The latest lock that the password vouches for, if that has been given. */
  function lockToSealTo(id: NoteId) {
    const active = locks.activeOf(id);
    return active.find(windowKeys.pairOf) ?? active[0];
  }

  async function sealAll(id: NoteId) {
    const first = lockToSealTo(id);
    if (!first) return true;
    plain.sealBody(first);
    writer.flush();
    await files.seal(first);

    const lock = lockToSealTo(id);
    if (!lock) return true;
    plain.sealBody(lock);
    if (plain.hasPlain(id)) {
      // A window may still send a last keystroke. Closing the body has the note settled again.
      if (log.isOpen(personalKey(id))) return true;
      // An older Russet would delete its files with the row, so the row stays until they have come.
      if (locks.plainNotes.isStored(id) && plain.missingFiles(id).length > 0) return true;
      scrubber.add(id);
      plain.absorb(lock);
    }
    scrubber.addIfNew(lock);
    return settleRow(lock);
  }

  return {
    reopen,
    async settle(id) {
      locks.allOf(id).forEach(mendLock);
      reopen(id);
      for (const lock of removedOf(id)) await files.unseal(lock);
      return sealAll(id);
    },
  };
}
