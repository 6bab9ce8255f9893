import type { Node } from 'prosemirror-model';
import { AllSelection, TextSelection, type Selection } from 'prosemirror-state';

/** Select All ends outside every block, where nothing can be learnt about the blocks. */
export const withinBlocks = (selection: Selection) =>
  selection instanceof AllSelection
    ? TextSelection.between(selection.$from, selection.$to)
    : selection;

/** A cursor in the text nearest to `pos`, which may lie beyond the end. */
export function cursorNear(doc: Node, pos: number) {
  const $pos = doc.resolve(Math.min(pos, doc.content.size));
  return TextSelection.between($pos, $pos, -1);
}
