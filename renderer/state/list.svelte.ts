import type { ListPage, ListQuery, NoteCounts, Range } from '../../shared/notes/list.js';
import { isTagScope } from '../../shared/notes/scopes.js';
import type { HostClient } from '../host/client.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { shareRun } from '../../shared/workspace/share-run.js';
import type { LoadView } from './view.js';

/** Rows fetched beyond each end of what is on screen, so that scrolling finds them ready. */
const MARGIN = 25;

/** The stretch of the list that is on screen, and the sidebar's counts, as the host has them. */
export function createListState(host: HostClient, loadView: LoadView, getQuery: () => ListQuery) {
  let page = $state.raw<ListPage & { query: ListQuery }>({
    total: 0,
    sections: [],
    offset: 0,
    notes: [],
    query: getQuery(),
  });
  let counts = $state.raw<NoteCounts>({});
  // Tags sort part by part, so that `a/b` comes straight after `a`, and before `a-z`.
  const sortKey = (tag: string) => tag.replaceAll('/', ' ');
  // The names pass through a string, so that `tags` is a new array only when they have changed.
  const tagNames = $derived(Object.keys(counts).filter(isTagScope).join(' '));
  const tags = $derived(
    tagNames
      .split(' ')
      .filter(isTagScope)
      .sort((a, b) => sortKey(a).localeCompare(sortKey(b))),
  );
  let range: Range = { offset: 0, limit: MARGIN };
  let isStale = false;

  async function fetchUntilCurrent() {
    while (isStale) {
      isStale = false;
      const query = getQuery();
      page = { ...(await host.request('listNotes', { query, ...range })), query };
    }
  }

  const fetchShared = shareRun(fetchUntilCurrent);

  /** However often it is called, one request is in flight and one more follows. */
  function load() {
    isStale = true;
    return fetchShared();
  }

  return {
    get page() {
      return page;
    },
    get counts() {
      return counts;
    },
    /** Every tag in use, with each one's nested tags after it. */
    get tags() {
      return tags;
    },
    /** Brings the page and the counts up to date, and resolves to the whole view that they are from. */
    async refresh(openId: NoteId | null, visitedIds: NoteId[]) {
      const query = getQuery();
      const view = await loadView({ query, ...range, openId, visitedIds });
      page = { ...view.page, query };
      counts = view.counts;
      return view;
    },
    /** Loads a new query, from the top. */
    restart() {
      range = { ...range, offset: 0 };
      return load();
    },
    /** Makes sure that the rows from `first` up to `end` are, or will be, in the page. */
    loadRows(first: number, end: number) {
      if (first >= range.offset && end <= range.offset + range.limit) return;
      const offset = Math.max(0, first - MARGIN);
      range = { offset, limit: end + MARGIN - offset };
      void load();
    },
  };
}

export type ListState = ReturnType<typeof createListState>;
