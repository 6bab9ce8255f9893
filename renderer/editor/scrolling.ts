import type { EditorView } from 'prosemirror-view';
import { prepareToShow, scrollerOf } from './long-notes.js';

const MARGIN = 40;

/** Scrolls the note's own pane. ProseMirror would measure every ancestor, on every keystroke. */
export function keepCursorInView(view: EditorView) {
  const scroller = scrollerOf(view);
  if (!scroller) return false;
  const distance = () => {
    const cursor = view.coordsAtPos(view.state.selection.head);
    const { top, bottom } = scroller.getBoundingClientRect();
    if (cursor.top < top) return cursor.top - top - MARGIN;
    return Math.max(0, cursor.bottom - bottom + MARGIN);
  };
  if (distance() === 0) return true;
  // This may change the height of blocks, so the distance is measured again.
  prepareToShow(view, view.state.selection.head);
  scroller.scrollBy(0, distance());
  return true;
}
