import { workerData } from 'node:worker_threads';
import { runReading, type ReadingTask } from './reading.js';

void runReading(workerData as ReadingTask);
