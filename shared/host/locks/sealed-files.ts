// A locked note names its attachments by their plain hashes, like any note. A row in `lockedFiles`
// leads from such a hash to the sealed file, which is stored and synced as an attachment of the
// lock's doc. The plain file is deleted, unless another note uses it.
import { MAX_SEALED_FILE_BYTES } from '../../notes/limits.js';
import type { LockedFileRow, LockRow, NoteId } from '../../notes/workspace.js';
import { hashesIn } from '../attachments/attachments.js';
import { isGone, saveNow, type LockContext } from './context.js';
import {
  CHUNK_BYTES,
  openChunks,
  sealChunks,
  SEALED_CHUNK_BYTES,
  type Chunks,
} from './file-cipher.js';
import type { LockState } from './lock-state.js';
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
  /** Stores in plain the files that the user has pasted into other notes, if their keys are open. */
  unsealPasted: () => Promise<void>;
};

export function createSealedFiles(context: LockContext, state: LockState): SealedFiles {
  const { storage, attachments, personal, locks, windowKeys } = context;
  const { log, durability, fileUses } = storage;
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
  const copiesOf = (hash: string) => rows().filter((row) => row.hash === hash);
  const rowIdOf = (hash: string, lock: LockRow) => `${hash}/${lock.id}`;

  const sealedCopies = (noteId: NoteId, hash: string) =>
    locks.activeOf(noteId).flatMap((lock) => table.get(rowIdOf(hash, lock)) ?? []);
  const isSealedFor = (noteId: NoteId, hash: string) => sealedCopies(noteId, hash).length > 0;

  function openRow({ lockId, size, sealedHash, senderKey }: LockedFileRow): OpenedFile | undefined {
    const lock = personal.tables.locks.get(lockId);
    const pair = lock && blobs.has(sealedHash) && windowKeys.pairOf(lock);
    if (!pair) return undefined;
    const read = () => openChunks(blobs.read(sealedHash, SEALED_CHUNK_BYTES), pair, senderKey);
    return { size, read };
  }

  const open = (hash: string) => copiesOf(hash).map(openRow).find(Boolean);

  function openPlain(hash: string): OpenedFile | undefined {
    const size = blobs.sizeOf(hash);
    return size === undefined ? undefined : { size, read: () => blobs.read(hash, CHUNK_BYTES) };
  }

  /** One form of a file may be deleted only once the way to the other would survive a power cut. */
  async function saveDurably() {
    saveNow(storage);
    await durability.syncToDisk();
  }

  async function sealFile(lock: LockRow, hash: string, { size, read }: OpenedFile) {
    const { senderKey, sealed } = await sealChunks(read, lock.publicKey);
    const stored = await blobs.add(NAME, sealed, undefined, MAX_SEALED_FILE_BYTES);
    const sealedHash = stored.hash;
    attachments.addUse(sealedHash, personalKey(lock.id));
    table.set({ id: rowIdOf(hash, lock), lockId: lock.id, hash, size, sealedHash, senderKey });
  }

  async function storePlain(hash: string, file: OpenedFile | undefined) {
    if (!file || blobs.has(hash)) return;
    await blobs.add(NAME, file.read(), (stored) => {
      if (stored.hash !== hash) throw new Error('A locked note’s attachment is damaged.');
    });
  }

  function fetchSealed({ lockId, sealedHash }: LockedFileRow) {
    if (!fileUses.isTrustedIn(sealedHash, lockId)) {
      attachments.addUse(sealedHash, personalKey(lockId));
    }
  }

  // Only a first use that is made here counts. Any device or guest could write a hash in a note, and
  // moving their words is a local change too.
  log.beforeChange(({ doc, updates, isLocal }) => {
    if (!isLocal || doc === 'workspace' || rows().length === 0 || locks.isLocked(doc)) return;
    for (const hash of new Set(updates.flatMap(hashesIn))) {
      const copies = fileUses.isUsed(hash) ? [] : copiesOf(hash);
      if (copies.length === 0) continue;
      state.set('pastedFiles', [...state.get('pastedFiles'), { hash, noteId: doc }]);
      // Until its key is open, the sealed file must outlast the note that it came from.
      for (const { sealedHash } of copies) attachments.addUse(sealedHash, personalKey(doc));
    }
  });

  return {
    rows,
    isSealedFor,
    open,

    async seal(lock) {
      const { noteId } = lock;
      for (const row of locks.activeOf(noteId).flatMap(rowsOf)) {
        fetchSealed(row);
        // A kill or a return to a backup can leave a plain file with no use. With one, it is dealt with.
        const isLeftOver = blobs.has(row.hash) && !fileUses.isUsed(row.hash);
        if (isLeftOver) attachments.addUse(row.hash, personalKey(noteId));
      }
      saveNow(storage);
      // A file that was pasted here before the note was locked has a use in its sealed form too.
      const isSealedForm = (hash: string) => rows().some((row) => row.sealedHash === hash);
      for (const hash of fileUses.hashesUsedBy(noteId).filter((each) => !isSealedForm(each))) {
        const isSealedHere = sealedCopies(noteId, hash).some((row) => blobs.has(row.sealedHash));
        // Another locked note's file goes only to a lock that the password vouches for.
        const file = openPlain(hash) ?? (windowKeys.pairOf(lock) && open(hash));
        if (file && !isSealedHere) await sealFile(lock, hash, file);
        // Without a row, the file is still on its way here. Its use stays, so that it is fetched.
        if (!isSealedFor(noteId, hash)) continue;
        await saveDurably();
        if (!isSealedFor(noteId, hash)) return;
        attachments.endUse(hash, personalKey(noteId));
      }
    },

    async unseal(lock) {
      const { noteId } = lock;
      for (const row of rowsOf(lock)) {
        const { hash, sealedHash } = row;
        const hasNote = !isGone(context, noteId);
        const isWanted = hasNote ? !isSealedFor(noteId, hash) : fileUses.isUsed(hash);
        if (isWanted && !blobs.has(hash) && !blobs.has(sealedHash)) {
          fetchSealed(row);
          continue;
        }
        if (!fileUses.isTrustedIn(sealedHash, lock.id)) continue;
        if (isWanted) {
          if (hasNote) attachments.addUse(hash, personalKey(noteId));
          await storePlain(hash, openRow(row));
          await saveDurably();
        }
        attachments.endUse(sealedHash, personalKey(lock.id));
      }
    },

    async unsealPasted() {
      for (const { hash, noteId } of state.get('pastedFiles')) {
        saveNow(storage);
        if (fileUses.isUsed(hash)) await storePlain(hash, open(hash));
        if (fileUses.isUsed(hash) && !blobs.has(hash)) continue;
        for (const { sealedHash } of copiesOf(hash)) {
          attachments.endUse(sealedHash, personalKey(noteId));
        }
        const others = state.get('pastedFiles').filter((each) => each.hash !== hash);
        state.set('pastedFiles', others);
      }
    },
  };
}
