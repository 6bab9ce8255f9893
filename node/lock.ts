import { failureKind, openSqlite } from './sqlite.js';

/**
 * Takes the lock at `path` and returns how to release it, or `undefined` if it is held. The lock
 * is SQLite's own, so it works on every platform and ends with the process, however that ends.
 */
export function tryLock(path: string) {
  const lock = openSqlite(path);
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock.close;
  } catch (error) {
    lock.close();
    if (failureKind(error) === 'busy') return undefined;
    throw error;
  }
}
