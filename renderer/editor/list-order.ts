import type { Node } from 'prosemirror-model';
import { TextSelection, type Command } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';

const isList = (node: Node) => node.type === schema.nodes.list;
const isTicked = (item: Node) => item.attrs.checked === true;
const sizeOf = (items: readonly Node[]) => items.reduce((sum, item) => sum + item.nodeSize, 0);

/** Moves the selected items, with all that they hold, one place within their list. */
export const moveItems =
  (direction: 'up' | 'down'): Command =>
  (state, dispatch) => {
    const { $from, $to } = state.selection;
    const range = $from.blockRange($to, isList);
    const isUp = direction === 'up';
    const neighbour = range?.parent.maybeChild(isUp ? range.startIndex - 1 : range.endIndex);
    if (!range || !neighbour) return false;
    // The neighbour is moved past the items, so the selection in them stays valid.
    const { start, end } = range;
    const tr = isUp
      ? state.tr.insert(end, neighbour).delete(start - neighbour.nodeSize, start)
      : state.tr.delete(end, end + neighbour.nodeSize).insert(start, neighbour);
    dispatch?.(tr.scrollIntoView());
    return true;
  };

/** Puts the ticked items of the nearest checklist last, in their order. The cursor keeps its item. */
export const sendTickedToBottom: Command = (state, dispatch) => {
  const { $from } = state.selection;
  const range = $from.blockRange(
    $from,
    (node) => isList(node) && node.children.some(({ attrs }) => attrs.checked !== null),
  );
  if (!range) return false;
  const { parent, depth, start, startIndex } = range;
  const order = parent.children
    .map((item, index) => ({ item, index }))
    .sort((a, b) => Number(isTicked(a.item)) - Number(isTicked(b.item)));
  if (order.every(({ index }, place) => index === place)) return false;

  const items = order.map(({ item }) => item);
  const place = order.findIndex(({ index }) => index === startIndex);
  const tr = state.tr.replaceWith($from.start(depth), $from.end(depth), items);
  const offsetInItem = $from.pos - start;
  const cursor = $from.start(depth) + sizeOf(items.slice(0, place)) + offsetInItem;
  dispatch?.(tr.setSelection(TextSelection.near(tr.doc.resolve(cursor))).scrollIntoView());
  return true;
};
