// Loaded before the first window, so it imports nothing heavy.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import {
  DataFolderDamagedError,
  DataFolderError,
  prepareFolderFor,
  refuseLostDatabase,
} from '../node/data-folder.js';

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
  const flag = args[at];
  if (flag === undefined) return resolve(env.RUSSET_DATA_DIR || usualDataDir(env));
  const chosen = flag === '--data-dir' ? args[at + 1] : flag.slice('--data-dir='.length);
  if (!chosen || chosen.startsWith('--')) throw new DataFolderError('--data-dir needs a folder.');
  return resolve(chosen);
}

/** Refuses a database that awaits repair, or that has gone from a folder with backups of it. */
export function refuseKnownDamage(dataDir: string) {
  const path = databasePath(dataDir);
  if (existsSync(repairRequestPath(dataDir))) {
    throw new DataFolderDamagedError(`${path} is waiting to be repaired.`);
  }
  refuseLostDatabase(path, { wasInUse: existsSync(join(dataDir, 'backups')) });
}

/** Makes the folder if need be. Refuses, before writing anything, one that cannot be used. */
export const prepareDataFolder = (dataDir: string) => prepareFolderFor(databasePath(dataDir));
