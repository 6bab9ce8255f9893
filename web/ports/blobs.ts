// A browser cannot ask for a file's size without waiting, and not every one can rename a file. So each
// blob is a file with a random name, and a table leads to it. Its row is added once the file is whole.
import { sha256 } from '@noble/hashes/sha2.js';
import { CannotStoreError, type Blobs, type Bytes } from '../../shared/host/ports/blobs.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../shared/notes/limits.js';
import { toHex } from '../../shared/workspace/bytes.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createId, createSignal } from '../../shared/workspace/index.js';
import type { Database } from '../../shared/workspace/ports/database.js';
import type { FileStore } from './file-store.js';

export const BLOBS_TABLE = `
  CREATE TABLE IF NOT EXISTS blobs (
    hash TEXT PRIMARY KEY, size INTEGER NOT NULL, file TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
`;

const DAMAGED = 'It is damaged on this device.';

export type WebBlobs = Blobs & {
  /** Deletes the files that a run which ended halfway left without a row. */
  removeLeftovers: () => Promise<void>;
};

export function createWebBlobs(db: Database, files: FileStore): WebBlobs {
  const arrivals = createSignal<string>();
  const incoming = new Set<string>();

  const sizeOf = (hash: string) => db.value<number>('SELECT size FROM blobs WHERE hash = ?', hash);
  const fileOf = (hash: string) => db.value<string>('SELECT file FROM blobs WHERE hash = ?', hash);

  /** What cannot be removed now goes at the next start. */
  const removeFile = (file: string) => files.remove(file).catch(() => {});

  function remove(hash: string) {
    const file = fileOf(hash);
    if (file === undefined) return;
    db.run('DELETE FROM blobs WHERE hash = ?', hash);
    void removeFile(file);
  }

  async function write(file: string, name: string, source: Bytes, maxBytes: number) {
    const writer = await files.create(file);
    const digest = sha256.create();
    let size = 0;
    try {
      for await (const bytes of source) {
        size += bytes.length;
        if (size > maxBytes) throw new Error(describeTooLarge(name));
        digest.update(bytes);
        writer.write(bytes);
      }
    } finally {
      writer.close();
    }
    return { hash: toHex(digest.digest()), size };
  }

  /** Any failure but the storage's comes from the source or from `check`, and is passed on as it is. */
  function explain(error: unknown, name: string) {
    if (!(error instanceof DOMException) && !db.failureKind(error)) return error;
    const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
    const reason = isFull ? 'The browser has no more room for Russet.' : messageOf(error);
    return new CannotStoreError(`${name} could not be stored. ${reason}`, { cause: error });
  }

  /** A blob that is forgotten here is fetched again by sync. */
  async function openOrForget(hash: string) {
    const file = fileOf(hash);
    if (file === undefined) throw new Error('It has not reached this device.');
    try {
      return await files.open(file);
    } catch (cause) {
      if ((cause as DOMException).name !== 'NotFoundError') throw cause;
      remove(hash);
      throw new Error(DAMAGED, { cause });
    }
  }

  return {
    sizeOf,
    has: (hash) => sizeOf(hash) !== undefined,
    remove,
    onArrival: arrivals.subscribe,

    async add(name, source, check, maxBytes = MAX_FILE_BYTES) {
      const file = createId();
      let isKept = false;
      incoming.add(file);
      try {
        const stored = await write(file, name, source, maxBytes);
        check?.(stored);
        if (fileOf(stored.hash) !== undefined) return stored;
        db.run('INSERT INTO blobs VALUES (?, ?, ?)', stored.hash, stored.size, file);
        isKept = true;
        arrivals.emit(stored.hash);
        return stored;
      } catch (error) {
        throw explain(error, name);
      } finally {
        if (!isKept) await removeFile(file);
        incoming.delete(file);
      }
    },

    async *read(hash, chunkBytes) {
      const blob = await openOrForget(hash);
      const digest = sha256.create();
      for (let from = 0; from < blob.size; from += chunkBytes) {
        const chunk = new Uint8Array(await blob.slice(from, from + chunkBytes).arrayBuffer());
        digest.update(chunk);
        yield chunk;
      }
      if (toHex(digest.digest()) === hash) return;
      remove(hash);
      throw new Error(DAMAGED);
    },

    async removeLeftovers() {
      const names = await files.names();
      const kept = new Set([...incoming, ...db.column<string>('SELECT file FROM blobs')]);
      await Promise.all(names.filter((name) => !kept.has(name)).map(removeFile));
    },
  };
}
