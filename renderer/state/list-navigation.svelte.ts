import type { ListQuery, NoteSummary, Scope, SortOrder } from '../../shared/notes/list.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { isSmartScope, isTagScope } from '../../shared/notes/scopes.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { HostClient } from '../host/client.js';
import type { FoldersState } from './folders.svelte.js';
import { fromKv, type KvSource } from '../../shared/workspace/svelte/from-kv.js';
import { createListState } from './list.svelte.js';
import type { Navigation } from './navigation.js';
import type { LoadView } from './view.js';
import { createVisitHistory } from './visit-history.svelte.js';
import { createSelection } from './selection.svelte.js';
import { createQueue } from '../../shared/workspace/queue.js';

function folderOf(scope: Scope) {
  if (scope === 'all' || scope === 'trash' || isTagScope(scope) || isSmartScope(scope)) return null;
  return scope;
}

/**
 * The main window's navigation. Its scope, order and open note are stored as preferences.
 * @param isWriting whether the editor has the focus
 * @param onNoteLeft the open note has left the list, and another is about to take its place
 */
export function createListNavigation(
  host: HostClient,
  loadView: LoadView,
  preferences: KvSource<Preferences>,
  folders: FoldersState,
  { isWriting, onNoteLeft }: { isWriting: () => boolean; onNoteLeft: () => void },
): Navigation {
  const scope = fromKv(preferences, 'scope');
  const sort = fromKv(preferences, 'sort');
  const reversed = fromKv(preferences, 'isSortReversed');
  let search = $state('');
  let isSearchInScope = $state(false);
  let noteBeforeSearch: NoteId | null = null;
  let isResultKept = false;
  let isKeepingScope = false;
  /** A `reconcile` is last in the queue. It will see any change that comes before it starts. */
  let isReconcileQueued = false;

  const query = (): ListQuery => ({
    scope: scope.current,
    sort: sort.current,
    isReversed: reversed.current,
    search: search.trim(),
    isSearchInScope: isSearchInScope && scope.current !== 'all',
  });
  const folderId = () => folderOf(scope.current);
  const list = createListState(host, loadView, query);
  const openId = fromKv(preferences, 'openNoteId');
  const visits = createVisitHistory(host, openId);
  const selection = createSelection(host, openId, query, visits);
  const reveals = createSignal<number>();
  const steps = createQueue();
  let queuedSteps = 0;
  /** New queries that have yet to choose their note. */
  let pendingQueries = 0;

  async function enqueue(step: () => Promise<unknown>) {
    queuedSteps += 1;
    isReconcileQueued = false;
    await steps.run(async () => {
      try {
        await step();
      } finally {
        queuedSteps -= 1;
      }
    });
  }

  function belongsInList({ deletedAt, folderId, tags }: NoteSummary) {
    if (scope.current === 'trash') return deletedAt !== null;
    if (deletedAt !== null) return false;
    // A search result that is edited until it no longer matches stays open.
    if (scope.current === 'all' || query().search !== '') return true;
    // A tag's scope also holds the notes of the tags nested in it.
    const isTagged = tags.some((tag) => `#${tag}/`.startsWith(`${scope.current}/`));
    return isTagged || folderId === scope.current;
  }

  const clampToList = (position: number) => Math.max(0, Math.min(position, list.page.total - 1));

  async function reveal() {
    const position = await selection.locate();
    if (position !== null) reveals.emit(position);
  }

  /** Shows a new query, with `preferredId` selected if it is in it, or else the first note. */
  function showQuery(preferredId: NoteId | null) {
    const { choiceCount } = selection;
    // The two requests go together, as each wait for an answer can cost a frame.
    const answers = Promise.all([
      preferredId && host.request('locateNote', { query: query(), id: preferredId }),
      list.restart(),
    ]);
    pendingQueries += 1;
    return enqueue(async () => {
      pendingQueries -= 1;
      const [position] = await answers;
      if (selection.choiceCount !== choiceCount) return;
      if (typeof position === 'number') await selection.openById(preferredId ?? undefined);
      else if (list.page.offset === 0) selection.openFirst(list.page.notes[0]);
      else await selection.openAt(0);
      await reveal();
    });
  }

  /** After any change: if the open note has left the list, its neighbour takes its place. */
  async function reconcile() {
    const { choiceCount } = selection;
    if (selection.count > 1) await selection.prune();
    const view = await list.refresh(selection.openId, visits.ids());
    visits.forget(view.erasedIds);
    const note = selection.update(view);
    folders.smart = view.smartFolders;
    if (selection.isDraft || pendingQueries > 0) return;
    if (selection.choiceCount !== choiceCount) {
      // The user has just chosen a note, from the list as it was. Its position may have changed.
      await selection.locate();
      return;
    }
    // A tag goes with its last note, and a smart folder may have been deleted.
    const isTagOrSmart = isTagScope(scope.current) || isSmartScope(scope.current);
    if (isTagOrSmart && list.counts[scope.current] === undefined) {
      scope.current = 'all';
      await Promise.all([list.restart(), selection.locate()]);
    }
    if (note && belongsInList(note)) return;
    const isLive = note?.deletedAt === null;
    // As in a search, a note that is edited until it no longer fits a smart folder stays open.
    if (isLive && isSmartScope(scope.current)) return;
    if (isLive && !isKeepingScope && isWriting()) {
      // Another device has moved the note that the user is writing in, so the list follows it.
      void showNote(note);
    } else {
      onNoteLeft();
      await selection.openAt(clampToList(selection.position));
    }
  }

  function goTo(next: Scope) {
    scope.current = next;
    search = '';
    folders.unfold(folders.find(next)?.parentId ?? null);
  }

  function showNote(note: NoteSummary) {
    search = '';
    if (!belongsInList(note)) {
      goTo(note.deletedAt === null ? (folders.find(note.folderId)?.id ?? 'all') : 'trash');
    }
    selection.select(note);
    return showQuery(note.id);
  }

  // The stored scope may be a folder that has since been deleted.
  if (!folders.find(folderId()) && folderId()) scope.current = 'all';
  host.on('folders', (changes) => {
    if (changes.some(({ id, row }) => id === scope.current && !row)) scope.current = 'all';
  });
  host.on('notes', () => {
    if (isReconcileQueued) return;
    void enqueue(() => {
      isReconcileQueued = false;
      return reconcile();
    });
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
    get isReversed() {
      return reversed.current;
    },
    get isSearchInScope() {
      return isSearchInScope;
    },
    get search() {
      return search;
    },
    get isResultKept() {
      return isResultKept;
    },
    onReveal: reveals.subscribe,
    reveal: () => enqueue(reveal),
    refresh: () => enqueue(reconcile),
    whenSettled(act: () => void) {
      if (queuedSteps === 0) act();
      else void steps.whenIdle().then(act);
    },
    settled: steps.whenIdle,
    enqueue,
    selectAll: () => enqueue(selection.selectAll),
    toggle: (id: NoteId) => enqueue(() => selection.toggle(id)),

    setScope(next: Scope) {
      goTo(next);
      return showQuery(selection.openId);
    },
    setSort(next: SortOrder) {
      sort.current = next;
      return showQuery(selection.openId);
    },
    setReversed(next: boolean) {
      reversed.current = next;
      return showQuery(selection.openId);
    },
    setSearchInScope(next: boolean) {
      isSearchInScope = next;
      return showQuery(selection.openId);
    },
    setSearch(next: string) {
      const wasSearching = query().search !== '';
      const keptResult = wasSearching && isResultKept ? selection.note : null;
      if (keptResult && next.trim() === '') return showNote(keptResult);
      if (!wasSearching) noteBeforeSearch = selection.openId;
      isResultKept = false;
      search = next;
      return showQuery(query().search === '' ? (noteBeforeSearch ?? selection.openId) : null);
    },
    keepResult() {
      noteBeforeSearch = null;
      isResultKept = true;
      visits.stay();
    },
    showNote,
    async keepScopeDuring(move: () => Promise<unknown>) {
      isKeepingScope = true;
      await move()
        .then(() => enqueue(reconcile))
        .finally(() => {
          isKeepingScope = false;
        });
    },
    showDraft(note: NoteSummary) {
      goTo(note.folderId ?? 'all');
      selection.select(note, { isDraft: true });
      return enqueue(async () => {
        await list.restart();
        await reveal();
      });
    },
    move: (to: (position: number) => number, isExtending: boolean) =>
      enqueue(async () => {
        const position = clampToList(to(selection.position));
        if (isExtending) await selection.extendTo(position);
        else await selection.selectAt(position);
        reveals.emit(position);
      }),
  };
}
