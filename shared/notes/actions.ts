import type { BoundActions } from '../workspace/index.js';
import { folderActions } from './folder-actions.js';
import { noteActions } from './note-actions.js';
import { queryActions } from './query-actions.js';

/** Everything that can be asked of Russet's data, by any way in. */
export const actions = { ...queryActions, ...noteActions, ...folderActions };

export type Actions = BoundActions<typeof actions>;
