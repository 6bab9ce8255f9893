// A person loses a shared note when someone else removes it from the share, or when they leave the
// share. They then keep a copy in their own Recently Deleted, and get a notice.
//
// Each of their devices does this for itself, as each has its own versions of the note. The devices
// give the copy the same id, so it merges into one. Other people's copies have other ids: the same
// id in two spaces would be settled by a removal, and so by more copies.
import * as Y from 'yjs';
import { TRASH_DAYS } from '../notes/limits.js';
import type { BodyKey } from '../notes/library.js';
import type { Notices } from '../notes/notices.js';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import type { ErasedRow, NoteId, NoteRow, SpaceId } from '../notes/workspace.js';
import { bodySummary } from './body-text.js';
import { createPersonalIds } from './personal-ids.js';
import type { Storage } from './storage.js';
import { hasEditsBeyond, missingFrom } from '../workspace/yjs/updates.js';

/** A day short, as the clock of the device that emptied the trash may be ahead of this one's. */
const EXPIRED_AFTER_MS = (TRASH_DAYS - 1) * 24 * 60 * 60 * 1000;

type Loss = {
  kind: 'removed' | 'left';
  createdAt: number;
  /** Whether one of this person's devices has kept a copy for the same loss. */
  isRepeat: boolean;
};

export function createLostNotes(storage: Storage, notices: Notices) {
  const { db, log, spaces, writer, now } = storage;
  const personalId = createPersonalIds(storage);
  /** The removals, by space and note, of notes that had had their time in the trash. */
  const expired = new Set<string>();

  const personal = () => spaces.get(PERSONAL_SPACE).tables;
  const homeOf = (id: NoteId) =>
    spaces.ids().find((space) => spaces.get(space).tables.notes.has(id));
  const isInOwnTrash = (id: NoteId) => typeof personal().notes.get(id)?.deletedAt === 'number';
  const firstCopyId = ({ space, doc }: BodyKey) => personalId<NoteId>('copy', space, doc);
  const removerMark = ({ space, doc }: BodyKey, seen: string) =>
    personalId('remover', space, doc, seen);

  function isEmptyDraft(key: BodyKey) {
    if (bodySummary(log, key).title !== '') return false;
    writer.flush();
    return db.value('SELECT 1 FROM versions WHERE doc = ? LIMIT 1', key.doc) === undefined;
  }

  /**
   * The id to copy a note to, or `undefined` if its copy has been dealt with already. A copy that
   * was restored is a private note, which nothing from a share may alter, so the next id is tried.
   */
  function chooseCopyId(from: BodyKey, isRepeat: boolean) {
    for (let id = firstCopyId(from); ; id = personalId<NoteId>('copy', id)) {
      const home = homeOf(id);
      const erased = personal().erased.get(id);
      if (isInOwnTrash(id) || (!home && !erased)) return id;
      if (!isRepeat) continue;
      if (home && !missingFrom(log.view({ space: home, doc: id }), log.view(from))) {
        return undefined;
      }
      if (erased && !hasEditsBeyond(log.view(from), erased.seen)) return undefined;
    }
  }

  /** Gives the copy the note's versions, and the attachments that those hold. */
  function copyPast({ space, doc }: BodyKey, copyId: NoteId) {
    writer.enqueue({
      run() {
        db.run(
          `INSERT INTO versions (doc, time, reason, state)
           SELECT ?1, time, reason, state FROM versions
           WHERE doc = ?2 AND state NOT IN (SELECT state FROM versions WHERE doc = ?1) ORDER BY id`,
          copyId,
          doc,
        );
        db.run(
          `INSERT OR IGNORE INTO file_uses
           SELECT hash, ?, ?, is_trusted FROM file_uses WHERE space = ? AND doc = ?`,
          PERSONAL_SPACE,
          copyId,
          space,
          doc,
        );
      },
    });
  }

  function keepCopy(from: BodyKey, { kind, createdAt, isRepeat }: Loss) {
    const id = chooseCopyId(from, isRepeat);
    if (!id) return;
    const to = { space: PERSONAL_SPACE, doc: id };
    const body = log.view(from);
    const missing = log.has(to) ? missingFrom(log.view(to), body) : Y.encodeStateAsUpdate(body);
    copyPast(from, id);
    if (missing) log.append(to, missing);
    if (!isRepeat || !personal().notes.has(id)) {
      const time = now();
      const row = { folderId: null, isPinned: false, createdAt, updatedAt: time, deletedAt: time };
      personal().notes.set({ ...row, id, _v: 1 });
    }
    notices.add({ kind, noteId: id });
  }

  /** An older Russet leaves no mark, but one's own move shows in the personal space. */
  function isOwnRemoval(key: BodyKey, { remover, seen }: ErasedRow) {
    if (key.space === PERSONAL_SPACE) return true;
    if (remover !== undefined) return remover === removerMark(key, seen);
    return personal().erased.get(key.doc)?.movedTo === null;
  }

  // The removal takes the note's row with it, so for a moment only the index knows its deletion time.
  spaces.onRowsChanged(({ space, table, ids, isLocal }) => {
    if (table !== 'erased' || isLocal || space === PERSONAL_SPACE) return;
    const sql = 'SELECT 1 FROM index_notes WHERE id = ? AND space = ? AND deleted_at <= ?';
    for (const id of ids) {
      if (db.value(sql, id, space, now() - EXPIRED_AFTER_MS)) expired.add(`${space}/${id}`);
    }
  });

  return {
    /** For the row in `erased`. Only the remover's own devices can tell whose mark it is. */
    removerMark,
    isOwnRemoval,

    /** Call before the body of a removed note goes. Keeps a copy if this person has lost the note. */
    keepIfLost(key: BodyKey, erased: ErasedRow) {
      const hasExpired = expired.delete(`${key.space}/${key.doc}`) && erased.movedTo === null;
      if (hasExpired || isOwnRemoval(key, erased) || homeOf(key.doc) || !log.has(key)) return;
      if (isEmptyDraft(key)) return;
      const id = firstCopyId(key);
      const removal = spaces.get(key.space).tables.erased.getWriteId(key.doc) ?? '';
      const isRepeat = personal().lostNotes.get(id)?.removal === removal;
      keepCopy(key, { kind: 'removed', createdAt: erased.createdAt, isRepeat });
      personal().lostNotes.set({ id, removal });
    },

    /** Whether one of this person's devices has kept a copy because the note was removed. */
    wasRemoved: (key: BodyKey) => personal().lostNotes.has(firstCopyId(key)),

    /** Keeps a note of a share that is going from this device, unless another space holds all of it. */
    keepFromShare(space: SpaceId, { id: doc, createdAt }: NoteRow, loss: Omit<Loss, 'createdAt'>) {
      const key = { space, doc };
      const home = homeOf(doc);
      const isElsewhere = home !== undefined && home !== space;
      try {
        if (isElsewhere && !missingFrom(log.view({ space: home, doc }), log.view(key))) return;
        if (!isEmptyDraft(key)) keepCopy(key, { ...loss, createdAt });
      } catch (error) {
        // A damaged note must not stop the others being kept.
        console.error(`Could not keep a copy of note ${doc}:`, error);
      }
    },
  };
}

export type LostNotes = ReturnType<typeof createLostNotes>;
