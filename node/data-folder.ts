// Loaded before the app's first window, so it imports nothing heavy.
import { accessSync, closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../shared/workspace/errors.js';
import { FORMAT_VERSION } from '../shared/workspace/storage/format.js';
import { makeDirectory } from './writing.js';

/** A SQLite file starts with this text, and has its `user_version` at this offset. */
const SQLITE_MAGIC = 'SQLite format 3';
const USER_VERSION_OFFSET = 60;

/** The data folder cannot be used. The message is written for the user. */
export class DataFolderError extends Error {}

/** Another process owns the data folder, for now. */
export class DataFolderBusyError extends DataFolderError {}

/** The database needs repair. */
export class DataFolderDamagedError extends DataFolderError {}

export function refuseNewerFormat(databaseFile: string, version: number) {
  if (version <= FORMAT_VERSION) return;
  throw new DataFolderError(
    `The notes in ${dirname(databaseFile)} were saved by a newer version of Russet (format ${version}; ` +
      `this version reads format ${FORMAT_VERSION}). Update Russet to open them. Nothing was changed.`,
  );
}

/** Reads the version from the file's header, as even a read-only SQLite connection adds files. */
function storedFormatVersion(databaseFile: string) {
  let file: number;
  try {
    file = openSync(databaseFile, 'r');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 0;
    throw error;
  }
  try {
    const header = Buffer.alloc(64);
    readSync(file, header, 0, header.length, 0);
    const isSqlite = header.toString('latin1', 0, SQLITE_MAGIC.length) === SQLITE_MAGIC;
    return isSqlite ? header.readInt32BE(USER_VERSION_OFFSET) : 0;
  } finally {
    closeSync(file);
  }
}

/** Makes a database's folder if need be. Refuses, before writing anything, one that cannot be used. */
export function prepareFolderFor(databaseFile: string) {
  const dataDir = dirname(databaseFile);
  try {
    refuseNewerFormat(databaseFile, storedFormatVersion(databaseFile));
    makeDirectory(dataDir, 0o700);
    accessSync(dataDir, constants.W_OK);
  } catch (error) {
    if (error instanceof DataFolderError) throw error;
    throw new DataFolderError(`Russet cannot keep notes in ${dataDir}: ${messageOf(error)}`);
  }
}

/**
 * Refuses a database that is missing or empty, if it is known to have held something. A WAL with
 * bytes in it shows that too, and opening an empty database would throw that WAL away.
 */
export function refuseLostDatabase(databaseFile: string, { wasInUse = false } = {}) {
  const hasBytes = (path: string) => Boolean(statSync(path, { throwIfNoEntry: false })?.size);
  if (!hasBytes(databaseFile) && (wasInUse || hasBytes(`${databaseFile}-wal`))) {
    throw new DataFolderDamagedError(`${databaseFile} is missing or empty.`);
  }
}
