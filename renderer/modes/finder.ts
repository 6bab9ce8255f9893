import { parseSearch } from '../../shared/notes/search-text.js';
import type { FindQuery } from '../editor/find.js';
import { createLineMatcher, type Match } from '../editor/matches.js';
import type { Scroll, Surface } from './surface.js';

/** After an edit, the note is searched again only once typing pauses. */
const PAUSE_MS = 200;
const MAX_SELECTED_LENGTH = 200;

export type LineMatcher = (text: string) => Match[];

/** An editor as the finder sees it. Places in it are numbers that grow in reading order. */
export type FindTarget = {
  find: (matchLine: LineMatcher) => Match[];
  selection: () => Match;
  selectedText: () => string;
  select: (match: Match) => void;
  reveal: (match: Match) => void;
  /** Brings the cursor to a search result, if that is where the user would go on. */
  takeUp: (match: Match) => void;
  mark: (matches: readonly Match[], current: number) => void;
  /** As one step of undo. Returns where the last replacement ends. */
  replace: (matches: readonly Match[], text: string, matchLine: LineMatcher) => number;
  isWritable: () => boolean;
  scroll: Scroll;
};

function matcherFor({ terms, mode }: FindQuery): LineMatcher {
  const matchLine = createLineMatcher(terms, mode);
  return (text) => {
    let end = 0;
    return matchLine(text).filter(({ from, to }) => from >= end && (end = to) > 0);
  };
}

/** Find and Replace, and the marks of a search, for plain text and sheets. */
export function createFinder(target: FindTarget, onChange: () => void) {
  let search: { isResult: boolean; matchLine: LineMatcher } | undefined;
  let matches: Match[] = [];
  let current = -1;
  let pause: ReturnType<typeof setTimeout> | undefined;
  let scrollBeforeResult: number | undefined;

  function mark() {
    const { from, to } = target.selection();
    current = search?.isResult
      ? Math.min(0, matches.length - 1)
      : matches.findIndex((match) => match.from === from && match.to === to);
    target.mark(matches, current);
    onChange();
  }

  function scan() {
    clearTimeout(pause);
    pause = undefined;
    matches = search ? target.find(search.matchLine) : [];
    mark();
  }

  function look(query: FindQuery | null) {
    if (!query && !search) return;
    search = query
      ? { isResult: query.mode === 'result', matchLine: matcherFor(query) }
      : undefined;
    scan();
  }

  const firstFrom = (place: number) => matches.find(({ from }) => from >= place) ?? matches[0];

  function select(match: Match | undefined) {
    if (!match) return;
    target.select(match);
    target.reveal(match);
    mark();
  }

  const finder: Surface['finder'] = {
    status: () => ({ count: matches.length, number: current + 1 }),
    look,
    step(step) {
      if (pause) scan();
      const { from, to } = target.selection();
      if (step !== 'previous') return select(firstFrom(step === 'next' ? to : from));
      select(matches.findLast((match) => match.to <= from) ?? matches.at(-1));
    },
    replace(text) {
      if (pause) scan();
      const match = matches[current];
      if (!search || !match || !target.isWritable()) return void finder.step('nearest');
      const end = target.replace([match], text, search.matchLine);
      scan();
      select(firstFrom(end));
    },
    replaceAll(text) {
      if (pause) scan();
      if (!search || matches.length === 0 || !target.isWritable()) return;
      target.replace(matches, text, search.matchLine);
      scan();
    },
    selectedText() {
      const text = target.selectedText();
      return text.length > MAX_SELECTED_LENGTH || text.includes('\n') ? '' : text;
    },
    showResult(text) {
      look({ terms: parseSearch(text), mode: 'result' });
      if (!matches[0]) return;
      scrollBeforeResult ??= target.scroll.get();
      target.reveal(matches[0]);
    },
    takeUpResult() {
      if (scrollBeforeResult === undefined) return;
      scrollBeforeResult = undefined;
      if (matches[0]) target.takeUp(matches[0]);
    },
    leaveResult() {
      if (scrollBeforeResult !== undefined) target.scroll.set(scrollBeforeResult);
      scrollBeforeResult = undefined;
    },
    scrollBeforeResult: () => scrollBeforeResult,
  };

  return {
    finder,
    /** The marks of a search result go as soon as the user writes. */
    contentChanged(isOwnEdit: boolean) {
      if (!search) return;
      if (isOwnEdit && search.isResult) [search, scrollBeforeResult] = [undefined, undefined];
      clearTimeout(pause);
      pause = setTimeout(scan, search ? PAUSE_MS : 0);
    },
    selectionChanged() {
      scrollBeforeResult = undefined;
      if (search && !pause) mark();
    },
    destroy: () => clearTimeout(pause),
  };
}
