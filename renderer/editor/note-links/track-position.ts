import type { EditorView } from 'prosemirror-view';
import { anchorAt, bindingOf, positionOf } from '../yjs/anchors.js';

/** Gives a position as it is now, or `null` if it can no longer be found. */
export type TrackedPosition = () => number | null;

/** Follows a position through everyone's edits. It stays just after the character before it. */
export function trackPosition(view: EditorView, pos: number): TrackedPosition {
  const binding = bindingOf(view.state);
  const anchor = binding && anchorAt(binding.type, view.state.doc, pos);
  if (!anchor) return () => null;
  return () =>
    view.isDestroyed || bindingOf(view.state) !== binding ? null : positionOf(binding, anchor);
}
