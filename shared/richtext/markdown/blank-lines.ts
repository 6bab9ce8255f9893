// Where two blocks in a list item need a blank line between them, even if the list is tight.
import type { Node } from 'prosemirror-model';
import { schema } from '../schema.js';

const { paragraph, list, blockquote, table } = schema.nodes;

/** The start of HTML, a definition or a table's second row, which only a blank line ends. */
const OPEN_ENDED = /^ *(?:<|\[.*\]:|[|:-][-|: \t]*$)/m;

export const isPlainParagraph = (node: Node | null | undefined) =>
  node?.type === paragraph && node.attrs.level === null;

export const isEmptyContainer = ({ childCount, firstChild }: Node) =>
  childCount === 1 && isPlainParagraph(firstChild) && firstChild?.childCount === 0;

/** Whether a block's first line opens a list that cannot interrupt a paragraph. */
function opensNonInterruptingList({ type, attrs, firstChild: first }: Node): boolean {
  if (type === blockquote) return first !== null && opensNonInterruptingList(first);
  if (type !== list || !first?.firstChild) return false;
  if (attrs.start !== null && attrs.start !== 1) return true;
  return (
    first.attrs.checked === null &&
    (isEmptyContainer(first) || opensNonInterruptingList(first.firstChild))
  );
}

/** `left` is `undefined` for a checkbox that has a line to itself. */
export function needsBlankLine(left: Node | undefined, right: Node) {
  if (left?.type === table || right.type === table) return true;
  if (left?.type === blockquote && right.type === blockquote) return true;
  if (left?.type === blockquote || left?.type === list) return isPlainParagraph(right);
  if (left && !isPlainParagraph(left)) return false;
  if (isPlainParagraph(right) || opensNonInterruptingList(right)) return true;
  return left !== undefined && (left.childCount === 0 || OPEN_ENDED.test(left.textContent));
}

export const hasLoneCheckbox = (item: Node) =>
  item.attrs.checked !== null && !isPlainParagraph(item.firstChild);

/** Whether an item makes its list loose, whatever the list's attribute says. */
export const hasBlankLine = (item: Node) =>
  item.children.some(
    (block, at, all) => (at > 0 || hasLoneCheckbox(item)) && needsBlankLine(all[at - 1], block),
  );
