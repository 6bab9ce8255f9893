import { type } from 'arktype';
import { createId, defineAction } from '../workspace/index.js';
import { cleanName } from './folder-actions.js';
import type { Library } from './library.js';
import { PERSONAL_SPACE } from './space-ids.js';
import { FolderId, SmartFolder } from './workspace.js';

const tableOf = (library: Library) => library.space(PERSONAL_SPACE).tables.smartFolders;

const NO_CONDITIONS = {
  search: '',
  tag: null,
  folderId: null,
  isPinned: false,
  hasOpenItems: false,
  editedWithinDays: null,
};

export const smartFolderActions = {
  listSmartFolders: defineAction({
    description: 'Returns the saved searches, by name.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.index().smartFolders(),
  }),

  saveSmartFolder: defineAction({
    description:
      'Creates a saved search, or replaces the one with the id, and returns its id. A note must meet all of its conditions. The tag is in lower case, without its #.',
    kind: 'mutation',
    input: SmartFolder.partial().and({ name: 'string' }),
    run(library: Library, { id = createId<FolderId>(), name, ...conditions }) {
      tableOf(library).set({ ...NO_CONDITIONS, ...conditions, id, _v: 1, name: cleanName(name) });
      return id;
    },
  }),

  deleteSmartFolder: defineAction({
    description: 'Deletes a saved search, and no notes.',
    kind: 'mutation',
    input: type({ id: FolderId }),
    run: (library: Library, { id }) => tableOf(library).delete(id),
  }),
};
