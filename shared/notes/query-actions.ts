import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { flattenFolders } from './folder-tree.js';
import type { Library } from './library.js';
import { MAX_SEARCH_LENGTH } from './limits.js';
import { ListQuery, type NoteState } from './list.js';
import { NoteId, type Space } from './workspace.js';

const Count = type('number.integer >= 0');
const ListRange = type({ query: ListQuery, offset: Count, limit: Count });
const ALL_NOTES: ListQuery = { scope: 'all', sort: 'edited', search: '' };

function unreadableRowsOf({ id: space, tables }: Space) {
  return Object.entries(tables).flatMap(([table, rows]) =>
    rows.getUnreadable().map((row) => ({ space, table, ...row })),
  );
}

export const queryActions = {
  listNotes: defineAction({
    description:
      'Returns a page of notes, 50 unless told, and their total. Pinned ones come first, then by default the last edited. ' +
      'query.scope is "all" (the default), "trash", a folder’s id, "#" and a tag in lower case, or "?" and a saved search’s id. ' +
      'query.search looks in every folder, unless query.isSearchInScope is set.',
    kind: 'query',
    input: type({ 'query?': ListQuery.partial(), 'offset?': Count, 'limit?': Count }),
    run: (library: Library, { query, offset = 0, limit = 50 }) =>
      library.index().page({ ...ALL_NOTES, ...query }, { offset, limit }),
  }),

  searchNotes: defineAction({
    description:
      'Finds the notes outside the trash that contain all of the query’s words or parts of words, whatever their case and accents. ' +
      'Returns their total and the best, 20 unless told, each with a snippet, and the attachment’s name if it is from one.',
    kind: 'query',
    input: type({
      query: type.string.atMostLength(MAX_SEARCH_LENGTH),
      'offset?': Count,
      'limit?': Count,
    }),
    run(library: Library, { query: search, offset = 0, limit = 20 }) {
      const { total, notes } = library.index().page({ ...ALL_NOTES, search }, { offset, limit });
      return {
        total,
        notes: notes.map(({ match, preview, ...note }) => ({
          ...note,
          snippet: match?.snippet.map(({ text }) => text).join('') ?? preview,
          ...(match?.file && { attachment: match.file.name }),
        })),
      };
    },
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

  listNoteStates: defineAction({
    description:
      'Returns each note’s folder, and whether it is pinned or deleted, if it still exists.',
    kind: 'query',
    input: type({ ids: NoteId.array() }),
    run(library: Library, { ids }) {
      const index = library.index();
      return ids.flatMap((id): NoteState[] => {
        const note = index.note(id);
        if (!note) return [];
        const { folderId, isPinned, deletedAt } = note;
        return [{ id, folderId, isPinned, isDeleted: deletedAt !== null }];
      });
    },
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

  listUnreadableRows: defineAction({
    description:
      'Returns the stored rows that this version cannot read, each with the reason. They are kept as they are.',
    kind: 'query',
    input: type({}),
    run: (library: Library) =>
      library.spaceIds().flatMap((space) => unreadableRowsOf(library.space(space))),
  }),

  countNotes: defineAction({
    description:
      'Counts the notes in each folder, tag (#) and saved search (?), in all, and in the trash.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.index().counts(),
  }),
};
