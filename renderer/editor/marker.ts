import type { EditorView } from 'prosemirror-view';

/** ProseMirror takes a changed attribute for an edit, and has no public way to pause its observer. */
type Observed = { domObserver: { stopped: (change: () => void) => void } };

/** Changes attributes in the view's DOM without ProseMirror's noticing. */
export function changeUnobserved(view: EditorView, change: () => void) {
  (view as unknown as Observed).domObserver.stopped(change);
}

/** Puts its attribute on these elements, and takes it off those that it marked before. */
export type Marker = (elements: Set<Element>) => void;

export function createMarker(view: EditorView, attribute: string): Marker {
  let marked = new Set<Element>();
  return (next) => {
    const changed = next.symmetricDifference(marked);
    marked = next;
    if (changed.size === 0) return;
    changeUnobserved(view, () => {
      for (const element of changed) element.toggleAttribute(attribute, next.has(element));
    });
  };
}
