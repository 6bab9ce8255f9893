import type { EditorView } from 'prosemirror-view';
import { anchorAt, bindingOf, positionOf } from '../yjs/anchors.js';

/** Returns what tells where the character before `pos` ends now, whoever has edited since. */
export function pin(view: EditorView, pos: number): () => number | null {
  const binding = bindingOf(view.state);
  const anchor = binding && anchorAt(binding.type, view.state.doc, pos);
  if (!anchor) return () => null;
  return () =>
    view.isDestroyed || bindingOf(view.state) !== binding ? null : positionOf(binding, anchor);
}
