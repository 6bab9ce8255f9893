// Folded blocks are marked directly in the DOM. With a decoration on each block, or a style rule
// that counts siblings, the cost of a keystroke would grow with the square of the number of blocks.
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
    while (next && next !== end) {
      elements.add(next);
      next = next.nextElementSibling;
    }
  }
  return elements;
}

export function hideFoldedBlocks(view: EditorView): PluginView {
  const hide = createMarker(view, HIDDEN);
  hide(foldedElements(view));
  return { update: () => hide(foldedElements(view)), destroy: () => hide(new Set()) };
}
