import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { runReading, type ReadingTask } from './reader.js';

// This thread's priority is lowered, so that an import does not slow down typing. Only Linux gives
// a thread a priority of its own.
if (process.platform === 'linux') {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}
void runReading(workerData as ReadingTask);
