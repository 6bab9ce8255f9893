// Decides when locked notes are settled and scrubbed: after each change that bears on one, a note at
// a time. What fails, or has to wait, is tried again later.
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId } from '../../notes/workspace.js';
import { messageOf } from '../../workspace/errors.js';
import { createQueue } from '../../workspace/queue.js';
import type { LockContext } from './context.js';
import type { LockState } from './lock-state.js';
import { isSealedDoc } from './lock-table.js';
import type { Scrubber } from './scrub.js';
import type { SealedFiles } from './sealed-files.js';
import { BODY_WAIT_MS, type Settler } from './settle.js';

/** Changes that come together are settled together. */
const DELAY_MS = 50;
const LONGEST_RETRY_MS = 60 * 60 * 1000;

const describeFailure = (error: unknown) =>
  `Russet has not finished locking or unlocking a note, and will try again. Until then, some of it may be on the disk unencrypted. ${messageOf(error)}`;

export type Upkeep = {
  /** Call when a key has been opened, as a pasted file may have been waiting for it. */
  recheckAll: () => void;
  /** Does all that is due now. Resolves to a warning if some of it has to be tried again. */
  run: () => Promise<string | undefined>;
  close: () => void;
};

export function createUpkeep(
  { storage, attachments, personal, locks }: LockContext,
  {
    settler,
    scrubber,
    files,
    state,
    onSealedDocChanged,
    onProblem,
  }: {
    settler: Settler;
    scrubber: Scrubber;
    files: SealedFiles;
    state: LockState;
    onSealedDocChanged: (noteId: NoteId) => void;
    /** Called for the first of a run of failures. */
    onProblem: (warning: string) => void;
  },
): Upkeep {
  const { log, spaces, fileUses, scheduler } = storage;
  const queue = createQueue();
  const timer = scheduler.createTimer(run);
  const retryTimer = scheduler.createTimer(retry, { isBackground: true });
  const due = new Set(locks.noteIds());
  const waiting = new Set<NoteId>();
  /** A scrub is costly, so after a failure only the retry timer or new work starts another. */
  let hasScrubFailed = false;
  let failedRuns = 0;
  let isClosed = false;

  function schedule() {
    if (!isClosed) timer.start(DELAY_MS);
  }

  function setUnsettled(isUnsettled: boolean) {
    if (state.get('hasUnsettledLocks') !== isUnsettled) state.set('hasUnsettledLocks', isUnsettled);
  }

  function markDue(id: NoteId | undefined) {
    if (!id || !locks.hasAny(id)) return;
    due.add(id);
    setUnsettled(true);
    schedule();
  }

  function retry() {
    hasScrubFailed = false;
    waiting.forEach(markDue);
    waiting.clear();
    schedule();
  }

  const noteOfLock = (lockId: string) => personal.tables.locks.get(lockId as NoteId)?.noteId;

  /** Takes a note's id, or a lock's. */
  function markDueByAnyId(id: string) {
    markDue(noteOfLock(id) ?? (id as NoteId));
  }

  function onFileChanged(hash: string) {
    if (locks.noteIds().length === 0) return;
    fileUses.notesUsing(hash, PERSONAL_SPACE).forEach(markDueByAnyId);
    if (state.get('pastedFiles').length > 0) schedule();
  }

  async function work() {
    let warning: string | undefined;

    /** Resolves to whether the task is done. */
    async function attempt(task: () => Promise<'done' | 'waiting' | void>) {
      try {
        return !isClosed && (await task()) !== 'waiting';
      } catch (error) {
        if (!isClosed) console.error('Could not settle a locked note:', error);
        warning = describeFailure(error);
        return false;
      }
    }

    async function settleDue() {
      for (const id of due) {
        due.delete(id);
        spaces.makeWhole(PERSONAL_SPACE);
        if (await attempt(() => settler.settle(id))) waiting.delete(id);
        else waiting.add(id);
        if (isClosed) return;
      }
      await attempt(files.unsealPasted);
    }

    if (isClosed) return undefined;
    await settleDue();
    while (scrubber.isDue() && (!hasScrubFailed || scrubber.hasNewWork())) {
      hasScrubFailed = !(await attempt(scrubber.run));
      if (hasScrubFailed) break;
      await settleDue();
    }
    if (isClosed) return undefined;
    if (due.size === 0) setUnsettled(waiting.size > 0);
    if (warning && failedRuns === 0) onProblem(warning);
    const retryMs = Math.min(BODY_WAIT_MS * 2 ** failedRuns, LONGEST_RETRY_MS);
    if (waiting.size > 0 || scrubber.isDue()) retryTimer.start(retryMs);
    if (warning) failedRuns += 1;
    else if (!hasScrubFailed) failedRuns = 0;
    return warning;
  }

  function run() {
    timer.stop();
    return queue.run(work);
  }

  log.onChange(({ space, doc, kind }) => {
    if (space !== PERSONAL_SPACE || doc === 'workspace' || kind === 'removed') return;
    if (!isSealedDoc({ space, doc })) return markDue(doc);
    const lock = personal.tables.locks.get(doc);
    if (!lock) return;
    if (lock.publishedKey !== null) markDue(lock.noteId);
    else onSealedDocChanged(lock.noteId);
  });
  for (const table of [personal.tables.locks, personal.tables.erased, locks.plainNotes]) {
    table.observe((ids) => ids.forEach(markDueByAnyId));
  }
  personal.tables.lockedFiles.observe((ids) => {
    for (const id of ids) markDue(noteOfLock(personal.tables.lockedFiles.get(id)?.lockId ?? ''));
  });
  personal.tables.passwordKeys.observe(() => {
    // The first password makes one pair, and each change adds one.
    if (personal.tables.passwordKeys.count() > 1) scrubber.addOldKeys();
    schedule();
  });
  spaces.onRowsChanged(({ space, table }) => {
    // A note may have been waiting for its share.
    if (space !== PERSONAL_SPACE && table === 'notes') waiting.forEach(markDue);
  });
  spaces.onBodyClosed(markDue);
  attachments.onUseChanged(onFileChanged);
  attachments.blobs.onArrival(onFileChanged);
  schedule();

  return {
    recheckAll: () => locks.noteIds().forEach(markDue),
    run,
    close() {
      isClosed = true;
      timer.stop();
      retryTimer.stop();
    },
  };
}
