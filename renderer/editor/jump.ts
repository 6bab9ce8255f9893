import { TextSelection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { prepareToShow, scrollerOf } from './long-notes.js';

/** Pixels left above the line that is scrolled to. */
const MARGIN = 48;

/** Puts the cursor at a position, and scrolls that to the top unless it is in the pane's upper half. */
export function jumpTo(view: EditorView, pos: number) {
  view.dispatch(view.state.tr.setSelection(TextSelection.create(view.state.doc, pos)));
  const scroller = scrollerOf(view);
  if (!scroller) return;
  prepareToShow(view, pos);
  const pane = scroller.getBoundingClientRect();
  const line = view.coordsAtPos(pos);
  if (line.top < pane.top || line.bottom > pane.top + pane.height / 2) {
    scroller.scrollBy(0, line.top - pane.top - MARGIN);
  }
}
