import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { runReading, type ReadingTask } from './reader.js';

// Typing comes first. Only Linux gives a thread a priority of its own.
if (process.platform === 'linux') {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}
void runReading(workerData as ReadingTask);
