import type { FolderId, NoteId } from './workspace.js';

/** A note at the far end of a link. */
export type LinkTarget = { id: NoteId; title: string; isTrashed: boolean };

export type LinkSuggestion = {
  id: NoteId;
  title: string;
  folderId: FolderId | null;
  /** Where the words were found. With none typed, a note is offered for being recent. */
  match: 'exact' | 'title' | 'text' | 'recent';
};

export type Backlinks = { total: number; notes: { id: NoteId; title: string; preview: string }[] };

export type LinkQueries = {
  targets: (ids: readonly string[]) => LinkTarget[];
  suggestions: (typed: string, exceptId: NoteId) => LinkSuggestion[];
  backlinks: (id: NoteId, limit: number) => Backlinks;
};
