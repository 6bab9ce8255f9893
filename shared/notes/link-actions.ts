import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import type { Library } from './library.js';
import { MAX_SEARCH_LENGTH } from './limits.js';
import { NoteId } from './workspace.js';

export const linkActions = {
  listLinkTargets: defineAction({
    description:
      'Returns the titles of those of some notes that exist, and which are in the trash.',
    kind: 'query',
    input: type({ ids: NoteId.array() }),
    run: (library: Library, { ids }) => library.index().links.targets(ids),
  }),

  suggestLinks: defineAction({
    description:
      'Returns a few notes that another could link to: by title, then text, else recent.',
    kind: 'query',
    input: type({ typed: type.string.atMostLength(MAX_SEARCH_LENGTH), fromId: NoteId }),
    run: (library: Library, { typed, fromId }) => library.index().links.suggestions(typed, fromId),
  }),

  listBacklinks: defineAction({
    description:
      'Returns the notes outside the trash that link to a note, the last edited first: 50 unless told.',
    kind: 'query',
    input: type({ id: NoteId, 'limit?': 'number.integer >= 0' }),
    run: (library: Library, { id, limit = 50 }) => library.index().links.backlinks(id, limit),
  }),
};
