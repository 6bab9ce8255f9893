import type { ListQuery, NoteSummary, Scope, SortOrder } from '../../shared/notes/list.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { isSmartScope, isTagScope } from '../../shared/notes/scopes.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { HostClient } from '../host/client.js';
import type { FoldersState } from './folders.svelte.js';
import { fromKv, type KvSource } from '../../shared/workspace/svelte/from-kv.js';
import { createListState } from './list.svelte.js';
import { createNavigation } from './navigation.svelte.js';
import { createSelection } from './selection.svelte.js';

const folderOf = (scope: Scope) =>
  scope === 'all' || scope === 'trash' || isTagScope(scope) || isSmartScope(scope) ? null : scope;

/** Where the user is: the folder, search and order of the list, and the notes selected in it. */
export function createBrowser(
  host: HostClient,
  preferences: KvSource<Preferences>,
  folders: FoldersState,
  isWriting: () => boolean,
) {
  const scope = fromKv(preferences, 'scope');
  const sort = fromKv(preferences, 'sort');
  let search = $state('');
  let noteBeforeSearch: NoteId | null = null;
  let isResultKept = false;
  let isMovingAway = false;
  /** One is last in the queue, and will see any change that is announced before it starts. */
  let isReconcileQueued = false;

  const query = (): ListQuery => ({
    scope: scope.current,
    sort: sort.current,
    search: search.trim(),
  });
  const folderId = () => folderOf(scope.current);
  const list = createListState(host, query);
  const openId = fromKv(preferences, 'openNoteId');
  const visits = createNavigation(host, openId);
  const selection = createSelection(host, openId, query, visits);
  const reveals = createSignal<number>();
  /** Navigation takes several requests, so each step waits for the one before. */
  let steps: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  /** New queries that have yet to choose their note. */
  let requeries = 0;

  function inTurn(step: () => Promise<unknown>) {
    waiting += 1;
    isReconcileQueued = false;
    const done = steps.then(step).finally(() => (waiting -= 1));
    steps = done.catch(() => {});
    return done;
  }

  function belongs({ deletedAt, folderId, tags }: NoteSummary) {
    if (scope.current === 'trash') return deletedAt !== null;
    const isTagged = tags.some((tag) => `#${tag}/`.startsWith(`${scope.current}/`));
    // A result that is edited until it no longer matches stays open.
    return (
      deletedAt === null &&
      (scope.current === 'all' || query().search !== '' || isTagged || folderId === scope.current)
    );
  }

  async function reveal() {
    const position = await selection.locate();
    if (position !== null) reveals.emit(position);
  }

  /** Shows a new query, with `preferredId` selected if it is in it, or else the first note. */
  function requery(preferredId: NoteId | null) {
    const { version } = selection;
    // Both at once, as the page may draw a frame before it hears each answer.
    const answers = Promise.all([
      preferredId && host.request('locateNote', { query: query(), id: preferredId }),
      list.restart(),
    ]);
    requeries += 1;
    return inTurn(async () => {
      requeries -= 1;
      const [position] = await answers;
      if (selection.version !== version) return;
      if (typeof position === 'number') await selection.follow(preferredId ?? undefined);
      else if (list.page.offset === 0) selection.followFirst(list.page.notes[0]);
      else await selection.followAt(0);
      await reveal();
    });
  }

  /** After any change: if the open note has left the list, its neighbour takes its place. */
  async function reconcile() {
    const { version } = selection;
    if (selection.count > 1) await selection.prune();
    const [note, smart] = await Promise.all([
      selection.reload(),
      host.request('listSmartFolders', {}),
      list.refresh(),
    ]);
    folders.smart = smart;
    if (selection.isDraft || requeries > 0) return;
    if (selection.version !== version) {
      // It was chosen from the list as that stood before the change.
      await selection.locate();
      return;
    }
    // A tag goes with its last note, and a smart folder may have been deleted.
    if (
      (isTagScope(scope.current) || isSmartScope(scope.current)) &&
      list.counts[scope.current] === undefined
    ) {
      scope.current = 'all';
      await list.restart();
    }
    // As in a search, a note that is edited until it no longer fits a smart folder stays open.
    if (note && (belongs(note) || (isSmartScope(scope.current) && note.deletedAt === null))) {
      await selection.locate();
    }
    // Moved on another device while it is being written in, a note takes its writer along.
    else if (note?.deletedAt === null && !isMovingAway && isWriting()) {
      void showNote(note);
    } else {
      await selection.followAt(Math.max(0, Math.min(selection.position, list.page.total - 1)));
    }
  }

  function goTo(next: Scope) {
    scope.current = next;
    search = '';
    folders.unfold(folders.find(next)?.parentId ?? null);
  }

  /** Goes to a note, in the present folder if it is there. */
  function showNote(note: NoteSummary) {
    search = '';
    if (!belongs(note)) {
      goTo(note.deletedAt === null ? (folders.find(note.folderId)?.id ?? 'all') : 'trash');
    }
    selection.select(note);
    return requery(note.id);
  }

  if (!folders.find(folderId()) && folderId()) scope.current = 'all';
  host.on('folders', (changes) => {
    if (changes.some(({ id, row }) => id === scope.current && !row)) scope.current = 'all';
  });
  host.on('notes', () => {
    if (!isReconcileQueued) void inTurn(() => ((isReconcileQueued = false), reconcile()));
    isReconcileQueued = true;
  });

  return {
    list,
    selection,
    visits,
    get scope() {
      return scope.current;
    },
    get folderId() {
      return folderId();
    },
    get sort() {
      return sort.current;
    },
    get search() {
      return search;
    },
    get isResultKept() {
      return isResultKept;
    },
    /** Calls back with the place of a row that should be scrolled into view. */
    onReveal: reveals.subscribe,
    reveal: () => inTurn(reveal),
    refresh: () => inTurn(reconcile),
    /** Runs `act` once the selection has caught up with all that was asked: at once, if it has. */
    whenSettled: (act: () => void) => (waiting === 0 ? act() : void steps.then(act)),
    /** Settles once the selection has caught up. */
    settled: () => steps,
    /** Runs a step that chooses a note, which later keys then wait for. It must not await another. */
    inTurn,
    selectAll: () => inTurn(selection.selectAll),
    toggle: (id: NoteId) => inTurn(() => selection.toggle(id)),

    setScope(next: Scope) {
      goTo(next);
      return requery(selection.openId);
    },
    setSort(next: SortOrder) {
      sort.current = next;
      return requery(selection.openId);
    },
    setSearch(next: string) {
      const wasSearching = query().search !== '';
      const kept = wasSearching && isResultKept && selection.note;
      if (kept && next.trim() === '') return showNote(kept);
      if (!wasSearching) noteBeforeSearch = selection.openId;
      isResultKept = false;
      search = next;
      return requery(query().search === '' ? (noteBeforeSearch ?? selection.openId) : null);
    },
    /** The user has taken up a result, so ending the search will not lead back from it. */
    keepResult() {
      noteBeforeSearch = null;
      isResultKept = true;
      visits.stay();
    },
    showNote,
    /** For a move that the user makes here, and does not mean to go along with. */
    async stayDuring(move: () => Promise<unknown>) {
      isMovingAway = true;
      await move()
        .then(() => inTurn(reconcile))
        .finally(() => (isMovingAway = false));
    },
    showDraft(note: NoteSummary) {
      goTo(note.folderId ?? 'all');
      selection.select(note, { isDraft: true });
      return inTurn(async () => {
        await list.restart();
        await reveal();
      });
    },
    /** Moves the selection by keyboard. */
    move: (to: (position: number) => number, isExtending: boolean) =>
      inTurn(async () => {
        const position = Math.max(0, Math.min(to(selection.position), list.page.total - 1));
        await (isExtending ? selection.extendTo(position) : selection.selectAt(position));
        reveals.emit(position);
      }),
  };
}

export type Browser = ReturnType<typeof createBrowser>;
