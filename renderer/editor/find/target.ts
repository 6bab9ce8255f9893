import { TextSelection, type Transaction } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { schema } from '../../../shared/richtext/schema.js';
import type { FindTarget, Found } from '../../find/finder.js';
import type { FindQuery, Match } from '../../find/line-matches.js';
import { unfoldAt } from '../folding/folds.js';
import { prepareToShow, scrollerOf, scrollPlace } from '../long-notes.js';
import { endUndoStep } from '../yjs/plugins.js';
import { findStateOf, setQuery } from './plugin.js';

const BOTTOM_MARGIN = 24;
const NOTHING_FOUND: Found = { matches: [], current: -1 };

/** The new text takes the style of the first character that it replaces. */
function replaceMatch(tr: Transaction, { from, to }: Match, text: string) {
  tr.replaceWith(from, to, text ? schema.text(text, tr.doc.nodeAt(from)?.marks) : []);
}

/** Call `restoreQuery` when the view has been given a new state, which knows no query. */
export function createFindTarget(view: EditorView): FindTarget & { restoreQuery: () => void } {
  let query: FindQuery | null = null;

  const found = () => findStateOf(view.state) ?? NOTHING_FOUND;

  function changeQuery(next: FindQuery | null) {
    query = next;
    if (next || findStateOf(view.state)) view.dispatch(setQuery(view.state.tr, next));
  }

  function dispatchAsOneStep(tr: Transaction) {
    endUndoStep(view.state);
    view.dispatch(tr);
    endUndoStep(view.state);
  }

  /** How far below the middle of the pane a position is, or 0 if it is in view. */
  function distanceTo(pos: number) {
    const pane = scrollerOf(view)?.getBoundingClientRect();
    if (!pane) return 0;
    const { top, bottom } = view.coordsAtPos(pos);
    if (top >= pane.top && bottom <= pane.bottom - BOTTOM_MARGIN) return 0;
    return top - pane.top - pane.height / 2;
  }

  // ProseMirror's own `scrollIntoView` works only in a view that has the focus.
  function reveal(pos: number) {
    unfoldAt(pos)(view.state, view.dispatch);
    prepareToShow(view, pos);
    scrollerOf(view)?.scrollBy(0, distanceTo(pos));
  }

  return {
    setQuery: changeQuery,
    restoreQuery: () => changeQuery(query?.mode === 'search-result' ? null : query),
    // The plugin searches again on every change, so what is marked is never out of date.
    marked: found,
    found,
    selection: () => view.state.selection,
    selectedText() {
      const { from, to } = view.state.selection;
      return view.state.doc.textBetween(from, to, '\n');
    },
    select({ from, to }) {
      const { tr } = view.state;
      dispatchAsOneStep(tr.setSelection(TextSelection.create(tr.doc, from, to)));
    },
    reveal: ({ from }) => reveal(from),
    moveCursorToResult({ to }) {
      if (distanceTo(view.state.selection.head) === 0) return;
      const $end = view.state.doc.resolve(to);
      const isInTitle = $end.depth === 1 && $end.index(0) === 0;
      if (!isInTitle) view.dispatch(view.state.tr.setSelection(new TextSelection($end)));
    },
    replace(matches, text) {
      const { tr, selection } = view.state;
      for (const match of matches.toReversed()) replaceMatch(tr, match, text);
      const end = tr.mapping.map(matches.at(-1)?.to ?? 0);
      const wasOnlyMatchSelected = matches.length === 1 && selection.from === matches[0]?.from;
      if (wasOnlyMatchSelected) tr.setSelection(TextSelection.create(tr.doc, end));
      dispatchAsOneStep(tr);
      reveal(view.state.selection.from);
      return end;
    },
    isWritable: () => view.editable,
    hasFocus: () => view.hasFocus(),
    scroll: scrollPlace(view),
  };
}
