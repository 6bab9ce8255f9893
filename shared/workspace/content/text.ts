import type * as Y from 'yjs';
import { diffText } from './diff/characters.js';
import type { TextDiff } from './diff/pieces.js';

/** A Y.Text's characters without their formatting. An embed counts as U+FFFC, so offsets hold. */
export function plainTextOf(ytext: Y.Text) {
  const delta = ytext.toDelta() as { insert: unknown }[];
  return delta.map(({ insert }) => (typeof insert === 'string' ? insert : '\ufffc')).join('');
}

/** Edits only what differs, so that formatting and concurrent edits elsewhere survive. */
export function writeText(ytext: Y.Text, text: string, diff: TextDiff = diffText) {
  for (const { index, removed, inserted } of diff(plainTextOf(ytext), text).reverse()) {
    // The new text is inserted after the old text, and so takes on the old text's formatting.
    ytext.insert(index + removed, inserted);
    ytext.delete(index, removed);
  }
}
