import { type } from 'arktype';
import { PERSONAL_SPACE } from './space-ids.js';
import { createId, defineAction } from '../workspace/index.js';
import type { Library } from './library.js';
import {
  isViewOnly,
  moveNotesAcross,
  refuseEndedShare,
  refuseLocked,
  removeShare,
  requireEditable,
  shareOf,
  sharesOf,
  VIEW_ONLY,
} from './spaces.js';
import { FolderId, NoteId, type NoteRow, type Space } from './workspace.js';

const Notes = type({ ids: NoteId.array() });
const InFolder = type({ folderId: FolderId.or('null') });

/** Adds a new note's row to the space that holds the folder, and returns that space. */
export function addRow(library: Library, id: NoteId, folderId: FolderId | null) {
  const space = requireEditable(library, library.spaceOfFolder(folderId));
  if (space.tables.notes.isStored(id)) {
    throw new Error(`There is already a note with the id ${id}.`);
  }
  const now = library.now();
  const row = { id, folderId, isPinned: false, createdAt: now, updatedAt: now, deletedAt: null };
  space.tables.notes.set({ ...row, _v: 1 });
  return space;
}

/** The notes' rows, by space. Throws, before anything has changed, if one does not exist. */
function rowsBySpace(library: Library, ids: readonly NoteId[]) {
  const groups = new Map<Space, NoteRow[]>();
  for (const id of new Set(ids)) {
    const space = library.spaceOfNote(id);
    const row = space.tables.notes.get(id);
    const rows = groups.get(space) ?? [];
    if (row) rows.push(row);
    groups.set(space, rows);
  }
  return [...groups];
}

/** As `rowsBySpace`. It also throws if one of the notes may only be viewed. */
function editableRowsBySpace(library: Library, ids: readonly NoteId[]) {
  const groups = rowsBySpace(library, ids);
  for (const [space] of groups) requireEditable(library, space);
  return groups;
}

function updateRows(
  space: Space,
  rows: readonly NoteRow[],
  change: (row: NoteRow) => Partial<NoteRow>,
) {
  space.batch(() => rows.forEach((row) => space.tables.notes.update(row.id, change(row))));
}

const updateNotes = (
  library: Library,
  ids: readonly NoteId[],
  change: (row: NoteRow) => Partial<NoteRow>,
) => editableRowsBySpace(library, ids).forEach(([space, rows]) => updateRows(space, rows, change));

async function moveNotes(library: Library, ids: readonly NoteId[], folderId: FolderId | null) {
  const target = requireEditable(library, library.spaceOfFolder(folderId));
  const groups = rowsBySpace(library, ids).map(([space, rows]) => {
    const share = shareOf(library, space);
    // A viewer can still file a shared note where they like.
    if (share?.kind === 'folder') requireEditable(library, space);
    return { space, rows, ownShare: share?.kind === 'note' ? share : undefined };
  });
  if (groups.some(({ space }) => space !== target)) refuseEndedShare(library, target);
  const isPersonal = target.id === PERSONAL_SPACE;
  if (!isPersonal) refuseLocked(library, ids, 'shared');
  if (!isPersonal && groups.some(({ ownShare }) => ownShare?.state === 'shared')) {
    throw new Error('A note that is shared by itself cannot go in a shared folder.');
  }

  for (const { space, rows, ownShare } of groups) {
    const moveAcross = () =>
      moveNotesAcross(
        library,
        space,
        target,
        rows.map((row) => ({ ...row, folderId, deletedAt: null })),
      );
    if (space === target) {
      updateRows(space, rows, () => ({ folderId, deletedAt: null }));
    } else if (!ownShare) {
      moveAcross();
    } else if (ownShare.state !== 'shared') {
      await removeShare(library, ownShare, moveAcross);
    } else {
      // Each person files a shared note where they like.
      sharesOf(library).place(ownShare.id, { parentId: folderId });
      if (!ownShare.isViewOnly) updateRows(space, rows, () => ({ deletedAt: null }));
    }
  }
}

/** A note's own folder, or none if that has gone or may only be viewed. */
function folderForCopy(library: Library, id: NoteId) {
  const folderId = library.index().note(id)?.folderId ?? null;
  const hasFolder = folderId && library.index().folderTree().byId.has(folderId);
  return hasFolder && !isViewOnly(library, library.spaceOfFolder(folderId)) ? folderId : null;
}

export const noteActions = {
  // The caller picks the id, so that an editor can take keystrokes before the host has answered.
  startDraft: defineAction({
    description: 'Creates an empty note, which disappears again if it is closed while empty.',
    kind: 'mutation',
    input: InFolder.and({ id: NoteId }),
    run(library: Library, { id, folderId }) {
      addRow(library, id, folderId);
      library.markDraft(id);
    },
  }),

  startTaggedDraft: defineAction({
    description:
      'Creates a note of an empty line and a tag, which disappears again if it is closed unchanged.',
    kind: 'mutation',
    input: type({ id: NoteId, tag: /^#\S+$/ }),
    async run(library: Library, { id, tag }) {
      addRow(library, id, null);
      const body = await library.openBody(id);
      body.write(`\n${tag}`);
      body.close();
      library.markDraft(id, tag);
      library.indexNow({ space: PERSONAL_SPACE, doc: id });
    },
  }),

  duplicateNotes: defineAction({
    description:
      'Copies notes within their folders, or to one folder or none, and returns the ids of the copies.',
    kind: 'mutation',
    isAdditive: true,
    input: Notes.and({ 'folderId?': FolderId.or('null') }),
    run(library: Library, { ids, folderId: chosenId }) {
      refuseLocked(library, ids, 'copied');
      return ids.map((id) => {
        const from = library.spaceOfNote(id);
        const folderId = chosenId === undefined ? folderForCopy(library, id) : chosenId;
        const copyId = createId<NoteId>();
        const to = addRow(library, copyId, folderId);
        library.copyBody({ space: from.id, doc: id }, { space: to.id, doc: copyId });
        return copyId;
      });
    },
  }),

  pinNotes: defineAction({
    description: 'Pins notes to the top of their lists, or unpins them.',
    kind: 'mutation',
    input: Notes.and({ isPinned: 'boolean' }),
    run: (library: Library, { ids, isPinned }) => updateNotes(library, ids, () => ({ isPinned })),
  }),

  moveNotes: defineAction({
    description:
      'Moves notes to a folder, or to none, and so out of the trash. Whoever shares that folder can then read them.',
    kind: 'mutation',
    input: Notes.and(InFolder),
    run: (library: Library, { ids, folderId }) => moveNotes(library, ids, folderId),
  }),

  trashNotes: defineAction({
    description: 'Moves notes to Recently Deleted.',
    kind: 'mutation',
    input: Notes,
    run: (library: Library, { ids }) =>
      updateNotes(library, ids, ({ deletedAt }) => ({ deletedAt: deletedAt ?? library.now() })),
  }),

  restoreNotes: defineAction({
    description: 'Brings notes back from Recently Deleted.',
    kind: 'mutation',
    input: Notes,
    run: (library: Library, { ids }) => updateNotes(library, ids, () => ({ deletedAt: null })),
  }),

  eraseNotes: defineAction({
    description: 'Deletes notes for good. They must be in Recently Deleted.',
    kind: 'mutation',
    input: Notes,
    run(library: Library, { ids }) {
      const all = rowsBySpace(library, ids);
      // Emptying the trash leaves the notes that this person may only view.
      const groups = all.filter(([space]) => !isViewOnly(library, space));
      if (groups.length === 0 && all.length > 0) throw new Error(VIEW_ONLY);
      const kept = groups.flatMap(([, rows]) => rows).find(({ deletedAt }) => deletedAt === null);
      if (kept) {
        throw new Error(`Note ${kept.id} is not in Recently Deleted, so nothing was erased.`);
      }
      for (const [space, rows] of groups) {
        library.erase(
          space,
          rows.map(({ id }) => id),
        );
      }
    },
  }),
};
