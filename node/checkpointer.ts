// A checkpoint copies the WAL into the database's main file, and waits for the disk twice. SQLite
// would make it in whichever commit fills the WAL, and hold up typing. Here another thread makes it.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Sqlite } from './sqlite.js';

/** In pages of the WAL. SQLite's own checkpoint remains, for when the thread fails or falls behind. */
const CHECKPOINT_FROM = { thread: 1500, own: 10_000 };
const IDLE_MS = 5000;
const CLOSE_WAIT_MS = 2000;

/** `isBusy` is memory that both threads share. Its one number is 1 during a checkpoint, or else 0. */
export type CheckpointTask = { path: string; isBusy: Int32Array };

export type Checkpointer = {
  /** Moves checkpoints to the thread. Only for a built program, which has the thread's file. */
  start: () => void;
  /**
   * Settles when the checkpoint that is under way ends, if there is one. Bulk work should wait for
   * it, as the WAL starts afresh only if a checkpoint leaves nothing uncopied.
   */
  readonly running: Promise<void> | undefined;
  /** Blocks for a moment if a checkpoint is under way. */
  close: () => void;
};

export function createCheckpointer(db: Sqlite, path: string): Checkpointer {
  const isBusy = new Int32Array(new SharedArrayBuffer(4));
  let worker: Worker | undefined;
  let running: Promise<void> | undefined;
  let finish = () => {};
  let idleTimer: NodeJS.Timeout | undefined;
  let stopWatching = () => {};

  function giveUp(error: unknown) {
    console.error('Could not checkpoint in the background:', error);
    stopWatching();
    Atomics.store(isBusy, 0, 0);
    finish();
  }

  function startWorker() {
    const workerData: CheckpointTask = { path, isBusy };
    const started = new Worker(join(__dirname, 'checkpoint-worker.cjs'), { workerData });
    started.on('message', () => finish());
    return started.on('error', giveUp);
  }

  function endWorker() {
    clearTimeout(idleTimer);
    worker?.postMessage('end');
    worker = undefined;
  }

  function checkpointIfDue() {
    if (running) return;
    // NOOP makes no checkpoint. It only reports, as `log`, how many pages the WAL has.
    const [wal] = db.all<{ log: number }>('PRAGMA wal_checkpoint(NOOP)');
    if (!wal || wal.log < CHECKPOINT_FROM.thread) return;
    clearTimeout(idleTimer);
    Atomics.store(isBusy, 0, 1);
    worker ??= startWorker();
    worker.postMessage('checkpoint');
    const finished = new Promise<void>((resolve) => {
      finish = resolve;
    });
    running = finished.then(() => {
      running = undefined;
      idleTimer = setTimeout(endWorker, IDLE_MS).unref();
    });
  }

  return {
    start() {
      db.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_FROM.own}`);
      stopWatching = db.onCommit(() => {
        try {
          checkpointIfDue();
        } catch (error) {
          giveUp(error);
        }
      });
    },
    get running() {
      return running;
    },
    close() {
      stopWatching();
      endWorker();
      Atomics.wait(isBusy, 0, 1, CLOSE_WAIT_MS);
    },
  };
}
