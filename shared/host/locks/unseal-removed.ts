// Takes back what was sealed to a lock that has been removed. Its key is in its row now, so every
// device does this for itself, also for an edit that was sealed before its author knew.
import * as Y from 'yjs';
import type { LockRow, NoteId } from '../../notes/workspace.js';
import { appendAttachments } from '../../richtext/attachment-nodes.js';
import { createId } from '../../workspace/index.js';
import { isWaitingForUpdates, missingFrom } from '../../workspace/yjs/updates.js';
import { hashesIn } from '../attachments/attachments.js';
import { isGone, saveNow, type LockContext } from './context.js';
import { noteRowOf } from './lock-table.js';
import {
  bodyOfLines,
  findLostCells,
  linesInsertedBy,
  mergeOpened,
  reportCrossing,
} from './merging.js';
import { openEntries, personalKey } from './sealed-doc.js';
import { unsealVersions } from './sealed-versions.js';
import { createOpener } from './sealing.js';

/** All that can be had of edits whose note is no longer there. */
function salvageEdits(id: NoteId, updates: Uint8Array[]) {
  const hashes = [...new Set(updates.flatMap(hashesIn))];
  const lines = linesInsertedBy(updates, { withCells: true });
  const body = bodyOfLines(
    id,
    lines.filter((line) => !hashes.includes(line)),
  );
  appendAttachments(
    body,
    hashes.map((hash) => ({ hash, name: 'Attachment' })),
  );
  return body.ydoc;
}

/** The note was deleted for good meanwhile. The edits go in a new one, in Recently Deleted. */
function keepInTrash(context: LockContext, lock: LockRow, updates: Uint8Array[]) {
  const { storage, attachments, locks } = context;
  const id = createId<NoteId>();
  const { ydoc } = mergeOpened(id, updates);
  const state = Y.encodeStateAsUpdate(isWaitingForUpdates(ydoc) ? salvageEdits(id, updates) : ydoc);
  locks.plainNotes.set({ ...noteRowOf(lock), id, deletedAt: storage.now() });
  attachments.keepFor(personalKey(id), state);
  storage.log.create(personalKey(id), state);
}

function mergeIntoNote(context: LockContext, { noteId }: LockRow, updates: Uint8Array[]) {
  const { storage, library, attachments, personal } = context;
  // The note may have been shared since. An edit follows it there, as any edit does.
  const space = personal.tables.notes.has(noteId) ? personal : library.spaceOfNote(noteId);
  const key = { space: space.id, doc: noteId };
  const merged = mergeOpened(noteId, updates);
  const plain = storage.log.stateOf(key);
  const missing = missingFrom(storage.log.view(key), merged.ydoc);
  if (missing) {
    // With their uses known beforehand, its attachments are not taken for ones that the user pasted.
    attachments.keepFor(key, missing);
    storage.log.append(key, missing);
  }
  // An edit may also have lost to one that was made after the lock was removed.
  const lost = findLostCells(storage.log.view(key), [plain, ...updates]);
  const unplaced = [...new Set([...merged.unplaced, ...lost])];
  reportCrossing(library, noteId, { ...merged, unplaced });
}

/** The entries' key is no secret any more, so they leave the log and the relay. */
function forgetEntries({ storage: { log, writer, outbox } }: LockContext, lock: LockRow) {
  const key = personalKey(lock.id);
  log.compact(key);
  writer.enqueue({
    run() {
      outbox.clear(key);
      if (outbox.publicIdOf(key.space) !== undefined) outbox.addWhole(key);
    },
  });
}

/** The caller has made sure that the note is in some space, or gone. */
export function unsealRemovedLock(context: LockContext, lock: LockRow) {
  const { storage, personal, sealedDocs, windowKeys } = context;
  const { writer, versions } = storage;
  const pair = windowKeys.pairOf(lock);
  if (!pair) return;
  saveNow(storage);
  const hasNote = !isGone(context, lock.noteId);
  if (versions.hasAny(lock.id)) {
    const isDeleted = !hasNote && personal.tables.erased.get(lock.noteId)?.movedTo === null;
    if (isDeleted) writer.enqueue({ run: () => versions.removeAllFor(lock.id) });
    else unsealVersions(context, lock, pair);
  }
  sealedDocs.use(lock.id, (doc) => {
    const opened = openEntries(doc.entries(), createOpener('update', pair));
    if (opened.size === 0) return;
    if (hasNote) mergeIntoNote(context, lock, [...opened.values()]);
    else keepInTrash(context, lock, [...opened.values()]);
    doc.remove(new Set(opened.keys()));
    forgetEntries(context, lock);
  });
}
