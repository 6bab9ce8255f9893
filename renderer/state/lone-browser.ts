import type { NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';
import type { Browser } from './browser.svelte.js';
import { createListState } from './list.svelte.js';
import { createNavigation } from './navigation.svelte.js';
import { createSelection } from './selection.svelte.js';

/** A note that another device moves can leave one space before it arrives in the other. */
const ARRIVAL_WAIT_MS = 5000;

const QUERY = { scope: 'all', sort: 'edited', search: '' } as const;

/** Where the user is in a window without a list: at one note, until they ask for another. */
export function createLoneBrowser(
  host: HostClient,
  noteId: NoteId | null,
  isSyncing: () => boolean,
): Browser {
  const openId = {
    get current() {
      return noteId;
    },
    set current(next) {
      if (next && next !== noteId) void host.request('setWindowNote', { noteId: next });
      noteId = next;
    },
  };
  // For the tags, which the editor offers.
  const list = createListState(host, () => QUERY);
  const visits = createNavigation(host, openId);
  const selection = createSelection(host, openId, () => QUERY, visits);
  let steps: Promise<unknown> = Promise.resolve();
  let closing: ReturnType<typeof setTimeout> | undefined;

  function inTurn(step: () => Promise<unknown>) {
    const done = steps.then(step);
    steps = done.catch(() => {});
    return done;
  }

  function stayOpen() {
    clearTimeout(closing);
    closing = undefined;
  }

  async function reconcile() {
    const { version } = selection;
    const [note] = await Promise.all([selection.reload(), list.refresh()]);
    if (note) return stayOpen();
    if (noteId === null || selection.version !== version || selection.isDraft) return;
    const mayBeMoving = isSyncing() && selection.note?.deletedAt === null;
    closing ??= setTimeout(
      () => void host.request('closeWindow', {}),
      mayBeMoving ? ARRIVAL_WAIT_MS : 0,
    );
  }

  const refresh = () => inTurn(reconcile);

  function show(note: NoteSummary, isDraft: boolean) {
    stayOpen();
    selection.select(note, { isDraft });
    return refresh();
  }

  host.on('notes', () => void refresh());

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
    isResultKept: false,
    refresh,
    inTurn,
    settled: () => steps,
    whenSettled: (act) => void steps.then(act),
    showNote: (note) => show(note, false),
    showDraft: (note) => show(note, true),
    stayDuring: async (move) => void (await move().then(refresh)),
    setScope: (scope) => host.request('showInMainWindow', { scope }),
    onReveal: () => () => {},
    reveal: withoutList,
    selectAll: withoutList,
    toggle: withoutList,
    move: withoutList,
    setSort: withoutList,
    setSearch: withoutList,
    keepResult: withoutList,
  };
}
