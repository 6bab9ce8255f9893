// The finder for plain text and sheets. Those editors cannot keep matches up to date by themselves, so
// they are scanned again after each edit, once typing pauses.
import {
  createFinder,
  indexOfCurrent,
  type Finder,
  type FindTarget,
  type Found,
} from './finder.js';
import { createLineMatcher, type FindQuery, type LineMatcher, type Match } from './line-matches.js';

const PAUSE_MS = 200;

export type ScanTarget = Omit<FindTarget, 'setQuery' | 'marked' | 'found' | 'replace'> & {
  scan: (matchLine: LineMatcher) => Match[];
  mark: (found: Found) => void;
  replace: (matches: readonly Match[], text: string, matchLine: LineMatcher) => number;
};

export type ScanningFinder = {
  finder: Finder;
  /** Call it after each edit. The marks of a search result are dropped as soon as the user writes. */
  contentChanged: (isOwnEdit: boolean) => void;
  selectionChanged: () => void;
  destroy: () => void;
};

export function createScanningFinder(target: ScanTarget, onChange: () => void): ScanningFinder {
  let search: { query: FindQuery; matchLine: LineMatcher } | undefined;
  let marked: Found = { matches: [], current: -1 };
  /** Set while the marks are out of date. */
  let scanTimer: ReturnType<typeof setTimeout> | undefined;

  function mark(matches: readonly Match[]) {
    const current = search ? indexOfCurrent(matches, target.selection(), search.query) : -1;
    marked = { matches, current };
    target.mark(marked);
    onChange();
  }

  function scan() {
    clearTimeout(scanTimer);
    scanTimer = undefined;
    mark(search ? target.scan(search.matchLine) : []);
  }

  const finder = createFinder({
    ...target,
    setQuery(query) {
      if (!query && !search) return;
      search = query ? { query, matchLine: createLineMatcher(query) } : undefined;
      scan();
    },
    marked: () => marked,
    found() {
      if (scanTimer) scan();
      return marked;
    },
    select(match) {
      target.select(match);
      mark(marked.matches);
    },
    replace(matches, text) {
      if (!search) throw new Error('There is no query to replace.');
      const end = target.replace(matches, text, search.matchLine);
      scan();
      return end;
    },
  });

  return {
    finder,
    contentChanged(isOwnEdit) {
      if (!search) return;
      if (isOwnEdit && search.query.mode === 'search-result') {
        search = undefined;
        finder.endPreview();
      }
      clearTimeout(scanTimer);
      scanTimer = setTimeout(scan, search ? PAUSE_MS : 0);
    },
    selectionChanged() {
      finder.endPreview();
      if (search && !scanTimer) mark(marked.matches);
    },
    destroy: () => clearTimeout(scanTimer),
  };
}
