// An attachment is kept for as long as a note exists that has ever held it, so that Undo and
// Version History always find it. Its use is recorded with the update that adds it, and never waits
// for the index.
import type { StoredFile } from '../../notes/attachments.js';
import type { BodyKey } from '../../notes/library.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import { HASH_PATTERN } from '../../richtext/addresses.js';
import { ATTACHMENT_KEY, marksAttachment } from '../../richtext/references.js';
import { encodeUtf8, includesBytes } from '../../workspace/bytes.js';
import { createSignal, type Unsubscribe } from '../../workspace/index.js';
import { decodeUpdate } from '../../workspace/yjs/decoded-updates.js';
import { valuesIn } from '../../workspace/yjs/item-content.js';
import { isItem } from '../../workspace/yjs/items.js';
import { isSealedDoc } from '../locks/lock-table.js';
import type { Blobs, Bytes } from '../ports/blobs.js';
import type { Storage } from '../storage.js';
import type { ComingChange, UpdateLog } from '../../workspace/storage/log-types.js';

const ATTACHMENT_KEY_BYTES = encodeUtf8(ATTACHMENT_KEY);

export type Attachments = {
  blobs: Blobs;
  /** Stores a file that is about to be put in a note. */
  add: (name: string, source: Bytes) => Promise<StoredFile>;
  /** Its size, or `null` if it has not arrived. It is then fetched ahead of others. */
  describe: (hash: string) => number | null;
  /** Whether sync should fetch one that has not arrived. */
  isToBeFetched: (hash: string) => boolean;
  /** From now on, sync fetches every attachment, also on a device that fetches on demand. */
  fetchAll: () => void;
  /** Records the uses in a version that did not come through the log, in the caller's transaction. */
  keepFor: (key: BodyKey, state: Uint8Array) => void;
  /** Records the uses in another log's updates too. */
  follow: (log: UpdateLog) => void;
  /** Records a use that is in no update. */
  addUse: (hash: string, key: BodyKey) => void;
  /** Ends a use. If it was the last, the attachment is deleted here and on the relay. */
  endUse: (hash: string, key: BodyKey) => void;
  /** Deletes an attachment from this device, unless a note uses it or is about to. */
  discardIfUnused: (hash: string) => void;
  /** Calls back when the notes that use an attachment may have changed. */
  onUseChanged: (listener: (hash: string) => void) => Unsubscribe;
  /** Calls back when someone is waiting to see one that has not arrived. */
  onWanted: (listener: (hash: string) => void) => Unsubscribe;
};

/** The attachments that an update puts in a note. */
export function hashesIn(update: Uint8Array) {
  // Most updates are keystrokes, and are not worth decoding.
  if (!includesBytes(update, ATTACHMENT_KEY_BYTES)) return [];
  return decodeUpdate(update).structs.flatMap((struct) => {
    const isHash = isItem(struct) && marksAttachment(struct);
    const [value] = isHash ? valuesIn(struct) : [];
    return typeof value === 'string' && HASH_PATTERN.test(value) ? value : [];
  });
}

/** @param isOnDemand fetches only the attachments that someone has asked for */
export function createAttachments(
  { writer, log, outbox, spaces, fileUses }: Storage,
  blobs: Blobs,
  isOnDemand: boolean,
): Attachments {
  const useChanges = createSignal<string>();
  const wanted = createSignal<string>();
  /** The hashes of the files that are stored, and about to be put in a note. */
  const justAdded = new Set<string>();

  const askedFor = new Set<string>();
  let fetchesAll = !isOnDemand;

  /** Sealing and unsealing need a locked note's files, whether or not anyone looks at them. */
  function belongsToLock(hash: string) {
    const locks = spaces.locks();
    return fileUses
      .notesUsing(hash, PERSONAL_SPACE)
      .some((doc) => locks.hasAny(doc) || isSealedDoc({ space: PERSONAL_SPACE, doc }));
  }

  function recordUsesIn({ space, doc, updates, isLocal }: ComingChange) {
    if (doc === 'workspace') return;
    const hashes = updates.flatMap(hashesIn);
    if (hashes.length === 0) return;
    const key = { space, doc };
    const attachedHere = new Set(hashes.filter((hash) => justAdded.has(hash)));

    function recordUses() {
      for (const hash of hashes) {
        // Moving or replaying an attachment that a guest added is a local change too. It must not
        // make that use a trusted one.
        const isOwn = isLocal && (attachedHere.has(hash) || !fileUses.hasUntrustedUse(hash, space));
        fileUses.add(hash, key, isOwn || space === PERSONAL_SPACE);
      }
    }

    function announce() {
      for (const hash of hashes) justAdded.delete(hash);
      for (const hash of hashes) useChanges.emit(hash);
    }

    if (isLocal) {
      writer.enqueue({ run: recordUses, onCommit: announce });
    } else {
      recordUses();
      queueMicrotask(announce);
    }
  }

  log.beforeChange(recordUsesIn);

  function discardIfUnused(hash: string) {
    try {
      if (!fileUses.isUsed(hash) && !justAdded.has(hash)) blobs.remove(hash);
    } catch (error) {
      console.error('Could not delete an attachment:', error);
    }
    useChanges.emit(hash);
  }

  log.onChange(({ space, doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace' || spaces.holdsNote(doc)) return;
    // A note that has only moved to another space may not have arrived there yet.
    const isDeleted = spaces.get(space).tables.erased.get(doc)?.movedTo === null;
    let hashes: string[] = [];
    writer.enqueue({
      run() {
        hashes = fileUses.removeAllFor(doc);
        if (!isDeleted || outbox.publicIdOf(space) === undefined) return;
        for (const hash of hashes) fileUses.markErased(hash, space);
      },
      onCommit: () => hashes.forEach(discardIfUnused),
    });
  });

  return {
    blobs,
    add: (name, source) => blobs.add(name, source, ({ hash }) => justAdded.add(hash)),
    describe(hash) {
      const size = blobs.sizeOf(hash);
      if (size !== undefined) return size;
      const isNewDemand = !fetchesAll && !askedFor.has(hash);
      askedFor.add(hash);
      wanted.emit(hash);
      if (isNewDemand) useChanges.emit(hash);
      return null;
    },
    isToBeFetched: (hash) => fetchesAll || askedFor.has(hash) || belongsToLock(hash),
    fetchAll() {
      if (fetchesAll) return;
      fetchesAll = true;
      for (const space of outbox.syncingSpaces()) fileUses.hashesIn(space).forEach(useChanges.emit);
    },
    keepFor(key, state) {
      for (const hash of hashesIn(state)) fileUses.add(hash, key, key.space === PERSONAL_SPACE);
    },
    follow(other) {
      other.beforeChange(recordUsesIn);
    },
    addUse(hash, key) {
      writer.enqueue({
        run: () => fileUses.add(hash, key, true),
        onCommit: () => useChanges.emit(hash),
      });
    },
    endUse(hash, { space, doc }) {
      writer.enqueue({
        run() {
          fileUses.remove(hash, doc);
          if (outbox.publicIdOf(space) !== undefined) fileUses.markErased(hash, space);
        },
        onCommit: () => discardIfUnused(hash),
      });
    },
    discardIfUnused,
    onUseChanged: useChanges.subscribe,
    onWanted: wanted.subscribe,
  };
}
