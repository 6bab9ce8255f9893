import { join } from 'node:path';
import { tryLock } from '../node/lock.js';
import { DataFolderBusyError } from './data-folder.js';

/** Takes ownership of a data folder. Returns what gives it up. */
export function lockDataFolder(dataDir: string) {
  const unlock = tryLock(join(dataDir, 'russet.lock'));
  if (!unlock) throw new DataFolderBusyError(`Another Russet is using the notes in ${dataDir}.`);
  return unlock;
}
