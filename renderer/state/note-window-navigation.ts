import type { NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';
import type { Navigation } from './navigation.js';
import { createListState } from './list.svelte.js';
import type { LoadView } from './view.js';
import { createVisitHistory } from './visit-history.svelte.js';
import { createSelection } from './selection.svelte.js';
import { createQueue } from '../../shared/workspace/queue.js';

/** A note that another device moves can leave one space before it arrives in the other. */
const ARRIVAL_WAIT_MS = 5000;

const QUERY = { scope: 'all', sort: 'edited', search: '' } as const;

/**
 * The navigation of a note's own window. It has no list, and stays at one note until the user asks
 * for another. If that note is erased, the window closes.
 */
export function createNoteWindowNavigation(
  host: HostClient,
  loadView: LoadView,
  noteId: NoteId | null,
  isSyncing: () => boolean,
): Navigation {
  const openId = {
    get current() {
      return noteId;
    },
    set current(next) {
      if (next && next !== noteId) void host.request('setWindowNote', { noteId: next });
      noteId = next;
    },
  };
  // No rows are shown, but the editor suggests the list's tags.
  const list = createListState(host, loadView, () => QUERY);
  const visits = createVisitHistory(host, openId);
  const selection = createSelection(host, openId, () => QUERY, visits);
  const steps = createQueue();
  let closing: ReturnType<typeof setTimeout> | undefined;

  async function enqueue(step: () => Promise<unknown>) {
    await steps.run(step);
  }

  function stayOpen() {
    clearTimeout(closing);
    closing = undefined;
  }

  async function reconcile() {
    const { choiceCount } = selection;
    const view = await list.refresh(selection.openId, visits.ids());
    visits.forget(view.erasedIds);
    const note = selection.update(view);
    if (note) return stayOpen();
    if (noteId === null || selection.choiceCount !== choiceCount || selection.isDraft) return;
    const mayBeMoving = isSyncing() && selection.note?.deletedAt === null;
    const delay = mayBeMoving ? ARRIVAL_WAIT_MS : 0;
    closing ??= setTimeout(() => host.request('closeWindow', {}), delay);
  }

  const refresh = () => enqueue(reconcile);

  function show(note: NoteSummary, isDraft: boolean) {
    stayOpen();
    selection.select(note, { isDraft });
    return refresh();
  }

  host.on('notes', refresh);

  // With no rows, there is nothing to sort, search, scroll to or select.
  const withoutList = async () => {};

  return {
    list,
    selection,
    visits,
    get scope() {
      return typeof selection.note?.deletedAt === 'number' ? 'trash' : 'all';
    },
    folderId: null,
    sort: QUERY.sort,
    search: QUERY.search,
    isReversed: false,
    isSearchInScope: false,
    isResultKept: false,
    refresh,
    enqueue,
    settled: steps.whenIdle,
    whenSettled(act) {
      void steps.whenIdle().then(act);
    },
    showNote: (note) => show(note, false),
    showDraft: (note) => show(note, true),
    async keepScopeDuring(move) {
      await move().then(refresh);
    },
    setScope: (scope) => host.request('showInMainWindow', { scope }),
    onReveal: () => () => {},
    reveal: withoutList,
    selectAll: withoutList,
    toggle: withoutList,
    move: withoutList,
    setSort: withoutList,
    setReversed: withoutList,
    setSearchInScope: withoutList,
    setSearch: withoutList,
    keepResult: withoutList,
  };
}
