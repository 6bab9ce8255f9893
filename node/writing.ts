// Writing to a disk that may be full or read-only.
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { syncDirectory, syncFile } from './durable.js';

/** Too little for SQLite to open a database in. */
const NO_ROOM_BYTES = 64 * 1024;

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

export const isOutOfRoom = (error: unknown) => ['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '');

/** Asks the file system, because SQLite sometimes reports a full disk as an I/O error. */
export function isDiskFull(path: string) {
  try {
    const { bavail, bsize, blocks } = statfsSync(path);
    return blocks > 0 && bavail * bsize < NO_ROOM_BYTES;
  } catch {
    return false;
  }
}

/** Makes a directory and those above it. Node's own reports a full or read-only disk as ENOENT. */
export function makeDirectory(path: string, mode?: number) {
  try {
    mkdirSync(path, { recursive: true, mode });
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
    if (!existsSync(dirname(path))) makeDirectory(dirname(path), mode);
    mkdirSync(path, { mode });
  }
}

/** Has `write` make the file. If that fails, what was there stays, and no part of the new one does. */
export async function writeWhole(path: string, write: (to: string) => void | Promise<void>) {
  const old = statSync(path, { throwIfNoEntry: false });
  // What is not a file, such as /dev/stdout, cannot be replaced, and is written in place.
  if (old && !old.isFile()) return write(path);
  const real = old ? realpathSync(path) : path;
  if (old) accessSync(real, constants.W_OK);
  const draft = old ? join(dirname(real), `.russet-${randomBytes(8).toString('hex')}`) : real;
  try {
    await write(draft);
    if (!old) return;
    if (statSync(draft).mode !== old.mode) chmodSync(draft, old.mode);
    // Otherwise a power cut could leave neither the old content nor the new.
    await syncFile(draft);
    renameSync(draft, real);
    await syncDirectory(dirname(real));
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw error;
  }
}
