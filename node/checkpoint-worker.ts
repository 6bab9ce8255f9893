// The thread of checkpointer.ts.
import { parentPort, workerData } from 'node:worker_threads';
import { failureKind, openSqlite } from './sqlite.js';
import type { CheckpointTask } from './checkpointer.js';

const { path, isBusy } = workerData as CheckpointTask;
const db = openSqlite(path);

parentPort?.on('message', (message: 'checkpoint' | 'end') => {
  if (message === 'end') {
    db.close();
    parentPort?.close();
    return;
  }
  try {
    // The second checkpoint copies what was committed during the first. It is short, so little more
    // can be committed before it ends.
    db.exec('PRAGMA wal_checkpoint(PASSIVE); PRAGMA wal_checkpoint(PASSIVE)');
  } catch (error) {
    // The WAL is still whole, and the owner's next write meets the same failure and reports it.
    if (!failureKind(error)) throw error;
  }
  Atomics.store(isBusy, 0, 0);
  Atomics.notify(isBusy, 0);
  parentPort?.postMessage('done');
});
