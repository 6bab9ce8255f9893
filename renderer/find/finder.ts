// Find and Replace, for all three editors. It also shows what a search of all notes found in the open
// one, which is called a result here. Each editor takes part by being a `FindTarget`.
import { parseSearch } from '../../shared/notes/search-text.js';
import type { FindQuery, Match } from './line-matches.js';

const MAX_SELECTED_LENGTH = 200;

/**
 * `nearest` stays on the selected match if it still matches as the user types more of the query.
 */
export type FindStep = 'nearest' | 'next' | 'previous';

/** `current` is an index into `matches`, or -1. */
export type Found = { matches: readonly Match[]; current: number };

/** How far a note is scrolled, in its editor's own terms. 0 is the top. */
export type Scroll = { get: () => number; set: (place: number) => void };

/** An editor as the finder sees it. Places in it are numbers that grow in reading order. */
export type FindTarget = {
  /** Marks a query's matches from now on, through edits too. */
  setQuery: (query: FindQuery | null) => void;
  /** What is marked. Straight after an edit it may be out of date. */
  marked: () => Found;
  /** Brings the marks up to date, and returns them. */
  found: () => Found;
  selection: () => Match;
  selectedText: () => string;
  select: (match: Match) => void;
  /** Scrolls a match into view. */
  reveal: (match: Match) => void;
  /**
   * Moves the cursor to a search result's match. Does nothing if the cursor is in view, or if the
   * match is in the title: whoever opens a note by its title does not mean to type there.
   */
  moveCursorToResult: (match: Match) => void;
  /** As one step of undo. Returns where the last replacement ends. */
  replace: (matches: readonly Match[], text: string) => number;
  isWritable: () => boolean;
  /**
   * Only an editor that scrolls back to its cursor while it has the focus needs this. If it has the
   * focus, a result is accepted at once, which brings the cursor to the match.
   */
  hasFocus?: () => boolean;
  scroll: Scroll;
};

/** None of these moves the focus. */
export type Finder = {
  /** `number` counts from 1, and is 0 while no match is the current one. */
  status: () => { count: number; number: number };
  setQuery: (query: FindQuery | null) => void;
  step: (step: FindStep) => void;
  /** Replaces the current match and selects the next. With none current, it only selects one. */
  replace: (text: string) => void;
  replaceAll: (text: string) => void;
  /** The selected text, if it is short and on one line. */
  selectedText: () => string;
  /** Marks a search's result, and scrolls to its first match. That is a preview until it is accepted. */
  showResult: (search: string) => void;
  /** Ends the preview without scrolling back, and brings the cursor to the first match. */
  acceptResult: () => void;
  /** Ends the preview, and scrolls back to where the user was. */
  leaveResult: () => void;
  /** Ends the preview and moves nothing, as the user has begun to work in the note. */
  endPreview: () => void;
  /** Where the user had scrolled to, while a result is previewed. */
  scrollBeforeResult: () => number | undefined;
};

/** The current match is the selected one. A result is never selected, so its first match is current. */
export function indexOfCurrent(matches: readonly Match[], selection: Match, { mode }: FindQuery) {
  if (mode === 'search-result') return matches.length > 0 ? 0 : -1;
  return matches.findIndex(({ from, to }) => from === selection.from && to === selection.to);
}

export function createFinder(target: FindTarget): Finder {
  let scrollBeforeResult: number | undefined;

  function select(match: Match | undefined) {
    if (!match) return;
    target.select(match);
    target.reveal(match);
  }

  function selectFirstFrom(place: number) {
    const { matches } = target.found();
    select(matches.find(({ from }) => from >= place) ?? matches[0]);
  }

  function selectLastBefore(place: number) {
    const { matches } = target.found();
    select(matches.findLast(({ to }) => to <= place) ?? matches.at(-1));
  }

  function step(direction: FindStep) {
    const { from, to } = target.selection();
    if (direction === 'previous') selectLastBefore(from);
    else selectFirstFrom(direction === 'next' ? to : from);
  }

  function endPreview() {
    scrollBeforeResult = undefined;
  }

  function acceptResult() {
    if (scrollBeforeResult === undefined) return;
    endPreview();
    const [first] = target.found().matches;
    if (first) target.moveCursorToResult(first);
  }

  return {
    status() {
      const { matches, current } = target.marked();
      return { count: matches.length, number: current + 1 };
    },
    setQuery: target.setQuery,
    step,
    replace(text) {
      if (!target.isWritable()) return;
      const { matches, current } = target.found();
      const match = matches[current];
      if (!match) step('nearest');
      else if (match.isLabel) step('next');
      else selectFirstFrom(target.replace([match], text));
    },
    replaceAll(text) {
      if (!target.isWritable()) return;
      const matches = target.found().matches.filter(({ isLabel }) => !isLabel);
      if (matches.length > 0) target.replace(matches, text);
    },
    selectedText() {
      const text = target.selectedText();
      return text.length > MAX_SELECTED_LENGTH || text.includes('\n') ? '' : text;
    },
    showResult(search) {
      target.setQuery({ terms: parseSearch(search), mode: 'search-result' });
      const [first] = target.found().matches;
      if (!first) return;
      scrollBeforeResult ??= target.scroll.get();
      target.reveal(first);
      if (target.hasFocus?.()) acceptResult();
    },
    acceptResult,
    leaveResult() {
      if (scrollBeforeResult !== undefined) target.scroll.set(scrollBeforeResult);
      endPreview();
    },
    endPreview,
    scrollBeforeResult: () => scrollBeforeResult,
  };
}
