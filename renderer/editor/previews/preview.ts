import { TextSelection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';

/** Where a preview is drawn. */
export type Drawing = {
  view: EditorView;
  /** Where its source ends now, unless that has gone. A hidden drawing gives the start instead. */
  sourceEnd: () => number | undefined;
  /** Its source is on show. */
  isOpen: boolean;
  /** Aborted once the drawing has left the page. */
  signal: AbortSignal;
};

export type Preview = {
  /** Its source, as offsets in its line. */
  from: number;
  to: number;
  /** Previews with the same key look and act the same, so one's element can serve for the other. */
  key: string;
  /** It stays on show below its open source. Any other drawing is then only for print. */
  isBlock?: boolean;
  draw: (drawing: Drawing) => HTMLElement;
  /** A class for some of the line's text. */
  styled?: { from: number; to: number; className: string };
};

export const createSpan = (className: string, textContent = '') =>
  Object.assign(document.createElement('span'), { className, textContent });

/** Acts on a click, which then leaves the cursor and the focus where they were. */
export function onClick(element: HTMLElement, act: () => void) {
  element.addEventListener('mousedown', (event) => event.preventDefault());
  element.addEventListener('click', act);
}

export function moveCursorTo(view: EditorView, pos: number) {
  view.focus();
  const { tr, doc } = view.state;
  view.dispatch(tr.setSelection(TextSelection.create(doc, pos)).scrollIntoView());
}

/** A press on the element opens its source, with the cursor before the last `closerLength` characters. */
export function editOnClick(element: HTMLElement, { view, sourceEnd }: Drawing, closerLength = 0) {
  element.addEventListener('mousedown', (event) => {
    const end = sourceEnd();
    const isOnScrollBar = event.target === element && element.scrollWidth > element.clientWidth;
    if (!view.editable || end === undefined || event.button !== 0 || isOnScrollBar) return;
    event.preventDefault();
    moveCursorTo(view, end - closerLength);
  });
}

/** Shows a source that could not be drawn, and why. */
export function showFailure(element: HTMLElement, source: string, reason: string) {
  element.dataset.state = 'failed';
  element.replaceChildren(createSpan('preview-raw', source), createSpan('preview-error', reason));
}
