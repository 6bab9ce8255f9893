// Finds the process that owns a data folder, without loading the host.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryLock } from '../../node/lock.js';
import { DataFolderBusyError } from '../../node/data-folder.js';
import { connectLocalSocket } from './local-socket.js';

/** Another command may hold the data folder for a moment. */
const BUSY_WAIT_MS = 60_000;
const RETRY_MS = 25;
const RETRY_JITTER_MS = 50;

function isOwned(dataDir: string) {
  const path = join(dataDir, 'russet.lock');
  if (!existsSync(path)) return false;
  try {
    const unlock = tryLock(path);
    unlock?.();
    return !unlock;
  } catch {
    // The folder cannot be used. The host reports why when it opens.
    return false;
  }
}

/** Resolves to `undefined` if the folder is free, and rejects if its owner does not answer. */
export async function connectToOwner(dataDir: string) {
  if (!isOwned(dataDir)) return undefined;
  const connection = await connectLocalSocket(dataDir);
  if (connection) return connection;
  throw new DataFolderBusyError(`Another Russet is using the notes in ${dataDir}.`);
}

/** Repeats an attempt for a while, as long as it fails only because the data folder is busy. */
export async function whenFree<TResult>(attempt: () => Promise<TResult>) {
  const deadline = Date.now() + BUSY_WAIT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof DataFolderBusyError) || Date.now() > deadline) throw error;
    }
    await sleep(RETRY_MS + Math.random() * RETRY_JITTER_MS);
  }
}
