import type { FolderTree } from './folder-tree.js';
import type { ListPage, ListQuery, NoteCounts, NoteSummary, Range } from './list.js';
import type { FolderId, NoteId, Space } from './workspace.js';

/** Questions that the index answers without loading any Y.Doc. */
export type NoteQueries = {
  page: (query: ListQuery, range: Range) => ListPage;
  ids: (query: ListQuery, range: Range) => NoteId[];
  /** The note's place in the list, or `null` if it is not in it. */
  position: (query: ListQuery, id: NoteId) => number | null;
  note: (id: NoteId) => NoteSummary | null;
  counts: () => NoteCounts;
  folderTree: () => FolderTree;
};

/** All the spaces on a device, as actions see them. The host provides it. */
export type Library = {
  now: () => number;
  /** Up to date with every change made so far. */
  index: () => NoteQueries;
  /** Throws if there is no such note. */
  spaceOfNote: (id: NoteId) => Space;
  /** The personal space for `null`. Throws if there is no such folder. */
  spaceOfFolder: (id: FolderId | null) => Space;
  /** Gives a new note, which is not open, all of another's content. */
  copyBody: (from: NoteId, to: NoteId) => void;
  /** Removes notes' rows and bodies. */
  erase: (ids: readonly NoteId[]) => void;
  /** Has the note erased if it is still empty when it is closed. */
  markDraft: (id: NoteId) => void;
};
