// Deleting a note's plain text leaves traces of it: terms in the search index's older segments, stale
// copies in the database's pages, and earlier pages in its write-ahead log. This clears them. The notes
// that are due are stored, so that a run which was cut short is made again.
import type { LockRow, NoteId } from '../../notes/workspace.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import { workspaceOf } from '../../workspace/storage/doc-key.js';
import type { Indexer } from '../note-index/indexer.js';
import { mergeAllSegments } from '../note-index/merging.js';
import { saveNow, type LockContext } from './context.js';
import { isScrubDue, type LockState } from './lock-state.js';
import type { SealedFiles } from './sealed-files.js';

/** What is no longer to be found in plain. */
export type Cleared = {
  noteIds: NoteId[];
  /** The notes' own docs, and the sealed docs of their earlier locks, whose keys are open. */
  docs: NoteId[];
  /** Those of the notes' attachments that no other note uses. */
  hashes: string[];
};

/** Clears the copies that a runtime keeps outside the database, such as backups. */
export type ClearCopies = (cleared: Cleared) => Promise<void>;

export type Scrubber = {
  /** Call when some of a note's plain text has been deleted. */
  add: (id: NoteId) => void;
  /** Even with no plain body here, a backup or the Markdown folder may have one from before. */
  addIfNew: (lock: LockRow) => void;
  /** Call when the password has changed. */
  addOldKeys: () => void;
  isDue: () => boolean;
  /** Whether anything has been added since the last run began. */
  hasNewWork: () => boolean;
  /** Rejects if something could not be cleared. The notes then stay due. */
  run: () => Promise<void>;
};

export function createScrubber(
  { storage, locks }: LockContext,
  {
    indexer,
    files,
    state,
    clearCopies,
  }: { indexer: Indexer; files: SealedFiles; state: LockState; clearCopies: ClearCopies },
): Scrubber {
  const { db, log, scheduler, durability, fileUses } = storage;
  /** Notes that were sealed again while a run was under way. */
  const sealedMeanwhile = new Set<NoteId>();
  let hasNewWork = false;

  function describe(due: NoteId[]): Cleared {
    // A note that has been deleted since is still cleared, but not one whose lock has been removed.
    const noteIds = due.filter((id) => locks.isLocked(id) || !storage.spaces.holdsNote(id));
    const lockRows = noteIds.flatMap(locks.allOf);
    const removedIds = lockRows
      .filter(({ publishedKey }) => publishedKey !== null)
      .map(({ id }) => id);
    const lockIds = new Set(lockRows.map(({ id }) => id));
    const sealed = files.rows().filter(({ lockId }) => lockIds.has(lockId));
    const hashes = sealed.map(({ hash }) => hash).filter((hash) => !fileUses.isUsed(hash));
    return { noteIds, docs: [...noteIds, ...removedIds], hashes };
  }

  function emptyWal() {
    const [checkpoint] = db.all<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)');
    if (checkpoint?.busy) throw new Error('Another program is reading the notes database.');
  }

  async function clearDatabase() {
    await indexer.catchUp();
    await scheduler.runInSlices(mergeAllSegments(db));
    await durability.runningCheckpoint();
    saveNow(storage);
    // This comes first too, as each VACUUM would add the whole database to a WAL that cannot be emptied.
    emptyWal();
    // Moving rows between pages leaves copies that `secure_delete` does not overwrite.
    db.exec('VACUUM');
    emptyWal();
  }

  function add(id: NoteId) {
    hasNewWork = true;
    sealedMeanwhile.add(id);
    const due = state.get('notesToScrub');
    if (!due.includes(id)) state.set('notesToScrub', [...due, id]);
  }

  return {
    add,
    addIfNew({ id, noteId }) {
      const known = state.get('knownLockIds');
      if (known.includes(id)) return;
      state.set('knownLockIds', [...known, id]);
      add(noteId);
    },
    addOldKeys() {
      hasNewWork = true;
      state.set('hasOldKeys', true);
    },
    isDue: () => isScrubDue(state),
    hasNewWork: () => hasNewWork,
    async run() {
      const due = state.get('notesToScrub');
      const hadOldKeys = state.get('hasOldKeys');
      sealedMeanwhile.clear();
      hasNewWork = false;
      saveNow(storage);
      if (hadOldKeys) log.compact(workspaceOf(PERSONAL_SPACE));
      try {
        if (due.length > 0) await clearCopies(describe(due));
      } finally {
        await clearDatabase();
      }
      const isDone = (id: NoteId) => due.includes(id) && !sealedMeanwhile.has(id);
      const left = state.get('notesToScrub').filter((id) => !isDone(id));
      state.set('notesToScrub', left);
      if (hadOldKeys && !hasNewWork) state.set('hasOldKeys', false);
    },
  };
}
