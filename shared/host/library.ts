import { type } from 'arktype';
import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import type { BodyKey, Library } from '../notes/library.js';
import {
  NoteId,
  type ErasedRow,
  type FolderId,
  type Space,
  type SpaceId,
} from '../notes/workspace.js';
import { createKv, defineKv } from '../workspace/index.js';
import { bodySummary, readBody } from './body-text.js';
import type { LostNotes } from './lost-notes.js';
import type { IndexQueries } from './note-index/queries.js';
import type { Storage } from './storage.js';
import { eraseExpiredNotes } from './trash.js';
import { toBase64 } from '../workspace/bytes.js';
import { LOCKED } from '../notes/lock-text.js';
import { widenSeen } from '../workspace/yjs/updates.js';

const libraryState = {
  draftIds: defineKv(NoteId.array(), []),
  /** For the drafts that were started in a tag, and so with that tag in them. */
  draftTags: defineKv(type('Record<string, string>'), {}),
  hasWelcomed: defineKv(type('boolean'), false),
};

/** What actions work on, and the chores that keep it tidy. */
export type HostLibrary = Library & {
  /**
   * The space of a note, without loading it. While a space is not loaded nothing in it can change,
   * so the index is right.
   */
  spaceOfBody: (id: NoteId) => SpaceId;
  /** Once a draft is closed it is an ordinary note, or gone if nothing was written in it. */
  settleDraft: (id: NoteId) => void;
  /** Settles every draft, such as those that were open when the app last ran. */
  settleDrafts: () => void;
  /**
   * Erases the notes that have been in the trash for `TRASH_DAYS`, in spaces that are up to date.
   */
  eraseExpired: () => void;
  /** True once in a data folder's life, and only if it holds no notes. */
  claimWelcome: () => boolean;
};

export function createLibrary(
  { spaces, log, settings, indexLookups, now }: Storage,
  index: () => IndexQueries,
  {
    sync,
    locks,
    history,
    notices,
    indexNow,
    lostNotes,
    isUpToDate,
  }: Pick<Library, 'sync' | 'locks' | 'history' | 'notices' | 'indexNow'> & {
    lostNotes: LostNotes;
    isUpToDate: (space: SpaceId) => boolean;
  },
): HostLibrary {
  const state = createKv(libraryState, settings);

  function findSpace(table: 'notes' | 'folders', id: NoteId | FolderId) {
    const holds = ({ tables }: Space) => tables[table].has(id as never);
    const indexed = index().spaceOf(table, id);
    // The index falls behind while the disk is failing.
    return indexed && holds(spaces.get(indexed)) ? spaces.get(indexed) : spaces.findLoaded(holds);
  }

  function throwMissing(what: string, id: string): never {
    throw new Error(`There is no ${what} with the id ${id}.`);
  }

  const spaceOfNote = (id: NoteId) => findSpace('notes', id) ?? throwMissing('note', id);

  function spaceOfBody(id: NoteId) {
    const listed = index().spaceOf('notes', id);
    return listed && !spaces.isLoaded(listed) ? listed : spaceOfNote(id).id;
  }

  function isLocked(id: NoteId) {
    const hasIndexOnly = !spaces.isLoaded(PERSONAL_SPACE);
    return hasIndexOnly ? indexLookups.isLocked(id) : spaces.locks().isLocked(id);
  }

  function refuseIfLocked(id: NoteId) {
    if (isLocked(id)) throw new Error(LOCKED);
  }

  /** @param sealedSoFar what a locked note's plain doc held when it was last sealed */
  function stateVectorOf(space: SpaceId, doc: NoteId, sealedSoFar: string | undefined) {
    try {
      return widenSeen(sealedSoFar, log.view({ space, doc }));
    } catch {
      // A damaged note can still be deleted. Other devices will offer theirs back.
      return toBase64(Y.encodeStateVector(new Map()));
    }
  }

  function erase({ id: space, tables, batch }: Space, ids: readonly NoteId[], to?: SpaceId) {
    // Other people read a share's `erased` table, so it does not say where a note went.
    let movedTo: ErasedRow['movedTo'] = null;
    if (to) movedTo = space === PERSONAL_SPACE ? to : 'elsewhere';
    const locksOf = (id: NoteId) => (space === PERSONAL_SPACE ? spaces.locks().activeOf(id) : []);
    const docs = ids.flatMap((id) => [...locksOf(id).map((lock) => lock.id), id]);
    batch(() => {
      for (const id of docs) {
        const createdAt = tables.notes.get(id)?.createdAt ?? now();
        const before = tables.erased.get(id);
        const seen = stateVectorOf(space, id, before?.isForLock && before.seen);
        tables.notes.delete(id);
        tables.erased.delete(id);
        const row: ErasedRow = { id, _v: 1, seen, createdAt, movedTo };
        if (space !== PERSONAL_SPACE) row.remover = lostNotes.removerMark({ space, doc: id }, seen);
        tables.erased.set(row);
      }
    });
    // An editor may send a last keystroke to a note that has moved. The body waits for it to close.
    for (const doc of docs) if (!to || !log.isOpen({ space, doc })) log.remove({ space, doc });
  }

  function isUnwritten(key: BodyKey, tag: string | undefined) {
    const { title, preview } = bodySummary(log, key);
    if (title === '') return true;
    if (title !== tag || preview !== '') return false;
    const { files, yaml } = readBody(log, key);
    return files.length === 0 && yaml === '';
  }

  function settleDraft(doc: NoteId) {
    const draftIds = state.get('draftIds');
    if (!draftIds.includes(doc)) return;
    const space = findSpace('notes', doc);
    if (space && log.isOpen({ space: space.id, doc })) return;
    state.set(
      'draftIds',
      draftIds.filter((each) => each !== doc),
    );
    const { [doc]: tag, ...otherTags } = state.get('draftTags');
    if (tag) state.set('draftTags', otherTags);
    if (!space || isLocked(doc) || !isUnwritten({ space: space.id, doc }, tag)) return;
    // One that held something before it was emptied waits in the trash, with its history.
    if (history.list(doc).length > 0) space.tables.notes.update(doc, { deletedAt: now() });
    else erase(space, [doc]);
  }

  const library: Library = {
    now,
    index,
    erase,
    sync,
    locks,
    history: {
      ...history,
      read(id, versionId) {
        refuseIfLocked(id);
        return history.read(id, versionId);
      },
    },
    notices,
    indexNow,
    isLocked,
    async openBody(id) {
      refuseIfLocked(id);
      return spaces.bodiesOf(spaceOfBody(id)).open(id);
    },
    spaceIds: spaces.ids,
    space: spaces.get,
    spaceOfNote,
    spaceOfFolder: (id) =>
      id === null
        ? spaces.get(PERSONAL_SPACE)
        : (findSpace('folders', id) ?? throwMissing('folder', id)),
    folder: (id) => index().folderTree().byId.get(id) ?? throwMissing('folder', id),
    // Through a Y.Doc, which drops deleted text that the log may still hold.
    copyBody: (from, to) => log.append(to, Y.encodeStateAsUpdate(log.view(from))),
    keepCopies({ id, tables }) {
      spaces.get(PERSONAL_SPACE).batch(() => {
        for (const row of tables.notes.getAll()) {
          lostNotes.keepFromShare(id, row, { kind: 'left', isRepeat: false });
        }
      });
    },
    markDraft(id, tag) {
      state.set('draftIds', [...state.get('draftIds'), id]);
      if (tag) state.set('draftTags', { ...state.get('draftTags'), [id]: tag });
    },
  };

  return {
    ...library,
    spaceOfBody,
    settleDraft,
    settleDrafts: () => state.get('draftIds').forEach(settleDraft),
    eraseExpired: () => eraseExpiredNotes(library, index(), isUpToDate),
    claimWelcome() {
      if (state.get('hasWelcomed')) return false;
      state.set('hasWelcomed', true);
      const { all, trash } = index().counts();
      return !all && !trash;
    },
  };
}
