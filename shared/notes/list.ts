import { type } from 'arktype';
import type { FileMatch } from './file-texts.js';
import { MAX_SEARCH_LENGTH } from './limits.js';
import type { Highlighted } from './search-text.js';
import type { Section } from './sections.js';
import type { Summary } from './summary.js';
import type { SmartScope, TagScope } from './scopes.js';
import { FolderId, type NoteRow, type SpaceId } from './workspace.js';

export const Scope = FolderId.or("'all' | 'trash'").or(type(/^[#?]./).as<TagScope | SmartScope>());
export const SortOrder = type("'edited' | 'created' | 'title'");

/**
 * A search looks in every folder, or in the trash if that is the scope, and sorts by relevance. With
 * `isSearchInScope` it keeps to the scope, which for a folder includes the folders in it.
 */
export const ListQuery = type({
  scope: Scope,
  sort: SortOrder,
  search: type.string.atMostLength(MAX_SEARCH_LENGTH),
  'isSearchInScope?': 'boolean',
  /** Oldest first, or Z to A. Pinned notes still lead. */
  'isReversed?': 'boolean',
});

export type Scope = typeof Scope.infer;
export type SortOrder = typeof SortOrder.infer;
export type ListQuery = typeof ListQuery.infer;
export type Range = { offset: number; limit: number };

export type NoteSummary = Omit<NoteRow, '_v'> &
  Summary & {
    spaceId: SpaceId;
    tags: string[];
    /** The address of its first picture. */
    picture?: string;
    /** It then has only its title: no preview, tags or picture. */
    isLocked?: true;
  };
/** What moving, pinning, deleting and restoring can change about a note. */
export type NoteState = Pick<NoteRow, 'id' | 'folderId' | 'isPinned'> & { isDeleted: boolean };
/** A match has a `file` if the note was found by an attachment. The snippet is then from that. */
export type ListedNote = NoteSummary & {
  match?: { title: Highlighted; snippet: Highlighted; file?: FileMatch };
};

/** Some of a list's notes. The sections, if it has any, cover the whole list. */
export type ListPage = { total: number; sections: Section[]; offset: number; notes: ListedNote[] };

export type NoteCounts = Partial<Record<Scope, number>>;
