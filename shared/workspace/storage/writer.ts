import { open } from 'node:fs/promises';
import { createSignal } from '../index.js';
import { createThrottle } from '../throttle.js';
import { messageOf } from '../errors.js';
import { failureKind, type Sqlite } from '../../../node/sqlite.js';

const RETRY_MS = 1000;
const DISK_SYNC_INTERVAL_MS = 1000;

const PROBLEMS = {
  full: 'The disk is full.',
  readOnly: 'The data folder is read-only.',
  busy: 'Another program has locked the notes database.',
  corrupt: 'The notes database is damaged.',
  io: 'The disk reported an error.',
};

export type Write = {
  /** Runs inside a transaction, and again on each retry. */
  run: () => void;
  onCommit?: () => void;
};

/**
 * The one way that anything which must not be lost reaches the disk. Writes commit in order,
 * before the event loop turns. Those that fail are kept, and retried until they succeed.
 */
export function createWriter(db: Sqlite, walPath: string) {
  const problems = createSignal<string | null>();
  let queue: Write[] = [];
  let problem: string | null = null;
  let retryTimer: NodeJS.Timeout | undefined;
  let isClosed = false;

  // A commit survives a crash of the app at once. To survive a power cut it needs an fsync,
  // which is too slow for each key, and so runs off this thread.
  const syncToDisk = createThrottle(() => {
    if (isClosed) return;
    open(walPath, 'r+')
      .then((file) => file.datasync().finally(() => file.close()))
      .catch((error: unknown) => isClosed || console.error('Could not sync to disk:', error));
  }, DISK_SYNC_INTERVAL_MS);

  function setProblem(next: string | null) {
    if (next === problem) return;
    problem = next;
    problems.emit(next);
  }

  function retry() {
    clearTimeout(retryTimer);
    if (isClosed || queue.length === 0) return;
    const writes = queue;
    try {
      db.transaction(() => writes.forEach((write) => write.run()));
    } catch (error) {
      const kind = failureKind(error);
      retryTimer = setTimeout(retry, RETRY_MS);
      setProblem(kind ? PROBLEMS[kind] : messageOf(error));
      return;
    }
    queue = [];
    for (const write of writes) write.onCommit?.();
    syncToDisk.call();
    setProblem(null);
  }

  function flush() {
    // While the disk is failing, only the timer tries, so that each key does not pay for an attempt.
    if (problem === null) retry();
    return queue.length === 0;
  }

  return {
    enqueue(write: Write) {
      if (queue.push(write) === 1) queueMicrotask(flush);
    },
    /** Commits what is waiting. Returns whether everything is now on disk. */
    flush,
    retry,
    get problem() {
      return problem;
    },
    onProblem: problems.subscribe,
    close() {
      retry();
      isClosed = true;
      clearTimeout(retryTimer);
      syncToDisk.flush();
    },
  };
}

export type Writer = ReturnType<typeof createWriter>;
