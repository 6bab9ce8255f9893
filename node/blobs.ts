import { createHash } from 'node:crypto';
import { createReadStream, existsSync, rmSync, statSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { syncDirectory } from './durable.js';
import { isOutOfRoom, makeDirectory } from './writing.js';
import { messageOf } from '../shared/workspace/errors.js';
import { CannotStoreError, type Blobs, type Bytes } from '../shared/host/ports/blobs.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../shared/notes/limits.js';
import { HASH_PATTERN } from '../shared/richtext/addresses.js';
import { createId, createSignal } from '../shared/workspace/index.js';

/** The blobs port, and what only code on Node needs. */
export type BlobFiles = Blobs & {
  pathOf: (hash: string) => string;
  /** Deletes what a run that ended halfway left. Only the data folder's owner may, as it starts. */
  clearIncoming: () => void;
  /** Renames a blob whose bytes no longer match its hash. Sync then fetches it again. */
  setAside: (hash: string) => Promise<void>;
};

/** The name that a file's bytes would have as a blob. */
export async function hashOfFile(path: string) {
  const digest = createHash('sha256');
  await pipeline(createReadStream(path), digest);
  return digest.digest('hex');
}

/** Keeps each blob in a file of the data folder that is named by its hash. */
export function createBlobs(dataDir: string): BlobFiles {
  const root = join(dataDir, 'attachments');
  const incoming = join(root, 'incoming');
  const arrivals = createSignal<string>();

  function pathOf(hash: string) {
    if (!HASH_PATTERN.test(hash)) throw new Error('That is not an attachment’s hash.');
    return join(root, hash.slice(0, 2), hash);
  }

  const sizeOf = (hash: string) => statSync(pathOf(hash), { throwIfNoEntry: false })?.size;

  async function writeIncoming(path: string, name: string, source: Bytes, maxBytes: number) {
    makeDirectory(incoming, 0o700);
    const file = await open(path, 'wx', 0o600);
    const digest = createHash('sha256');
    let size = 0;
    try {
      for await (const bytes of source) {
        size += bytes.length;
        if (size > maxBytes) throw new Error(describeTooLarge(name));
        digest.update(bytes);
        await file.writeFile(bytes);
      }
      const hash = digest.digest('hex');
      const isAlreadyStored = sizeOf(hash) === size;
      if (!isAlreadyStored) await file.datasync();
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

  const setAside = (hash: string) => rename(pathOf(hash), `${pathOf(hash)}.damaged`);

  async function* read(hash: string, chunkBytes: number) {
    const file = await open(pathOf(hash));
    const digest = createHash('sha256');
    try {
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.alloc(chunkBytes));
        if (bytesRead === 0) break;
        const chunk = buffer.subarray(0, bytesRead);
        digest.update(chunk);
        yield chunk;
      }
    } finally {
      await file.close();
    }
    if (digest.digest('hex') === hash) return;
    await setAside(hash);
    throw new Error('It is damaged on this device.');
  }

  return {
    pathOf,
    read,
    sizeOf,
    has: (hash) => sizeOf(hash) !== undefined,
    onArrival: arrivals.subscribe,
    clearIncoming: () => rmSync(incoming, { recursive: true, force: true }),

    async add(name, source, check, maxBytes = MAX_FILE_BYTES) {
      const temporary = join(incoming, createId());
      try {
        const stored = await writeIncoming(temporary, name, source, maxBytes);
        check?.(stored);
        if (sizeOf(stored.hash) === stored.size) return stored;
        await moveIntoPlace(temporary, stored.hash);
        return stored;
      } catch (error) {
        const { path } = error as NodeJS.ErrnoException;
        // Any other failure comes from the source or from `check`, and is passed on as it is.
        const isStorageFailure = isOutOfRoom(error) || path?.startsWith(root);
        if (!isStorageFailure) throw error;
        const reason = isOutOfRoom(error) ? 'The disk is full.' : messageOf(error);
        throw new CannotStoreError(`${name} could not be stored. ${reason}`, { cause: error });
      } finally {
        // What cannot be removed now goes at the next start.
        await rm(temporary, { force: true }).catch(() => {});
      }
    },
    remove: (hash) => rmSync(pathOf(hash), { force: true }),
    setAside,
  };
}
