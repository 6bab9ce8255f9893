// Takes back what was sealed to a lock that has been removed. Its key is in its row now, so every
// device does this for itself, also for an edit that was sealed before its author knew.
import * as Y from 'yjs';
import type { LockRow, NoteId } from '../../notes/workspace.js';
import { createId } from '../../workspace/index.js';
import { isWaitingForUpdates, missingFrom } from '../../workspace/yjs/updates.js';
import type { LockContext } from './context.js';
import { noteRowOf } from './lock-table.js';
import { mergeOpened, openEntries, personalKey } from './sealed-doc.js';
import { unsealVersions } from './sealed-versions.js';
import { createOpener } from './sealing.js';
import { bodyOfWordsIn, reportCrossing } from './unplaced.js';

/** The note was deleted for good meanwhile. The words go in a new one, in Recently Deleted. */
function keepInTrash(
  { storage, attachments, locks }: LockContext,
  lock: LockRow,
  updates: Uint8Array[],
) {
  const id = createId<NoteId>();
  const merged = mergeOpened(id, updates).ydoc;
  const body = isWaitingForUpdates(merged) ? bodyOfWordsIn(id, updates).ydoc : merged;
  locks.plainNotes.set({ ...noteRowOf(lock), id, deletedAt: storage.now() });
  const state = Y.encodeStateAsUpdate(body);
  attachments.keepFor(personalKey(id), state);
  storage.log.create(personalKey(id), state);
}

function giveBack(context: LockContext, lock: LockRow, updates: Uint8Array[]) {
  const { storage, library, attachments, personal } = context;
  const { log, spaces } = storage;
  const { noteId } = lock;
  if (!spaces.holdsNote(noteId)) return keepInTrash(context, lock, updates);
  // The note may have been shared since. An edit follows it there, as any edit does.
  const space = personal.tables.notes.has(noteId) ? personal : library.spaceOfNote(noteId);
  const key = { space: space.id, doc: noteId };
  const { ydoc, ...result } = mergeOpened(noteId, updates);
  const missing = missingFrom(log.view(key), ydoc);
  if (missing) {
    // With their uses known beforehand, its attachments are not taken for ones that the user pasted.
    attachments.keepFor(key, missing);
    log.append(key, missing);
  }
  reportCrossing(library, noteId, updates, result);
}

export function drain(context: LockContext, lock: LockRow) {
  const { storage, sealedDocs, windowKeys } = context;
  const { log, outbox, writer, versions, spaces } = storage;
  const pair = windowKeys.pairOf(lock);
  if (!pair) return;
  if (versions.hasAny(lock.id)) {
    if (spaces.holdsNote(lock.noteId)) unsealVersions(context, lock, pair);
    else writer.enqueue({ run: () => versions.removeAllFor(lock.id) });
  }
  const key = personalKey(lock.id);
  const hasDrained = sealedDocs.use(lock.id, (doc) => {
    const entries = doc.entries();
    if (entries.length === 0) return false;
    giveBack(context, lock, openEntries(entries, createOpener('update', pair)));
    doc.remove(new Set(entries));
    return true;
  });
  if (!hasDrained) return;
  // The entries' key is no secret any more, so they leave the log and the relay.
  log.compact(key);
  writer.enqueue({
    run() {
      outbox.clear(key);
      if (outbox.publicIdOf(key.space) !== undefined) outbox.addWhole(key);
    },
  });
}
