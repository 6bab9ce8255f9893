// Loaded before the first window, so it imports nothing heavy.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { makeDirectory } from '../node/writing.js';
import { messageOf } from '../shared/workspace/errors.js';

/** The database's `user_version`. */
export const FORMAT_VERSION = 1;

/** The data folder cannot be used. The message is written for the user. */
export class DataFolderError extends Error {}

/** Another process owns the data folder, for now. */
export class DataFolderBusyError extends DataFolderError {}

/** The database needs repair. */
export class DataFolderDamagedError extends DataFolderError {}

/** While this file exists, the database is to be repaired before it is opened. */
export const repairRequestPath = (dataDir: string) => join(dataDir, 'repair.json');

export const databasePath = (dataDir: string) => join(dataDir, 'russet.db');

/** It exists once sync has been set up, or something joined. */
export const secretsPath = (dataDir: string) => join(dataDir, 'secrets.json');

function usualDataDir(env: NodeJS.ProcessEnv) {
  switch (process.platform) {
    case 'darwin':
      return join(homedir(), 'Library', 'Application Support', 'Russet');
    case 'win32':
      return join(env.APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Russet');
    default:
      return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'russet');
  }
}

/** From `--data-dir`, else `RUSSET_DATA_DIR`, else the platform's usual place. */
export function findDataDir(argv: readonly string[], env: NodeJS.ProcessEnv) {
  // What follows `--` is a link, which on Windows can break out of its quotes into more arguments.
  const args = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const at = args.findLastIndex((arg) => arg === '--data-dir' || arg.startsWith('--data-dir='));
  if (at < 0) return resolve(env.RUSSET_DATA_DIR || usualDataDir(env));
  const chosen = args[at] === '--data-dir' ? args[at + 1] : args[at]?.slice('--data-dir='.length);
  if (!chosen || chosen.startsWith('--')) throw new DataFolderError('--data-dir needs a folder.');
  return resolve(chosen);
}

export function refuseNewerFormat(dataDir: string, version: number) {
  if (version <= FORMAT_VERSION) return;
  throw new DataFolderError(
    `The notes in ${dataDir} were saved by a newer version of Russet (format ${version}; this ` +
      `version reads format ${FORMAT_VERSION}). Update Russet to open them. Nothing was changed.`,
  );
}

/** Reads the version from the file's header, as even a read-only SQLite connection adds files. */
function storedFormatVersion(dataDir: string) {
  let file: number;
  try {
    file = openSync(databasePath(dataDir), 'r');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 0;
    throw error;
  }
  try {
    const header = Buffer.alloc(64);
    readSync(file, header, 0, header.length, 0);
    return header.toString('latin1', 0, 15) === 'SQLite format 3' ? header.readInt32BE(60) : 0;
  } finally {
    closeSync(file);
  }
}

/** Refuses a database that awaits repair, or that has gone from a folder with backups of it. */
export function refuseKnownDamage(dataDir: string) {
  const path = databasePath(dataDir);
  if (existsSync(repairRequestPath(dataDir))) {
    throw new DataFolderDamagedError(`${path} is waiting to be repaired.`);
  }
  const isEmpty = !statSync(path, { throwIfNoEntry: false })?.size;
  // Opening an empty database would also throw away the log beside it.
  if (
    isEmpty &&
    (existsSync(join(dataDir, 'backups')) ||
      statSync(`${path}-wal`, { throwIfNoEntry: false })?.size)
  ) {
    throw new DataFolderDamagedError(`${path} is missing or empty.`);
  }
}

/** Makes the folder if need be. Refuses, before writing anything, one that cannot be used. */
export function prepareDataFolder(dataDir: string) {
  try {
    refuseNewerFormat(dataDir, storedFormatVersion(dataDir));
    makeDirectory(dataDir, 0o700);
    accessSync(dataDir, constants.W_OK);
  } catch (error) {
    if (error instanceof DataFolderError) throw error;
    throw new DataFolderError(`Russet cannot keep notes in ${dataDir}: ${messageOf(error)}`);
  }
}
