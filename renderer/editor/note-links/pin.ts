import type { EditorView } from 'prosemirror-view';
import {
  absolutePositionToRelativePosition,
  relativePositionToAbsolutePosition,
} from 'y-prosemirror';
import type * as Y from 'yjs';
import { bindingOf } from '../cursors.js';

/** Returns what tells where the character before `pos` ends now, whoever has edited since. */
export function pin(view: EditorView, pos: number): () => number | null {
  const binding = bindingOf(view.state);
  if (!binding) return () => null;
  const { doc, type, mapping } = binding;
  const relative = absolutePositionToRelativePosition(pos, type, mapping) as Y.RelativePosition;
  return () =>
    view.isDestroyed || bindingOf(view.state) !== binding
      ? null
      : relativePositionToAbsolutePosition(doc, type, relative, mapping);
}
