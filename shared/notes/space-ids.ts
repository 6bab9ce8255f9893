// Apart from the schemas, so that the renderer can have these without loading a validator.
import type { FolderId, SpaceId } from './workspace.js';

/** A device's name for its owner's own space. */
export const PERSONAL_SPACE = 'personal' as SpaceId;

/** A shared folder has its space's id. */
export const rootFolderOf = (id: SpaceId) => id as string as FolderId;
