// A file that is made or renamed survives a power cut only once its directory has been synced.
import { closeSync, fsyncSync, openSync } from 'node:fs';
import { open } from 'node:fs/promises';

/** How syncing a directory fails on Windows, on some network file systems, and if it is unreadable. */
const CANNOT_SYNC = ['EACCES', 'EBADF', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP', 'EPERM'];

function throwIfRealFailure(error: unknown) {
  if (!CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
}

/** Resolves once a file's content is on the disk. */
export async function syncFile(path: string) {
  // Windows syncs only what is open for writing.
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** Resolves once a directory's list of names is on the disk, where the system can promise that. */
export async function syncDirectory(path: string) {
  try {
    const directory = await open(path, 'r');
    await directory.sync().finally(() => directory.close());
  } catch (error) {
    throwIfRealFailure(error);
  }
}

/** As `syncDirectory`, but holds up the thread. */
export function syncDirectoryNow(path: string) {
  try {
    const directory = openSync(path, 'r');
    try {
      fsyncSync(directory);
    } finally {
      closeSync(directory);
    }
  } catch (error) {
    throwIfRealFailure(error);
  }
}
