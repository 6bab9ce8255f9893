// Folded blocks are marked straight in the page. With a decoration on each, or a style rule that
// counts siblings, the cost of a key grows with the square of their number.
import type { PluginView } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { foldsIn } from './folds.js';

const HIDDEN = 'data-under-fold';

/** ProseMirror would take a changed attribute for an edit, and has no public way to look away. */
type Observed = { domObserver: { stopped: (change: () => void) => void } };

function foldedElements(view: EditorView) {
  const elements = new Set<Element>();
  for (const { pos, to } of foldsIn(view.state)) {
    const end = view.nodeDOM(to);
    let next = (view.nodeDOM(pos) as Element | null)?.nextElementSibling;
    for (; next && next !== end; next = next.nextElementSibling) elements.add(next);
  }
  return elements;
}

export function hideFoldedBlocks(view: EditorView): PluginView {
  let hidden = new Set<Element>();

  function hide(next: Set<Element>) {
    const changed = next.symmetricDifference(hidden);
    hidden = next;
    if (changed.size === 0) return;
    (view as unknown as Observed).domObserver.stopped(() => {
      for (const element of changed) element.toggleAttribute(HIDDEN, next.has(element));
    });
  }

  hide(foldedElements(view));
  return { update: () => hide(foldedElements(view)), destroy: () => hide(new Set()) };
}
