// List items that were copied in Russet come wrapped in their list, which must not nest in another.
import { Fragment, Slice, type Node } from 'prosemirror-model';
import type { Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { itemAt, type Item } from '../lists.js';

const { list, list_item: listItem, blockquote } = schema.nodes;

/** A list's items, each with a box if they are to join a checklist. */
export function joiningItems(source: Node, item: Item) {
  if (item.node.attrs.checked === null) return source;
  const withBox = ({ attrs, content }: Node) =>
    listItem.create({ checked: attrs.checked === true }, content);
  return source.copy(Fragment.from(source.children.map(withBox)));
}

/** A selection of whole lines ends at the start of the next one, and so holds an empty end of it. */
function withoutEmptyEnd(content: Fragment): Fragment {
  const last = content.lastChild;
  if (!last || last.isLeaf || (last.isTextblock && last.content.size > 0)) return content;
  const inner = withoutEmptyEnd(last.content);
  if (inner.size > 0) return content.replaceChild(content.childCount - 1, last.copy(inner));
  return content.cut(0, content.size - last.nodeSize);
}

/** Sub-items that were selected without their parent's line stand in its place. */
function selectedItems(source: Node): Node[] {
  const [first, ...rest] = source.children;
  if (!first) return [];
  const isLineless = first.children.every(({ type }) => type === list);
  return [...(isLineless ? first.children.flatMap(selectedItems) : [first]), ...rest];
}

/**
 * Puts copied items above the item that the cursor starts. If the copy stops at the end of a line,
 * that line joins the cursor's. Returns `undefined`, having changed nothing, for anything else.
 */
export function pasteItems(tr: Transaction, slice: Slice) {
  const { $from, empty } = tr.selection;
  const target = itemAt($from);
  const isAtStart = empty && $from.parentOffset === 0 && $from.index(-1) === 0;
  if (!target || !isAtStart || slice.openStart === 0 || slice.openEnd === 0) return undefined;
  const content = withoutEmptyEnd(slice.content);
  const source = content.firstChild;
  if (content.childCount !== 1 || source?.type !== list) return undefined;

  const items = joiningItems(source.copy(Fragment.from(selectedItems(source))), target).children;
  if (!items.every(({ firstChild }) => firstChild?.isTextblock)) return undefined;
  const last = items.at(-1);
  const isWhole = content.size < slice.content.size;
  const openLine = !isWhole && last?.childCount === 1 ? last.firstChild : undefined;
  if (!openLine) return tr.insert(target.pos, items);
  if (items.length === 1 || openLine.type !== $from.parent.type) return undefined;
  if ($from.parent.content.size === 0) {
    tr.setNodeAttribute(target.pos, 'checked', last?.attrs.checked);
  }
  return tr
    .replaceSelection(new Slice(openLine.content, 0, 0))
    .insert(target.pos, items.slice(0, -1));
}

/** Lines of a quote that land in a quote join it. */
export function withoutOwnQuote(slice: Slice, { selection: { $from } }: Transaction) {
  const { content, openStart, openEnd } = slice;
  const quote = content.childCount === 1 ? content.firstChild : undefined;
  const isInQuote = $from.depth > 1 && $from.node(-1).type === blockquote;
  if (quote?.type !== blockquote || !isInQuote || openStart === 0 || openEnd === 0) return slice;
  return new Slice(quote.content, openStart - 1, openEnd - 1);
}
