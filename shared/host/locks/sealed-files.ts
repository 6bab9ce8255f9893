// A locked note names its attachments by their plain hashes, like any note. A row in `lockedFiles`
// leads from such a hash to the sealed file, which is stored and synced as an attachment of the
// lock's doc. The plain file is deleted, unless another note uses it.
import { MAX_SEALED_FILE_BYTES } from '../../notes/limits.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { LockedFileRow, LockRow, NoteId } from '../../notes/workspace.js';
import type { LockContext } from './context.js';
import {
  CHUNK_BYTES,
  openChunks,
  sealChunks,
  SEALED_CHUNK_BYTES,
  type Chunks,
} from './file-cipher.js';
import { personalKey } from './sealed-doc.js';

const NAME = 'An attachment';

/** A plain file that this device has only in sealed form. */
export type OpenedFile = { size: number; read: () => Chunks };

export type SealedFiles = {
  rows: () => readonly LockedFileRow[];
  /** Whether some device has sealed this file to one of the note's locks. */
  isSealedFor: (noteId: NoteId, hash: string) => boolean;
  /** `undefined` unless a sealed copy is here, and its key is open. */
  open: (hash: string) => OpenedFile | undefined;
  /** Seals the note's plain files, and has the ones that other devices sealed fetched. */
  seal: (lock: LockRow) => Promise<void>;
  /** Makes a removed lock's files plain again, as far as they have arrived. */
  unseal: (lock: LockRow) => Promise<void>;
  /** Stores a file in plain if the user has put it in a note that is not locked. */
  unsealIfUsedElsewhere: (hash: string) => Promise<void>;
};

export function createSealedFiles(context: LockContext): SealedFiles {
  const { storage, attachments, personal, locks, windowKeys } = context;
  const { writer, durability, fileUses, spaces } = storage;
  const { blobs } = attachments;
  const table = personal.tables.lockedFiles;
  let cachedRows: LockedFileRow[] | undefined;

  table.observe(() => {
    cachedRows = undefined;
  });

  function rows() {
    cachedRows ??= table.getAll();
    return cachedRows;
  }

  const rowsOf = (lock: LockRow) => rows().filter(({ lockId }) => lockId === lock.id);
  const rowIdOf = (hash: string, lock: LockRow) => `${hash}/${lock.id}`;

  function isSealedFor(noteId: NoteId, hash: string) {
    return locks.activeOf(noteId).some((lock) => table.has(rowIdOf(hash, lock)));
  }

  function open(hash: string): OpenedFile | undefined {
    for (const { lockId, size, sealedHash, senderKey } of rows().filter(
      (row) => row.hash === hash,
    )) {
      const lock = personal.tables.locks.get(lockId);
      const pair = lock && blobs.has(sealedHash) && windowKeys.pairOf(lock);
      if (!pair) continue;
      const read = () => openChunks(blobs.read(sealedHash, SEALED_CHUNK_BYTES), pair, senderKey);
      return { size, read };
    }
    return undefined;
  }

  function openPlain(hash: string): OpenedFile | undefined {
    const size = blobs.sizeOf(hash);
    return size === undefined ? undefined : { size, read: () => blobs.read(hash, CHUNK_BYTES) };
  }

  /** One form of a file may be deleted only once the way to the other would survive a power cut. */
  async function saveDurably() {
    if (!writer.flush()) throw new Error(writer.problem ?? 'The notes could not be saved.');
    await durability.syncToDisk();
  }

  async function sealFile(lock: LockRow, hash: string, { size, read }: OpenedFile) {
    const { senderKey, sealed } = await sealChunks(read, lock.publicKey);
    const stored = await blobs.add(NAME, sealed, undefined, MAX_SEALED_FILE_BYTES);
    const sealedHash = stored.hash;
    attachments.addUse(sealedHash, personalKey(lock.id));
    table.set({ id: rowIdOf(hash, lock), lockId: lock.id, hash, size, sealedHash, senderKey });
  }

  async function storePlain(hash: string) {
    const file = blobs.has(hash) ? undefined : open(hash);
    if (!file) return;
    await blobs.add(NAME, file.read(), (stored) => {
      if (stored.hash !== hash) throw new Error('A locked note’s attachment is damaged.');
    });
  }

  function fetchSealed({ lockId, sealedHash }: LockedFileRow) {
    if (!fileUses.isTrustedIn(sealedHash, lockId))
      attachments.addUse(sealedHash, personalKey(lockId));
  }

  return {
    rows,
    isSealedFor,
    open,

    async seal(lock) {
      const { noteId } = lock;
      for (const row of rowsOf(lock)) {
        fetchSealed(row);
        // A kill may have come between the end of its last use and its deletion.
        const isLeftOver = blobs.has(row.hash) && !fileUses.isUsed(row.hash);
        if (isLeftOver) attachments.discardIfUnused(row.hash);
      }
      for (const hash of fileUses.hashesUsedBy(noteId)) {
        const row = table.get(rowIdOf(hash, lock));
        const isSealedHere = row !== undefined && blobs.has(row.sealedHash);
        const file = isSealedHere ? undefined : (openPlain(hash) ?? open(hash));
        if (file) await sealFile(lock, hash, file);
        // Without a row, the file is still on its way here. Its use stays, so that it is fetched.
        if (!table.has(rowIdOf(hash, lock))) continue;
        await saveDurably();
        if (!isSealedFor(noteId, hash)) return;
        attachments.endUse(hash, personalKey(noteId));
      }
    },

    async unseal(lock) {
      const { noteId } = lock;
      for (const row of rowsOf(lock)) {
        const { hash, sealedHash } = row;
        const isWanted = spaces.holdsNote(noteId) && !isSealedFor(noteId, hash);
        if (isWanted && !blobs.has(hash) && !blobs.has(sealedHash)) {
          fetchSealed(row);
          continue;
        }
        if (!fileUses.isTrustedIn(sealedHash, lock.id)) continue;
        if (isWanted) {
          attachments.addUse(hash, personalKey(noteId));
          await storePlain(hash);
          await saveDurably();
        }
        attachments.endUse(sealedHash, personalKey(lock.id));
      }
    },

    async unsealIfUsedElsewhere(hash) {
      const users = spaces.ids().flatMap((space) => {
        const notes = fileUses.notesUsing(hash, space);
        return space === PERSONAL_SPACE ? notes.filter((id) => !locks.isLocked(id)) : notes;
      });
      // A guest could write any hash in a shared note, but that use is not a trusted one.
      if (users.some((id) => fileUses.isTrustedIn(hash, id))) await storePlain(hash);
    },
  };
}
