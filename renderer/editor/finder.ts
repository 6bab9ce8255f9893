import { TextSelection, type Command } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { parseSearch } from '../../shared/notes/search-text.js';
import {
  findNearest,
  findNext,
  findPrevious,
  foundIn,
  replaceAll,
  replaceCurrent,
  setQuery,
  type FindQuery,
} from './find.js';
import { unfoldAt } from './folding/folds.js';
import { prepareToShow, scrollerOf, scrollPlace } from './long-notes.js';
import { endUndoStep } from './yjs/plugins.js';

const MAX_SELECTED_LENGTH = 200;
const MARGIN = 24;

const STEPS = { nearest: findNearest, next: findNext, previous: findPrevious };

export type FindStep = keyof typeof STEPS;

/** Finds and replaces in a view, and leaves the focus wherever it is. */
export function createFinder(view: EditorView) {
  let query: FindQuery | null = null;
  let scrollBeforeResult: number | undefined;
  view.dom.addEventListener('focus', () => (scrollBeforeResult = undefined));

  function look(next: FindQuery | null) {
    query = next;
    if (next || foundIn(view.state)) view.dispatch(setQuery(view.state.tr, next));
  }

  const scroller = () => scrollerOf(view);
  const place = scrollPlace(view);

  /** How far below the middle of the pane a position is, or 0 if it is in view. */
  function distanceTo(pos: number) {
    const pane = scroller()?.getBoundingClientRect();
    const { top, bottom } = view.coordsAtPos(pos);
    if (!pane || (top >= pane.top && bottom <= pane.bottom - MARGIN)) return 0;
    return top - pane.top - pane.height / 2;
  }

  // ProseMirror scrolls only a view that has the focus.
  function reveal(pos: number) {
    unfoldAt(pos)(view.state, view.dispatch);
    prepareToShow(view, pos);
    scroller()?.scrollBy(0, distanceTo(pos));
  }

  function run(command: Command) {
    endUndoStep(view.state);
    if (command(view.state, view.dispatch)) reveal(view.state.selection.from);
    endUndoStep(view.state);
  }

  /** Brings the cursor to the match: left out of sight, it would pull the note away again. */
  function takeUpResult() {
    if (scrollBeforeResult === undefined) return;
    scrollBeforeResult = undefined;
    const first = foundIn(view.state)?.matches[0];
    if (!first || distanceTo(view.state.selection.head) === 0) return;
    const $end = view.state.doc.resolve(first.to);
    // Whoever opens a note by its title does not mean to type there.
    const isInTitle = $end.depth === 1 && $end.index(0) === 0;
    if (!isInTitle) view.dispatch(view.state.tr.setSelection(new TextSelection($end)));
  }

  return {
    /** `number` counts from 1, and is 0 while no match is the current one. */
    status() {
      const found = foundIn(view.state);
      return { count: found?.matches.length ?? 0, number: (found?.current ?? -1) + 1 };
    },
    look,
    /** For when the view has been given a new state, which knows no query. */
    restore: () => look(query?.mode === 'result' ? null : query),
    step: (step: FindStep) => run(STEPS[step]),
    replace: (text: string) => void (view.editable && run(replaceCurrent(text))),
    replaceAll: (text: string) => void (view.editable && run(replaceAll(text))),
    /** The selected text, if it is short and on one line. */
    selectedText() {
      const { from, to } = view.state.selection;
      if (to - from > MAX_SELECTED_LENGTH) return '';
      const text = view.state.doc.textBetween(from, to, '\n');
      return text.includes('\n') ? '' : text;
    },
    /** Marks what a search of all notes matched in this one, and scrolls to the first of it. */
    showResult(search: string) {
      look({ terms: parseSearch(search), mode: 'result' });
      const first = foundIn(view.state)?.matches[0];
      if (!first) return;
      scrollBeforeResult ??= place.get();
      reveal(first.from);
      if (view.hasFocus()) takeUpResult();
    },
    takeUpResult,
    /** For a search that ends without its result having been taken up. */
    leaveResult() {
      if (scrollBeforeResult !== undefined) place.set(scrollBeforeResult);
      scrollBeforeResult = undefined;
    },
    /** Where the user had scrolled to, if a result has only been glanced at since. */
    scrollBeforeResult: () => scrollBeforeResult,
  };
}
