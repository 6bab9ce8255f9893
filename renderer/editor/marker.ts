import type { EditorView } from 'prosemirror-view';

/** ProseMirror would take a changed attribute for an edit, and has no public way to look away. */
type Observed = { domObserver: { stopped: (change: () => void) => void } };

/** Changes attributes in the view's page without its noticing. */
export function changeUnobserved(view: EditorView, change: () => void) {
  (view as unknown as Observed).domObserver.stopped(change);
}

/** Returns a function that makes a set of the view's elements the only ones with an attribute. */
export function createMarker(view: EditorView, attribute: string) {
  let marked = new Set<Element>();
  return (next: Set<Element>) => {
    const changed = next.symmetricDifference(marked);
    marked = next;
    if (changed.size === 0) return;
    changeUnobserved(view, () => {
      for (const element of changed) element.toggleAttribute(attribute, next.has(element));
    });
  };
}
