import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId, SpaceId } from '../../notes/workspace.js';
import { HASH_PATTERN } from '../../richtext/addresses.js';
import { ATTACHMENT_KEY, marksAttachment, referencesIn } from '../../richtext/references.js';
import { createContentHandle, createSignal } from '../../workspace/index.js';
import type { Storage } from '../storage.js';
import { createBlobs, type Bytes } from '../../../node/blobs.js';

/** Stands for a note that was deleted for good, until the relay's copy of its file is gone too. */
const ERASED = '' as NoteId;

/** The attachments that an update puts in a note. */
function hashesIn(update: Uint8Array) {
  // Most updates are keys, and are not worth decoding.
  if (!Buffer.from(update.buffer, update.byteOffset, update.length).includes(ATTACHMENT_KEY)) {
    return [];
  }
  return Y.decodeUpdate(update).structs.flatMap((struct) => {
    const isHash = struct instanceof Y.Item && marksAttachment(struct);
    const [value] = isHash ? (struct.content.getContent() as unknown[]) : [];
    return typeof value === 'string' && HASH_PATTERN.test(value) ? value : [];
  });
}

/**
 * Keeps each attachment for as long as a note exists that has ever held it, so that Undo and
 * Version History always find it. Uses are recorded with the update, and never wait for the index.
 */
export function createAttachments({ dataDir, db, writer, log, spaces }: Storage) {
  const blobs = createBlobs(dataDir);
  blobs.clearIncoming();
  const [changes, wishes] = [createSignal<string>(), createSignal<string>()];
  /** Stored, and about to be put in a note. */
  const fresh = new Set<string>();

  const isUsed = (hash: string) =>
    db.value('SELECT 1 FROM file_uses WHERE hash = ? AND doc <> ? LIMIT 1', hash, ERASED) === 1;

  const hasUntrustedUse = (hash: string, space: SpaceId) =>
    db.value(
      'SELECT 1 FROM file_uses WHERE hash = ? AND space = ? AND doc <> ? AND NOT is_trusted LIMIT 1',
      ...[hash, space, ERASED],
    ) === 1;

  function addUse(hash: string, space: SpaceId, doc: string, isTrusted: boolean) {
    db.run(
      `INSERT INTO file_uses VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET is_trusted = max(is_trusted, excluded.is_trusted)`,
      ...[hash, space, doc, Number(isTrusted)],
    );
  }

  log.beforeChange(({ space, doc, updates, isLocal }) => {
    const hashes = doc === 'workspace' ? [] : updates.flatMap(hashesIn);
    if (hashes.length === 0) return;
    const attached = new Set(hashes.filter((hash) => fresh.has(hash)));
    function run() {
      for (const hash of hashes) {
        // Moving or replaying what a guest put there is a local change too, and vouches for nothing.
        const isOwn = isLocal && (attached.has(hash) || !hasUntrustedUse(hash, space));
        addUse(hash, space, doc, isOwn || space === PERSONAL_SPACE);
      }
    }
    function announce() {
      for (const hash of hashes) fresh.delete(hash);
      hashes.forEach(changes.emit);
    }
    if (isLocal) return writer.enqueue({ run, onCommit: announce });
    run();
    queueMicrotask(announce);
  });

  function discard(hash: string) {
    try {
      if (!isUsed(hash) && !fresh.has(hash)) blobs.remove(hash);
    } catch (error) {
      console.error('Could not delete an attachment:', error);
    }
    changes.emit(hash);
  }

  log.onChange(({ space, doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace' || spaces.holdsNote(doc)) return;
    // What has only moved away may not have reached its new place yet.
    const isDeleted = spaces.get(space).tables.erased.get(doc)?.movedTo === null;
    let hashes: string[] = [];
    writer.enqueue({
      run() {
        hashes = db.column<string>('DELETE FROM file_uses WHERE doc = ? RETURNING hash', doc);
        if (isDeleted && db.value('SELECT 1 FROM sync_spaces WHERE space = ?', space)) {
          for (const hash of hashes) addUse(hash, space, ERASED, false);
        }
      },
      onCommit: () => hashes.forEach(discard),
    });
  });

  return {
    blobs,
    isUsed,
    /** Calls back when the notes that use an attachment may have changed. */
    onUseChanged: changes.subscribe,
    /** Calls back when someone is waiting to see one that has not arrived. */
    onWanted: wishes.subscribe,

    /** Stores a file that is about to be put in a note. */
    add: (name: string, source: Bytes) => blobs.add(name, source, ({ hash }) => fresh.add(hash)),
    /** Records the uses in a version that did not come through the log, in the caller's transaction. */
    keepFor({ space, doc }: { space: SpaceId; doc: NoteId }, state: Uint8Array) {
      for (const hash of hashesIn(state)) addUse(hash, space, doc, space === PERSONAL_SPACE);
    },
    /** Its size, or `null` if it has not arrived. */
    describe(hash: string) {
      const size = blobs.sizeOf(hash);
      if (size === undefined) wishes.emit(hash);
      return size ?? null;
    },

    /** What sync needs to know of one space's attachments. */
    inSpace(space: SpaceId) {
      const docsOf = (hash: string) =>
        db.column<NoteId>(
          'SELECT doc FROM file_uses WHERE hash = ? AND space = ?',
          ...[hash, space],
        );
      const isTrustedIn = (doc: NoteId, hash: string) =>
        db.value('SELECT 1 FROM file_uses WHERE doc = ? AND hash = ? AND is_trusted', doc, hash);
      const notesOf = (hash: string) => docsOf(hash).filter((doc) => doc !== ERASED);
      function filesIn(doc: NoteId) {
        const entry = createContentHandle(log.view({ space, doc })).timeline.entries.at(-1);
        return entry?.mode === 'richtext' ? referencesIn(entry.fragment).files : [];
      }

      return {
        all: () => db.column<string>('SELECT DISTINCT hash FROM file_uses WHERE space = ?', space),
        isUsed: (hash: string) => notesOf(hash).length > 0,
        wasErased: (hash: string) => docsOf(hash).includes(ERASED),
        forgetErased: (hash: string) =>
          db.run(
            'DELETE FROM file_uses WHERE hash = ? AND space = ? AND doc = ?',
            ...[hash, space, ERASED],
          ),
        /** It came from this space, so it may go back there. */
        trust: (hash: string) =>
          db.run('UPDATE file_uses SET is_trusted = 1 WHERE hash = ? AND space = ?', hash, space),
        /** A note holds it now. A guest's naming the hash of a private file is not enough. */
        maySend(hash: string) {
          const notes = notesOf(hash);
          return (
            notes.some((doc) => isTrustedIn(doc, hash)) &&
            notes.some((doc) => filesIn(doc).some((file) => file.hash === hash))
          );
        },
        /** Those that notes here once held, and none holds now. Empty while the index is behind. */
        dropped: () =>
          db.column<string>(
            `SELECT hash FROM file_uses WHERE space = ?1 AND NOT EXISTS (SELECT 1 FROM unindexed)
             EXCEPT SELECT hash FROM index_files JOIN index_notes ON key = note WHERE space = ?1`,
            space,
          ),
      };
    },
  };
}

export type Attachments = ReturnType<typeof createAttachments>;
