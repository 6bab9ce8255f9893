import { type } from 'arktype';
import { createId, defineAction } from '../workspace/index.js';
import type { Library } from './library.js';
import { FolderId, NoteId, type NoteRow } from './workspace.js';

const Notes = type({ ids: NoteId.array() });
const InFolder = type({ folderId: FolderId.or('null') });

function addRow(library: Library, id: NoteId, folderId: FolderId | null) {
  const space = library.spaceOfFolder(folderId);
  if (space.tables.notes.isStored(id))
    throw new Error(`There is already a note with the id ${id}.`);
  const now = library.now();
  const row = { id, folderId, isPinned: false, createdAt: now, updatedAt: now, deletedAt: null };
  space.tables.notes.set({ ...row, _v: 1 });
  return space;
}

/** Changes all of the notes, or none if one of them does not exist. */
function updateNotes(
  library: Library,
  ids: readonly NoteId[],
  change: (row: NoteRow) => Partial<NoteRow>,
) {
  const spaces = ids.map(library.spaceOfNote);
  for (const space of new Set(spaces)) {
    const { notes } = space.tables;
    space.batch(() => {
      for (const id of ids.filter((_, at) => spaces[at] === space)) {
        const row = notes.get(id);
        if (row) notes.update(id, change(row));
      }
    });
  }
}

const rowOf = (library: Library, id: NoteId) => library.spaceOfNote(id).tables.notes.get(id);

export const noteActions = {
  createNote: defineAction({
    description: 'Creates a note from plain text, and returns its id.',
    kind: 'mutation',
    input: InFolder.and({ text: 'string' }),
    async run(library: Library, { folderId, text }) {
      const id = createId<NoteId>();
      const body = await addRow(library, id, folderId).documents.notes.body.open(id);
      body.write(text);
      body.close();
      return id;
    },
  }),

  // The caller picks the id, so that an editor can take keys before the host has answered.
  startDraft: defineAction({
    description: 'Creates an empty note, which disappears again if it is closed while empty.',
    kind: 'mutation',
    input: InFolder.and({ id: NoteId }),
    run(library: Library, { id, folderId }) {
      addRow(library, id, folderId);
      library.markDraft(id);
    },
  }),

  duplicateNotes: defineAction({
    description: 'Copies notes within their folders, and returns the ids of the copies.',
    kind: 'mutation',
    input: Notes,
    run: (library: Library, { ids }) =>
      ids.map((id) => {
        const folderId = rowOf(library, id)?.folderId ?? null;
        const hasFolder = folderId && library.spaceOfNote(id).tables.folders.has(folderId);
        const copyId = createId<NoteId>();
        addRow(library, copyId, hasFolder ? folderId : null);
        library.copyBody(id, copyId);
        return copyId;
      }),
  }),

  pinNotes: defineAction({
    description: 'Pins notes to the top of their lists, or unpins them.',
    kind: 'mutation',
    input: Notes.and({ isPinned: 'boolean' }),
    run: (library: Library, { ids, isPinned }) => updateNotes(library, ids, () => ({ isPinned })),
  }),

  moveNotes: defineAction({
    description: 'Moves notes to a folder, or to none, and so out of the trash.',
    kind: 'mutation',
    input: Notes.and(InFolder),
    run(library: Library, { ids, folderId }) {
      const target = library.spaceOfFolder(folderId);
      if (ids.some((id) => library.spaceOfNote(id) !== target)) {
        throw new Error('Notes cannot be moved to another space.');
      }
      updateNotes(library, ids, () => ({ folderId, deletedAt: null }));
    },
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
      const kept = ids.find((id) => rowOf(library, id)?.deletedAt === null);
      if (kept) throw new Error(`Note ${kept} is not in Recently Deleted, so nothing was erased.`);
      library.erase(ids);
    },
  }),
};
