import { Fragment, type ResolvedPos } from 'prosemirror-model';
import { Selection, type Command } from 'prosemirror-state';
import { MAX_DEPTH } from '../../../shared/richtext/compatibility.js';
import { schema } from '../../../shared/richtext/schema.js';

/** The position before the innermost list item around a position, or else before its top-level block. */
export function movableAround($pos: ResolvedPos, { isItemWanted = true } = {}) {
  for (let depth = $pos.depth; depth > 1 && isItemWanted; depth -= 1) {
    if ($pos.node(depth).type === schema.nodes.list_item) return $pos.before(depth);
  }
  const top = $pos.doc.resolve(0);
  return top.posAtIndex(Math.min($pos.index(0), $pos.doc.childCount - 1));
}

const depthOf = (content: Fragment): number =>
  content.content.reduce((most, child) => Math.max(most, 1 + depthOf(child.content)), 0);

/**
 * Moves top-level blocks, or a list's items, to a gap between such. An item that leaves all lists takes
 * a list of its own kind along.
 */
export const moveBlock =
  ({ from, to }: { from: number; to: number }, gap: number): Command =>
  (state, dispatch) => {
    const { doc, tr } = state;
    const $from = doc.resolve(from);
    const isItem = $from.parent.type === schema.nodes.list;
    const isWholeList = isItem && from === $from.start() && to === $from.end();
    const removed = isWholeList ? { from: from - 1, to: to + 1 } : { from, to };
    if (gap >= removed.from && gap <= removed.to) return false;

    const $gap = doc.resolve(gap);
    const { content } = doc.slice(from, to);
    const needsList = isItem && $gap.parent.type !== schema.nodes.list;
    const moved = needsList ? Fragment.from($from.parent.copy(content)) : content;
    const fits = $gap.parent.canReplace($gap.index(), $gap.index(), moved);
    if (!fits || $gap.depth + depthOf(moved) > MAX_DEPTH) return false;

    tr.insert(gap, moved).delete(tr.mapping.map(removed.from), tr.mapping.map(removed.to, -1));
    const start = tr.mapping.slice(1).map(gap);
    const { $from: $first } = Selection.near(tr.doc.resolve(start));
    const cursor = $first.parent.isTextblock ? $first.end() : start;
    dispatch?.(tr.setSelection(Selection.near(tr.doc.resolve(cursor))));
    return true;
  };
