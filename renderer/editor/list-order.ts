import type { Node, ResolvedPos } from 'prosemirror-model';
import { Plugin, TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { AttrStep } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';

const isList = (node: Node) => node.type === schema.nodes.list;
const isTicked = (item: Node) => item.attrs.checked === true;
const sizeOf = (items: readonly Node[]) => items.reduce((sum, item) => sum + item.nodeSize, 0);

/** Moves the selected items one place within their list. Outside lists, it moves the selected blocks. */
export const moveItems =
  (direction: 'up' | 'down'): Command =>
  (state, dispatch) => {
    const { $from, $to } = state.selection;
    const range =
      $from.blockRange($to, isList) ?? $from.blockRange($to, (node) => node === state.doc);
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

/** Puts the ticked items last in the list that a position is directly in. A cursor keeps its item. */
function sinkTicked(tr: Transaction, $inList: ResolvedPos) {
  const order = $inList.parent.children
    .map((item, index) => ({ item, index }))
    .sort((a, b) => Number(isTicked(a.item)) - Number(isTicked(b.item)));
  if (order.every(({ index }, place) => index === place)) return;

  const items = order.map(({ item }) => item);
  const { depth } = $inList;
  const { $from } = tr.selection;
  tr.replaceWith($inList.start(), $inList.end(), items);
  if ($from.depth <= depth || $from.start(depth) !== $inList.start()) return;
  const place = order.findIndex(({ index }) => index === $from.index(depth));
  const offsetInItem = $from.pos - $from.before(depth + 1);
  const cursor = $inList.start() + sizeOf(items.slice(0, place)) + offsetInItem;
  tr.setSelection(TextSelection.near(tr.doc.resolve(cursor)));
}

/** Puts the ticked items of the nearest checklist last, in their order. */
export const sendTickedToBottom: Command = (state, dispatch) => {
  const { $from } = state.selection;
  const range = $from.blockRange(
    $from,
    (node) => isList(node) && node.children.some(({ attrs }) => attrs.checked !== null),
  );
  const { tr } = state;
  if (range) sinkTicked(tr, state.doc.resolve(range.start));
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return tr.docChanged;
};

/** The positions of the items that a transaction ticks or unticks, if it does nothing else. */
function tickedBy({ steps, before }: Transaction) {
  const ticks = steps.filter((step) => step instanceof AttrStep);
  const isTick = ({ attr, pos, value }: AttrStep) =>
    attr === 'checked' && value !== null && before.nodeAt(pos)?.attrs.checked !== null;
  return ticks.length === steps.length && ticks.every(isTick) ? ticks.map(({ pos }) => pos) : [];
}

/** Sinks items as they are ticked here. Someone else's tick moves nothing, or both would move it. */
export const sinkingTicks = (isOn: () => boolean) =>
  new Plugin({
    appendTransaction([first], _before, { doc, tr }) {
      if (!first || first.doc !== doc || !isOn()) return null;
      const listStarts = new Set(tickedBy(first).map((pos) => doc.resolve(pos).start()));
      // Sorting a list moves only what is inside it, so inner lists go first.
      for (const start of [...listStarts].sort((a, b) => b - a)) {
        sinkTicked(tr, tr.doc.resolve(start));
      }
      return tr.docChanged ? tr : null;
    },
  });
