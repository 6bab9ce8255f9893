// Folded blocks are marked straight in the page. With a decoration on each, or a style rule that
// counts siblings, the cost of a key grows with the square of their number.
import type { PluginView } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { createMarker } from '../marker.js';
import { foldsIn } from './folds.js';

export const HIDDEN = 'data-under-fold';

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
  const hide = createMarker(view, HIDDEN);
  hide(foldedElements(view));
  return { update: () => hide(foldedElements(view)), destroy: () => hide(new Set()) };
}
