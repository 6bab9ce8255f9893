// Moves whatever a device has of a locked note in plain into its lock: the body that it had when the
// note was locked, and any edit that crossed the locking. This needs no password.
import * as Y from 'yjs';
import type { LockRow, NoteId } from '../../notes/workspace.js';
import { toBase64 } from '../../workspace/bytes.js';
import { widenSeen } from '../../workspace/yjs/updates.js';
import { readBody } from '../body-text.js';
import type { LockContext } from './context.js';
import { personalKey } from './sealed-doc.js';
import type { SealedFiles } from './sealed-files.js';
import { sealVersions } from './sealed-versions.js';
import { createSealer } from './sealing.js';

export type PlainSealer = {
  /** Adds the plain body to the lock, if there is one. It stays in the log. */
  sealBody: (lock: LockRow) => void;
  /** The names of the attachments in a plain body that this device has in no form. */
  missingFiles: (id: NoteId) => string[];
  /** Whether the note has a plain body or plain versions here. */
  hasPlain: (id: NoteId) => boolean;
  /** Seals the body and the versions, and deletes their plain forms. */
  sealAndDelete: (lock: LockRow) => void;
  /** Deletes the note's plain row, so that a Russet which knows nothing of locks drops its body. */
  withdrawRow: (lock: LockRow) => void;
};

export function createPlainSealer(context: LockContext, files: SealedFiles): PlainSealer {
  const { storage, attachments, personal, locks, sealedDocs } = context;
  const { log, versions } = storage;
  /** For bodies that are sealed but cannot be deleted yet: how far they have been sealed. */
  const sealedSoFar = new Map<NoteId, { lockId: NoteId; updates: number; snapshot: string }>();

  function sealBody({ id: lockId, noteId, publicKey }: LockRow) {
    const key = personalKey(noteId);
    if (!log.has(key)) return;
    const body = log.view(key);
    // A snapshot leaves out updates that are waiting for earlier ones, so they are counted too.
    const updates = log.read(key).length;
    const snapshot = toBase64(Y.encodeSnapshot(Y.snapshot(body)));
    const before = sealedSoFar.get(noteId);
    if (before?.lockId === lockId && before.updates === updates && before.snapshot === snapshot) {
      return;
    }
    const sealed = createSealer('update', publicKey)(Y.encodeStateAsUpdate(body));
    sealedDocs.use(lockId, (doc) => doc.addState(sealed));
    sealedSoFar.set(noteId, { lockId, updates, snapshot });
  }

  function withdrawRow({ noteId: id, createdAt }: LockRow) {
    const { erased } = personal.tables;
    const before = erased.get(id);
    const seen = widenSeen(before?.seen, log.view(personalKey(id)));
    personal.batch(() => {
      if (locks.plainNotes.isStored(id)) locks.plainNotes.delete(id);
      if (before?.isForLock && before.seen === seen) return;
      erased.delete(id);
      erased.set({ id, _v: 1, seen, createdAt, movedTo: null, isForLock: true });
    });
  }

  return {
    sealBody,
    withdrawRow,
    hasPlain: (id) => log.has(personalKey(id)) || versions.hasAny(id),
    missingFiles(id) {
      const held = readBody(log, personalKey(id)).files;
      const isHere = (hash: string) =>
        files.isSealedFor(id, hash) || attachments.describe(hash) !== null;
      return held.filter(({ hash }) => !isHere(hash)).map(({ name }) => name);
    },
    sealAndDelete(lock) {
      const key = personalKey(lock.noteId);
      sealBody(lock);
      sealVersions(context, lock);
      if (!log.has(key)) return;
      withdrawRow(lock);
      log.remove(key);
      sealedSoFar.delete(lock.noteId);
    },
  };
}
