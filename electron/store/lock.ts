import { join } from 'node:path';
import { DataFolderError } from './data-folder.js';
import { failureKind, openSqlite } from './sqlite.js';

/**
 * Claims the data folder until the returned function is called. The lock is SQLite's own, on an
 * empty file, so it works on every platform and ends with the process, however that ends.
 */
export function lockDataFolder(dataDir: string) {
  const lock = openSqlite(join(dataDir, 'russet.lock'));
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (failureKind(error) !== 'busy') throw error;
    throw new DataFolderError(`Another Russet is using the notes in ${dataDir}.`);
  }
  return lock.close;
}
