import { type } from 'arktype';
import * as Y from 'yjs';
import type { Library } from '../../shared/notes/library.js';
import { TRASH_DAYS } from '../../shared/notes/limits.js';
import { summarize } from '../../shared/notes/summary.js';
import { NoteId, PERSONAL_SPACE, type FolderId } from '../../shared/notes/workspace.js';
import { createKv, defineKv, type KvStorage } from '../../shared/workspace/index.js';
import { bodyLines, readBody } from './body-text.js';
import type { createIndexQueries } from './note-index/queries.js';
import type { Spaces } from './spaces.js';
import type { UpdateLog } from './update-log.js';

const DAY_MS = 24 * 60 * 60 * 1000;

const libraryState = {
  draftIds: defineKv(NoteId.array(), []),
  hasWelcomed: defineKv(type('boolean'), false),
};

/** What actions work on, and the chores that keep it tidy. */
export function createLibrary({
  spaces,
  log,
  index,
  settings,
  now,
}: {
  spaces: Spaces;
  log: UpdateLog;
  index: () => ReturnType<typeof createIndexQueries>;
  settings: KvStorage;
  now: () => number;
}) {
  const state = createKv(libraryState, settings);

  // Memory is asked first, since the index falls behind while the disk is failing.
  const findSpaceId = (table: 'notes' | 'folders', id: NoteId | FolderId) =>
    spaces.findLoaded(({ tables }) => tables[table].has(id as never)) ?? index().spaceOf(table, id);

  function spaceIdOf(table: 'notes' | 'folders', id: NoteId | FolderId) {
    const spaceId = findSpaceId(table, id);
    if (spaceId) return spaceId;
    throw new Error(`There is no ${table === 'notes' ? 'note' : 'folder'} with the id ${id}.`);
  }

  const keyOf = (id: NoteId) => ({ space: spaceIdOf('notes', id), doc: id });

  function erase(ids: readonly NoteId[]) {
    const keys = ids.map(keyOf);
    for (const spaceId of new Set(keys.map(({ space }) => space))) {
      const { tables, batch } = spaces.get(spaceId);
      batch(() => keys.forEach(({ doc }) => tables.notes.delete(doc)));
    }
    keys.forEach(log.remove);
  }

  /** Once a draft is closed it is an ordinary note, or gone if nothing was written in it. */
  function settleDraft(id: NoteId) {
    const draftIds = state.get('draftIds');
    if (!draftIds.includes(id)) return;
    const space = findSpaceId('notes', id);
    if (space && log.boundDoc({ space, doc: id })) return;
    state.set(
      'draftIds',
      draftIds.filter((each) => each !== id),
    );
    if (space && summarize(bodyLines(log, { space, doc: id })).title === '') erase([id]);
  }

  const library: Library = {
    now,
    index,
    erase,
    spaceOfNote: (id) => spaces.get(spaceIdOf('notes', id)),
    spaceOfFolder: (id) => spaces.get(id === null ? PERSONAL_SPACE : spaceIdOf('folders', id)),
    copyBody(from, to) {
      // Through a Y.Doc, which drops deleted text that the log may still hold.
      log.append(keyOf(to), Y.encodeStateAsUpdate(readBody(log, keyOf(from))));
    },
    markDraft: (id) => state.set('draftIds', [...state.get('draftIds'), id]),
  };

  return {
    ...library,
    settleDraft,
    settleDrafts: () => state.get('draftIds').forEach(settleDraft),
    eraseExpired: () => erase(index().trashedBy(now() - TRASH_DAYS * DAY_MS)),
    /** True once in a data folder's life, and only if it holds no notes. */
    claimWelcome() {
      if (state.get('hasWelcomed')) return false;
      state.set('hasWelcomed', true);
      const { all, trash } = index().counts();
      return !all && !trash;
    },
  };
}
