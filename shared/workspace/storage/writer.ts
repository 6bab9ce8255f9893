import { messageOf } from '../errors.js';
import type { Database, FailureKind } from '../ports/database.js';
import type { Durability } from '../ports/durability.js';
import type { Scheduler } from '../scheduler.js';
import { createSignal, type Unsubscribe } from '../signal.js';
import { createThrottle } from '../throttle.js';

const RETRY_MS = 1000;
const DISK_SYNC_INTERVAL_MS = 1000;

const PROBLEMS = {
  full: 'The disk is full.',
  readOnly: 'The data folder is read-only.',
  busy: 'Another program has locked the notes database.',
  corrupt: 'The notes database is damaged.',
  io: 'The disk reported an error.',
} satisfies Record<FailureKind, string>;

export type Write = {
  /** Runs inside a transaction, and again on each retry. */
  run: () => void;
  onCommit?: () => void;
};

/**
 * The one way that anything which must not be lost reaches the disk. Writes commit in order,
 * before the event loop turns. Those that fail are kept, and retried until they succeed.
 */
export type Writer = {
  enqueue: (write: Write) => void;
  /** Commits what is waiting, unless the disk is failing. Returns whether all is now committed. */
  flush: () => boolean;
  /** Tries to commit what is waiting, even while the disk is failing. */
  retry: () => void;
  /** Why the last commit failed, as a sentence for the user, or `null` if it did not. */
  readonly problem: string | null;
  onProblem: (listener: (problem: string | null) => void) => Unsubscribe;
  /** Tries once more. What cannot be committed then is not stored. */
  close: () => void;
};

export function createWriter(db: Database, durability: Durability, scheduler: Scheduler): Writer {
  const problems = createSignal<string | null>();
  const retryTimer = scheduler.createTimer(commit);
  // Syncing is too slow for each keystroke.
  const diskSync = createThrottle(syncToDisk, DISK_SYNC_INTERVAL_MS, scheduler);
  let queue: Write[] = [];
  let problem: string | null = null;
  let isClosed = false;

  function syncToDisk() {
    if (isClosed) return;
    durability.syncToDisk().catch((error: unknown) => {
      if (!isClosed) console.error('Could not sync to disk:', error);
    });
  }

  function setProblem(next: string | null) {
    if (next === problem) return;
    problem = next;
    problems.emit(next);
  }

  function commit() {
    retryTimer.stop();
    if (isClosed || queue.length === 0) return;
    const writes = queue;
    try {
      db.transaction(() => writes.forEach((write) => write.run()));
    } catch (error) {
      const kind = db.failureKind(error);
      retryTimer.start(RETRY_MS);
      setProblem(kind ? PROBLEMS[kind] : messageOf(error));
      return;
    }
    queue = [];
    for (const write of writes) write.onCommit?.();
    diskSync.call();
    setProblem(null);
  }

  function flush() {
    // While the disk is failing, only the timer tries, so that each keystroke does not pay for an
    // attempt.
    if (problem === null) commit();
    return queue.length === 0;
  }

  return {
    enqueue(write) {
      queue.push(write);
      if (queue.length === 1) queueMicrotask(flush);
    },
    flush,
    retry: commit,
    get problem() {
      return problem;
    },
    onProblem: problems.subscribe,
    close() {
      commit();
      isClosed = true;
      retryTimer.stop();
      diskSync.flush();
    },
  };
}
