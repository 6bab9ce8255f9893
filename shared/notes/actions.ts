import type { BoundActions } from '../workspace/index.js';
import { bodyActions } from './body-actions.js';
import { embedActions } from './embed-actions.js';
import { folderActions } from './folder-actions.js';
import { historyActions } from './history-actions.js';
import { modeActions } from './mode-actions.js';
import { linkActions } from './link-actions.js';
import { lockActions } from './lock-actions.js';
import { noteActions } from './note-actions.js';
import { noticeActions } from './notice-actions.js';
import { queryActions } from './query-actions.js';
import { shareActions } from './share-actions.js';
import { smartFolderActions } from './smart-folder-actions.js';
import { syncActions } from './sync-actions.js';
import { tagActions } from './tag-actions.js';

/** Everything that can be asked of Russet's data, by any way in. */
export const actions = {
  ...queryActions,
  ...bodyActions,
  ...noteActions,
  ...linkActions,
  ...embedActions,
  ...tagActions,
  ...historyActions,
  ...lockActions,
  ...noticeActions,
  ...modeActions,
  ...folderActions,
  ...smartFolderActions,
  ...shareActions,
  ...syncActions,
};

export type Actions = BoundActions<typeof actions>;
