import { EditorView } from '@codemirror/view';
import type { Scroll } from '../modes/surface.js';

export const scrollerOf = (view: EditorView) => view.dom.closest('[data-note-scroller]');

/** By the first character in view, since CodeMirror only guesses at the height of the rest. */
export const scrollOf = (view: EditorView): Scroll => ({
  get() {
    const y = (scrollerOf(view)?.getBoundingClientRect().top ?? 0) + 6;
    return y < view.documentTop ? 0 : view.posAtCoords({ x: 0, y }, false);
  },
  set(place) {
    if (place === 0) return scrollerOf(view)?.scrollTo(0, 0);
    const top = Math.min(place, view.state.doc.length);
    view.dispatch({ effects: EditorView.scrollIntoView(top, { y: 'start' }) });
  },
});
