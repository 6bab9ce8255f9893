// A person loses a shared note when someone else removes it from the share, or when they leave the
// share. They then keep a copy in their own Recently Deleted, and get a notice.
//
// Each of their devices does this for itself, as each has its own versions of the note. The devices
// give the copy the same id, so it merges into one. Other people's copies have other ids. If two
// spaces held one id, the note would be removed from one of them, and that would make another copy.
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

export type LostNotes = {
  /**
   * The `remover` for a row in `erased`. Only the remover's own devices can tell whose mark it is.
   */
  removerMark: (key: BodyKey, seen: string) => string;
  /** Whether this person removed the note, on any of their devices. */
  isOwnRemoval: (key: BodyKey, erased: ErasedRow) => boolean;
  /** Call before the body of a removed note goes. Keeps a copy if this person has lost the note. */
  keepIfLost: (key: BodyKey, erased: ErasedRow) => void;
  /** Whether one of this person's devices has kept a copy because the note was removed. */
  wasRemoved: (key: BodyKey) => boolean;
  /**
   * Keeps a note of a share that is going from this device, unless another space holds all of it.
   */
  keepFromShare: (space: SpaceId, row: NoteRow, loss: Omit<Loss, 'createdAt'>) => void;
};

export function createLostNotes(storage: Storage, notices: Notices): LostNotes {
  const { log, spaces, writer, versions, fileUses, indexLookups, now } = storage;
  const personalId = createPersonalIds(storage);
  /**
   * Notes, as `space/id`, that were removed once their time in the trash was up. They get no copy.
   */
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
    return !versions.hasAny(key.doc);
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
  function copyPast(from: BodyKey, to: BodyKey) {
    writer.enqueue({
      run() {
        versions.copy(from.doc, to.doc);
        fileUses.copy(from, to);
      },
    });
  }

  function keepCopy(from: BodyKey, { kind, createdAt, isRepeat }: Loss) {
    const id = chooseCopyId(from, isRepeat);
    if (!id) return;
    const to = { space: PERSONAL_SPACE, doc: id };
    const body = log.view(from);
    const missing = log.has(to) ? missingFrom(log.view(to), body) : Y.encodeStateAsUpdate(body);
    copyPast(from, to);
    if (missing) log.append(to, missing);
    if (!isRepeat || !personal().notes.has(id)) {
      const time = now();
      const row = { folderId: null, isPinned: false, createdAt, updatedAt: time, deletedAt: time };
      personal().notes.set({ ...row, id, _v: 1 });
    }
    notices.add({ kind, noteId: id });
  }

  /** A locked note's body cannot be compared, but its row in `erased` says how much was sealed. */
  function isLockedWithAllOf(key: BodyKey) {
    const seen = spaces.locks().isLocked(key.doc) && personal().erased.get(key.doc)?.seen;
    return typeof seen === 'string' && !hasEditsBeyond(log.view(key), seen);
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
    for (const id of ids as Set<NoteId>) {
      const note = indexLookups.note(id);
      const deletedAt = note?.space === space ? note.deletedAt : null;
      if (deletedAt !== null && deletedAt <= now() - EXPIRED_AFTER_MS) {
        expired.add(`${space}/${id}`);
      }
    }
  });

  return {
    removerMark,
    isOwnRemoval,

    keepIfLost(key, erased) {
      const hasExpired = expired.delete(`${key.space}/${key.doc}`) && erased.movedTo === null;
      if (hasExpired || isOwnRemoval(key, erased) || homeOf(key.doc) || !log.has(key)) return;
      if (isEmptyDraft(key)) return;
      const id = firstCopyId(key);
      const removal = spaces.get(key.space).tables.erased.getWriteId(key.doc) ?? '';
      const isRepeat = personal().lostNotes.get(id)?.removal === removal;
      keepCopy(key, { kind: 'removed', createdAt: erased.createdAt, isRepeat });
      personal().lostNotes.set({ id, removal });
    },

    wasRemoved: (key) => personal().lostNotes.has(firstCopyId(key)),

    keepFromShare(space, { id: doc, createdAt }, loss) {
      const key = { space, doc };
      const home = homeOf(doc);
      const isElsewhere = home !== undefined && home !== space;
      try {
        if (isLockedWithAllOf(key)) return;
        if (isElsewhere && !missingFrom(log.view({ space: home, doc }), log.view(key))) return;
        if (!isEmptyDraft(key)) keepCopy(key, { ...loss, createdAt });
      } catch (error) {
        // A damaged note must not stop the others being kept.
        console.error(`Could not keep a copy of note ${doc}:`, error);
      }
    },
  };
}
