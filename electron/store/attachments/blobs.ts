import { createHash } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { StoredFile } from '../../../shared/notes/attachments.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../../shared/notes/limits.js';
import { HASH_PATTERN } from '../../../shared/richtext/addresses.js';
import { createId, createSignal } from '../../../shared/workspace/index.js';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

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
    await mkdir(incoming, { recursive: true, mode: 0o700 });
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
        await mkdir(dirname(pathOf(stored.hash)), { recursive: true, mode: 0o700 });
        await rename(temporary, pathOf(stored.hash));
        arrivals.emit(stored.hash);
        return stored;
      } finally {
        await rm(temporary, { force: true });
      }
    },
    remove: (hash: string) => rmSync(pathOf(hash), { force: true }),
    /** For one whose bytes no longer match its name. Sync then fetches it again. */
    setAside: (hash: string) => rename(pathOf(hash), `${pathOf(hash)}.damaged`),
  };
}

export type Blobs = ReturnType<typeof createBlobs>;
