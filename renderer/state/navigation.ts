import type { NoteSummary, Scope, SortOrder } from '../../shared/notes/list.js';
import type { FolderId, NoteId } from '../../shared/notes/workspace.js';
import type { Unsubscribe } from '../../shared/workspace/signal.js';
import type { ListState } from './list.svelte.js';
import type { NoteSelection } from './selection.svelte.js';
import type { VisitHistory } from './visit-history.svelte.js';

/**
 * Where the user is: the list's query (its scope, order and search) and the notes selected in it.
 *
 * Going somewhere takes several requests to the host, so each step waits in a queue for the one
 * before. The selection has "settled" when that queue is empty.
 */
export type Navigation = {
  list: ListState;
  selection: NoteSelection;
  visits: VisitHistory;
  /** What the sidebar has selected: a folder, a tag, a smart folder, all notes or the trash. */
  get scope(): Scope;
  /** The scope, if it is a folder. */
  get folderId(): FolderId | null;
  get sort(): SortOrder;
  get isReversed(): boolean;
  /** A search keeps to the scope, and does not look in all notes. */
  get isSearchInScope(): boolean;
  /** As it was typed, untrimmed. */
  get search(): string;
  /** Whether `keepResult` has been called since the search was last edited. */
  get isResultKept(): boolean;

  /** Queues a step. The step must not await another queued step, which would wait for it in turn. */
  enqueue: (step: () => Promise<unknown>) => Promise<void>;
  /** Resolves once every step that has been queued so far has ended. */
  settled: () => Promise<void>;
  /** Runs `act` once the selection has settled. The main window runs it at once if it has already. */
  whenSettled: (act: () => void) => void;
  /** Brings the list and the selection up to date with the host. */
  refresh: () => Promise<void>;

  setScope: (scope: Scope) => Promise<unknown>;
  setSort: (sort: SortOrder) => Promise<void>;
  setReversed: (isReversed: boolean) => Promise<void>;
  setSearchInScope: (isInScope: boolean) => Promise<void>;
  /** Clearing the search returns to the note that was open before it, unless a result was kept. */
  setSearch: (search: string) => Promise<void>;
  /** Says that the user has taken up the open search result, so it stays open after the search. */
  keepResult: () => void;

  /** Ends any search and opens the note. The scope changes only if the note is outside it. */
  showNote: (note: NoteSummary) => Promise<void>;
  /** Opens a new note, which the host may not have listed yet. */
  showDraft: (note: NoteSummary) => Promise<void>;
  /** Runs `move`, which moves notes, and does not follow the open note to its new folder. */
  keepScopeDuring: (move: () => Promise<unknown>) => Promise<void>;

  /** Moves or extends the selection to the row that `to` gives for the open note's position. */
  move: (to: (position: number) => number, isExtending: boolean) => Promise<void>;
  selectAll: () => Promise<void>;
  /** Adds a note to the selection, or takes it out. */
  toggle: (id: NoteId) => Promise<void>;
  /** Has the open note's row scrolled into view. */
  reveal: () => Promise<void>;
  /** Calls back with the position of a row that should be scrolled into view. */
  onReveal: (listener: (position: number) => void) => Unsubscribe;
};
