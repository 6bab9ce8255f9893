import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { flattenFolders } from './folder-tree.js';
import type { Library } from './library.js';
import { ListQuery } from './list.js';
import { NoteId } from './workspace.js';

const ListRange = type({
  query: ListQuery,
  offset: 'number.integer >= 0',
  limit: 'number.integer >= 0',
});

export const queryActions = {
  listNotes: defineAction({
    description: 'Returns a page of a folder’s notes, or of the results of a search.',
    kind: 'query',
    input: ListRange,
    run: (library: Library, { query, ...range }) => library.index().page(query, range),
  }),

  listNoteIds: defineAction({
    description: 'Returns just the ids in a stretch of a list.',
    kind: 'query',
    input: ListRange,
    run: (library: Library, { query, ...range }) => library.index().ids(query, range),
  }),

  locateNote: defineAction({
    description: 'Returns a note’s place in a list, or null if it is not in it.',
    kind: 'query',
    input: type({ query: ListQuery, id: NoteId }),
    run: (library: Library, { query, id }) => library.index().position(query, id),
  }),

  getNote: defineAction({
    description: 'Returns a note’s title, folder and dates, or null if there is no such note.',
    kind: 'query',
    input: type({ id: NoteId }),
    run: (library: Library, { id }) => library.index().note(id),
  }),

  findNotesByTitle: defineAction({
    description: 'Returns the notes with a title, whatever its case and accents, in the trash too.',
    kind: 'query',
    input: type({ title: 'string' }),
    run: (library: Library, { title }) => library.index().titled(title),
  }),

  listSpacesOf: defineAction({
    description: 'Returns the ids of the spaces that hold some notes.',
    kind: 'query',
    input: type({ ids: NoteId.array() }),
    run: (library: Library, { ids }) => [...new Set(ids.map((id) => library.spaceOfNote(id).id))],
  }),

  listFolders: defineAction({
    description: 'Returns all folders, in the order that the sidebar shows them.',
    kind: 'query',
    input: type({}),
    run: (library: Library) =>
      flattenFolders(library.index().folderTree().roots).map(
        ({ id, name, icon, parentId, spaceId }) => ({ id, name, icon, parentId, spaceId }),
      ),
  }),

  countNotes: defineAction({
    description: 'Counts the notes in each folder, in all, and in the trash.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.index().counts(),
  }),
};
