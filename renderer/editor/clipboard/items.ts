// List items that were copied in Russet come wrapped in their list. When they are pasted into
// another list, they must join it, and not become a list nested inside it.
import { Fragment, Slice, type Node } from 'prosemirror-model';
import { Selection, type Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { itemAt, type Item } from '../lists.js';

const { paragraph, list, list_item: listItem, blockquote } = schema.nodes;

/** Whether it is a paragraph of body text, and not a heading. */
export const isBody = (node: Node | null) => node?.type === paragraph && !node.attrs.level;

/** A list's items, each with a box if they are to join a checklist. */
export function joiningItems(source: Node, item: Item) {
  if (item.node.attrs.checked === null) return source;
  const withBox = ({ attrs, content }: Node) =>
    listItem.create({ checked: attrs.checked === true }, content);
  return source.copy(Fragment.from(source.children.map(withBox)));
}

/** A selection of whole lines reaches the start of the next line. This drops that empty stub. */
function withoutEmptyEnd(content: Fragment): Fragment {
  const last = content.lastChild;
  if (!last || last.isLeaf || (last.isTextblock && last.content.size > 0)) return content;
  const inner = withoutEmptyEnd(last.content);
  if (inner.size > 0) return content.replaceChild(content.childCount - 1, last.copy(inner));
  return content.cut(0, content.size - last.nodeSize);
}

/**
 * The copied items. If the copy starts with sub-items, without their parent's own line, those
 * sub-items take the parent's place.
 */
function selectedItems(source: Node): Node[] {
  const [first, ...rest] = source.children;
  if (!first) return [];
  const hasOnlySubItems = first.children.every(({ type }) => type === list);
  return [...(hasOnlySubItems ? first.children.flatMap(selectedItems) : [first]), ...rest];
}

/** The item that the cursor is at the very start of, if there is one. */
function itemAtCursor({ selection: { $from, empty } }: Transaction) {
  const isAtStart = empty && $from.parentOffset === 0 && $from.depth > 1 && $from.index(-1) === 0;
  return isAtStart ? itemAt($from) : undefined;
}

const isEmptyItem = ({ node }: Item) =>
  node.childCount === 1 && node.firstChild?.content.size === 0;

const putCursorBefore = (tr: Transaction, pos: number) =>
  tr.setSelection(Selection.near(tr.doc.resolve(pos), -1));

/**
 * Puts copied items above the item that the cursor is at the start of. Unless the copy is of whole
 * lines, its last line is joined to the cursor's line. For any other content or place, it changes
 * nothing and returns `undefined`.
 */
export function pasteItems(tr: Transaction, slice: Slice) {
  const { $from } = tr.selection;
  const target = itemAtCursor(tr);
  if (!target || slice.openStart === 0 || slice.openEnd === 0) return undefined;
  const content = withoutEmptyEnd(slice.content);
  const source = content.firstChild;
  if (content.childCount !== 1 || source?.type !== list) return undefined;

  const items = joiningItems(source.copy(Fragment.from(selectedItems(source))), target).children;
  if (!items.every(({ firstChild }) => firstChild?.isTextblock)) return undefined;
  const last = items.at(-1);
  const areWholeLines = content.size < slice.content.size;
  const openLine = !areWholeLines && last?.childCount === 1 ? last.firstChild : undefined;
  if (!openLine && !areWholeLines && isEmptyItem(target)) {
    tr.replaceWith(target.pos, target.pos + target.node.nodeSize, items);
    return putCursorBefore(tr, target.pos + Fragment.from(items).size);
  }
  if (!openLine) return tr.insert(target.pos, items);
  if (items.length === 1 || openLine.type !== $from.parent.type) return undefined;
  if ($from.parent.content.size === 0) {
    tr.setNodeAttribute(target.pos, 'checked', last?.attrs.checked);
  }
  return tr
    .replaceSelection(new Slice(openLine.content, 0, 0))
    .insert(target.pos, items.slice(0, -1));
}

/** Puts blocks between two items of a list, or in front of it. Returns the position after them. */
function insertAboveItem(tr: Transaction, { pos, list: parent, listPos }: Item, blocks: Fragment) {
  const index = tr.doc.resolve(pos).index();
  if (index === 0) {
    tr.insert(listPos, blocks);
    return listPos + blocks.size;
  }
  const start = parent.attrs.start === null ? null : Number(parent.attrs.start) + index;
  tr.split(pos, 1, [{ type: list, attrs: { ...parent.attrs, start } }]).insert(pos + 1, blocks);
  return pos + 1 + blocks.size;
}

/**
 * Puts blocks above the item that the cursor is at the start of, where ProseMirror would put them
 * inside it. If they end in body text, that joins the item's line. An empty item is replaced. For
 * any other content or place, it changes nothing and returns `undefined`.
 */
export function pasteBlocksAboveItem(tr: Transaction, slice: Slice) {
  const target = itemAtCursor(tr);
  const content = slice.openEnd > 0 ? withoutEmptyEnd(slice.content) : slice.content;
  const areWholeLines = content.size < slice.content.size;
  const areBlocks = content.content.every(({ type }) => type.isInGroup('block'));
  // These are left to other code: part of a line joins the item's line, and items join its list.
  const onlyType = content.childCount === 1 ? content.firstChild?.type : undefined;
  const joinsItem = onlyType === list || (onlyType === paragraph && !areWholeLines);
  if (!target || content.size === 0 || !areBlocks || joinsItem) return undefined;
  if (tr.selection.$from.parent.type !== paragraph) return undefined;

  const last = content.lastChild as Node;
  const replacesItem = !areWholeLines && isEmptyItem(target);
  const joinsLine = !areWholeLines && !replacesItem && slice.openEnd > 0 && isBody(last);
  if (joinsLine) tr.replaceSelection(new Slice(last.content, 0, 0));
  const end = insertAboveItem(
    tr,
    target,
    joinsLine ? content.cut(0, content.size - last.nodeSize) : content,
  );
  if (!replacesItem) return tr;
  const { $from } = tr.selection;
  tr.deleteRange($from.before(-1), $from.after(-1));
  return putCursorBefore(tr, end);
}

/** Lines of a quote that land in a quote join it. */
export function withoutOwnQuote(slice: Slice, { selection: { $from } }: Transaction) {
  const { content, openStart, openEnd } = slice;
  const quote = content.childCount === 1 ? content.firstChild : undefined;
  const isInQuote = $from.depth > 1 && $from.node(-1).type === blockquote;
  if (quote?.type !== blockquote || !isInQuote || openStart === 0 || openEnd === 0) return slice;
  return new Slice(quote.content, openStart - 1, openEnd - 1);
}
