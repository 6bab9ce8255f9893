import type { ContentHandle, OpenDocument } from '../workspace/index.js';
import type { FolderNode, FolderTree } from './folder-tree.js';
import type { LinkQueries } from './links.js';
import type { ListPage, ListQuery, NoteCounts, NoteSummary, Range } from './list.js';
import type { LockActions } from './locks.js';
import type { Notices } from './notices.js';
import type { SyncService } from './sync.js';
import type { Version, VersionReason } from './versions.js';
import type { FolderId, NoteId, SmartFolderRow, Space, SpaceId } from './workspace.js';

/** Questions that the index answers without loading any Y.Doc. */
export type NoteQueries = {
  page: (query: ListQuery, range: Range) => ListPage;
  ids: (query: ListQuery, range: Range) => NoteId[];
  /** The note's place in the list, or `null` if it is not in it. */
  position: (query: ListQuery, id: NoteId) => number | null;
  note: (id: NoteId) => NoteSummary | null;
  /** The notes with this title, whatever its case and accents, in the trash too. */
  titled: (title: string) => NoteSummary[];
  links: LinkQueries;
  counts: () => NoteCounts;
  folderTree: () => FolderTree;
  smartFolders: () => SmartFolderRow[];
};

export type BodyKey = { space: SpaceId; doc: NoteId };

/** Earlier states of notes, as this device saw them. */
export type History = {
  /** Newest first. */
  list: (id: NoteId) => Version[];
  /** A copy that is stored nowhere. Throws if there is no such version. */
  read: (id: NoteId, versionId: number) => ContentHandle;
  /** Keeps the note as it is now. Returns the version's id, unless the note is empty. */
  take: (key: BodyKey, reason: VersionReason) => number | undefined;
  /** Keeps, and never thins, content that was meant for the note but did not go into it. */
  keepRejected: (id: NoteId, content: ContentHandle) => void;
};

/** All the spaces on a device, as actions see them. The host provides it. */
export type Library = {
  now: () => number;
  /** The index's queries, after bringing it up to date with every change made on this device. */
  index: () => NoteQueries;
  /** The spaces that this device belongs to. */
  spaceIds: () => SpaceId[];
  space: (id: SpaceId) => Space;
  /** Throws if there is no such note. */
  spaceOfNote: (id: NoteId) => Space;
  /** The personal space for `null`. Throws if there is no such folder. */
  spaceOfFolder: (id: FolderId | null) => Space;
  /** Throws if there is no such folder. */
  folder: (id: FolderId) => FolderNode;
  isLocked: (id: NoteId) => boolean;
  /** Rejects if there is no such note, or if it is locked against this caller. */
  openBody: (id: NoteId) => Promise<OpenDocument>;
  /** Merges all of one body's content into another. */
  copyBody: (from: BodyKey, to: BodyKey) => void;
  /** Removes notes' rows and bodies from a space, and records that in its `erased` table. */
  erase: (space: Space, ids: readonly NoteId[], movedTo?: SpaceId) => void;
  /** Copies a share's notes to one's own Recently Deleted, before leaving it. */
  keepCopies: (space: Space) => void;
  /** Has the note erased if it is still empty, or holds only `tag`, when it is closed. */
  markDraft: (id: NoteId, tag?: string) => void;
  /** Makes a note's tags and words count in lists at once, and not after the usual pause. */
  indexNow: (key: BodyKey) => void;
  history: History;
  notices: Notices;
  /** Loads the code for locked notes if need be. */
  locks: () => Promise<LockActions>;
  /** Loads sync's code if need be. */
  sync: () => Promise<SyncService>;
};
