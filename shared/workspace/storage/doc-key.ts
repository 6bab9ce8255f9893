import type { Id } from '../id.js';

/** Names a space: one workspace doc with its content docs, which are stored and synced together. */
export type SpaceId = Id<'space'>;

/** Names a content doc within its space. It matches `ID_PATTERN`. */
export type DocId = Id<'doc'>;

/** A space's tables and settings are in the doc named 'workspace'. */
export type DocName = DocId | 'workspace';

export type DocKey = { space: SpaceId; doc: DocName };

/** One string for a doc, to key a Map by. */
export const nameOf = ({ space, doc }: DocKey) => `${space}/${doc}`;

export const workspaceOf = (space: SpaceId): DocKey => ({ space, doc: 'workspace' });
