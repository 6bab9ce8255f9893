import type { EditorView } from 'prosemirror-view';

const MARGIN = 40;

/** Scrolls the note's own pane. ProseMirror would measure every ancestor, on every key. */
export function keepCursorInView(view: EditorView) {
  const scroller = view.dom.closest('[data-note-scroller]');
  if (!scroller) return false;
  const cursor = view.coordsAtPos(view.state.selection.head);
  const { top, bottom } = scroller.getBoundingClientRect();
  if (cursor.top < top) scroller.scrollTop += cursor.top - top - MARGIN;
  else if (cursor.bottom > bottom - MARGIN) scroller.scrollTop += cursor.bottom - bottom + MARGIN;
  return true;
}
