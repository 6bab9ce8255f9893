import type { StoredFile } from '../../notes/attachments.js';
import type { Unsubscribe } from '../../workspace/index.js';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The fault is the device's and not the file's, so the same file can be stored later. */
export class CannotStoreError extends Error {}

/** Attachments' bytes, each named by its SHA-256 in hex. A blob that is there is whole. */
export type Blobs = {
  has: (hash: string) => boolean;
  /** `undefined` if this device does not have it. */
  sizeOf: (hash: string) => number | undefined;
  /**
   * Resolves once the bytes are on the disk. `name` is for messages. `check` is called before the
   * blob is added, and may refuse it by throwing. `maxBytes` is `MAX_FILE_BYTES` unless given.
   */
  add: (
    name: string,
    source: Bytes,
    check?: (stored: StoredFile) => void,
    maxBytes?: number,
  ) => Promise<StoredFile>;
  /**
   * The bytes in chunks of one length, but for the last. If they turn out not to match the hash,
   * the blob is set aside and the iteration ends with an error.
   */
  read: (hash: string, chunkBytes: number) => AsyncIterable<Uint8Array>;
  remove: (hash: string) => void;
  /** Calls back with the hash of each blob that is added. */
  onArrival: (listener: (hash: string) => void) => Unsubscribe;
};
