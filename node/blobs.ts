import { createHash } from 'node:crypto';
import { existsSync, rmSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { syncDirectory } from './durable.js';
import { isOutOfRoom, makeDirectory } from './writing.js';
import { messageOf } from '../shared/workspace/errors.js';
import type { StoredFile } from '../shared/notes/attachments.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../shared/notes/limits.js';
import { HASH_PATTERN } from '../shared/richtext/addresses.js';
import { createId, createSignal } from '../shared/workspace/index.js';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The fault is the data folder's and not the file's, so the same file can be stored later. */
export class CannotStoreError extends Error {}

/** Attachments' bytes, each in a file named by its SHA-256. A file that is there is whole. */
export function createBlobs(dataDir: string) {
  const root = join(dataDir, 'attachments');
  const incoming = join(root, 'incoming');
  const arrivals = createSignal<string>();

  function pathOf(hash: string) {
    if (!HASH_PATTERN.test(hash)) throw new Error('That is not an attachment’s hash.');
    return join(root, hash.slice(0, 2), hash);
  }

  const sizeOf = (hash: string) => statSync(pathOf(hash), { throwIfNoEntry: false })?.size;

  async function writeIncoming(path: string, name: string, source: Bytes) {
    makeDirectory(incoming, 0o700);
    const [file, digest] = [await open(path, 'wx', 0o600), createHash('sha256')];
    let size = 0;
    try {
      for await (const bytes of source) {
        if ((size += bytes.length) > MAX_FILE_BYTES) throw new Error(describeTooLarge(name));
        digest.update(bytes);
        await file.writeFile(bytes);
      }
      const hash = digest.digest('hex');
      if (sizeOf(hash) !== size) await file.datasync();
      return { hash, size };
    } finally {
      await file.close();
    }
  }

  async function moveIntoPlace(temporary: string, hash: string) {
    const directory = dirname(pathOf(hash));
    const isNewDirectory = !existsSync(directory);
    makeDirectory(directory, 0o700);
    await rename(temporary, pathOf(hash));
    arrivals.emit(hash);
    const changed = isNewDirectory ? [directory, root, dataDir] : [directory];
    await Promise.all(changed.map(syncDirectory));
  }

  return {
    pathOf,
    /** `undefined` if this device does not have it. */
    sizeOf,
    has: (hash: string) => sizeOf(hash) !== undefined,
    onArrival: arrivals.subscribe,
    /** Deletes what a run that ended halfway left. Only the data folder's owner may, as it starts. */
    clearIncoming: () => rmSync(incoming, { recursive: true, force: true }),

    /** Resolves once it is on the disk. `check` may refuse it by throwing. */
    async add(name: string, source: Bytes, check?: (stored: StoredFile) => void) {
      const temporary = join(incoming, createId());
      try {
        const stored = await writeIncoming(temporary, name, source);
        check?.(stored);
        if (sizeOf(stored.hash) === stored.size) return stored;
        await moveIntoPlace(temporary, stored.hash);
        return stored;
      } catch (error) {
        const { path } = error as NodeJS.ErrnoException;
        if (!isOutOfRoom(error) && !path?.startsWith(root)) throw error;
        const reason = isOutOfRoom(error) ? 'The disk is full.' : messageOf(error);
        throw new CannotStoreError(`${name} could not be stored. ${reason}`, { cause: error });
      } finally {
        // What cannot be removed now goes at the next start.
        await rm(temporary, { force: true }).catch(() => {});
      }
    },
    remove: (hash: string) => rmSync(pathOf(hash), { force: true }),
    /** For one whose bytes no longer match its name. Sync then fetches it again. */
    setAside: (hash: string) => rename(pathOf(hash), `${pathOf(hash)}.damaged`),
  };
}

export type Blobs = ReturnType<typeof createBlobs>;
