import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { cleanName } from './folder-actions.js';
import type { Library } from './library.js';
import { PERSONAL_SPACE } from './space-ids.js';
import { FolderId, SmartFolder } from './workspace.js';

const tableOf = (library: Library) => library.space(PERSONAL_SPACE).tables.smartFolders;

export const smartFolderActions = {
  listSmartFolders: defineAction({
    description: 'Returns the saved searches, by name.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.index().smartFolders(),
  }),

  saveSmartFolder: defineAction({
    description: 'Creates or changes a saved search. A note must meet all of its conditions.',
    kind: 'mutation',
    input: SmartFolder,
    run: (library: Library, row) =>
      tableOf(library).set({ ...row, _v: 1, name: cleanName(row.name) }),
  }),

  deleteSmartFolder: defineAction({
    description: 'Deletes a saved search, and no notes.',
    kind: 'mutation',
    input: type({ id: FolderId }),
    run: (library: Library, { id }) => tableOf(library).delete(id),
  }),
};
