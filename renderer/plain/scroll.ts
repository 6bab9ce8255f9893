import { EditorView } from '@codemirror/view';
import type { Scroll } from '../find/finder.js';

export const scrollerOf = (view: EditorView) => view.dom.closest('[data-note-scroller]');

/** How many pixels inside the pane's top edge the first line in view is looked for. */
const TOP_INSET = 6;

/**
 * The scroll position is kept as the offset of the first character in view. Pixels would be
 * unreliable, since CodeMirror only guesses the height of the text that is out of view.
 */
export const scrollOf = (view: EditorView): Scroll => ({
  get() {
    const y = (scrollerOf(view)?.getBoundingClientRect().top ?? 0) + TOP_INSET;
    return y < view.documentTop ? 0 : view.posAtCoords({ x: 0, y }, false);
  },
  set(place) {
    if (place === 0) return scrollerOf(view)?.scrollTo(0, 0);
    const top = Math.min(place, view.state.doc.length);
    view.dispatch({ effects: EditorView.scrollIntoView(top, { y: 'start' }) });
  },
});
