// Navigates a note's rich text, deleted parts included. A *line* is an element that holds text. An
// *inline* is one UTF-16 code unit of that text, or an element in the line, such as a picture.
import * as Y from 'yjs';
import { idRange } from '../../yjs/ids.js';
import { elementIn, holdsMarker, isCollected, nodeIn, textIn } from '../../yjs/item-content.js';
import {
  childItems,
  idOf,
  itemOf,
  leftOf,
  mapKeyOf,
  parentTypeOf,
  type Item,
} from '../../yjs/items.js';

/**
 * A collected item that is longer than this is skipped: a few bytes of an update can claim any
 * length.
 */
const LONGEST_COLLECTED = 100_000;

const CONTAINERS = new Set(['list', 'list_item', 'blockquote', 'table', 'table_row', 'table_cell']);

/** How many of an item's ids are worth looking at. */
export const idCountOf = (item: Item) =>
  isCollected(item) && item.length > LONGEST_COLLECTED ? 0 : item.length;

export const idsOf = (item: Item) => idRange(item.id, idCountOf(item));

export const parentOf = (element: Y.XmlElement) => element.parent as Y.XmlFragment;

/** A parent's child elements, including deleted ones. */
export const childElements = (parent: Y.XmlFragment) =>
  [...childItems(parent)].flatMap((item) => elementIn(item) ?? []);

export const liveElements = (parent: Y.XmlFragment) =>
  childElements(parent).filter((element) => !itemOf(element).deleted);

/** Every item inside a node, parents first. */
export function* itemsInside(type: Y.XmlFragment | Y.XmlText): Generator<Item> {
  for (const item of childItems(type)) {
    yield item;
    const node = nodeIn(item);
    if (node) yield* itemsInside(node);
  }
}

export const isLineName = (name: string) => name === 'paragraph' || name === 'code_block';

/** Whether an element of this name is invalid without children. */
export const isContainerName = (name: string) => CONTAINERS.has(name);

/** An element whose name this version does not know is a line if it has ever held a text. */
export function isLine(type: unknown): type is Y.XmlElement & { isLine?: true } {
  if (!(type instanceof Y.XmlElement)) return false;
  if (isLineName(type.nodeName)) return true;
  if (isContainerName(type.nodeName)) return false;
  return [...childItems(type)].some(textIn);
}

/** The line that an inline, or a text, is in. */
export function lineAround(item: Item | undefined): Y.XmlElement | undefined {
  if (!item || mapKeyOf(item) !== null) return undefined;
  const parent = parentTypeOf(item);
  const element: unknown = parent instanceof Y.XmlText ? parent.parent : parent;
  return isLine(element) ? element : undefined;
}

/** The ids of all the inlines that one child of a line has ever had, in order. */
export function inlineIdsIn(child: Item) {
  const text = textIn(child);
  if (!text) return idsOf(child);
  return [...childItems(text)].flatMap((item) => (holdsMarker(item) ? [] : idsOf(item)));
}

export const inlineIds = (line: Y.XmlElement) => [...childItems(line)].flatMap(inlineIdsIn);

/** The id of the last live character before an item in a text, or else the id of that text. */
export function characterBefore(item: Item) {
  let left = leftOf(item);
  while (left && (left.deleted || !left.countable)) left = leftOf(left);
  return left?.lastId ?? idOf(parentTypeOf(item));
}

/** The elements around one, outermost first. */
export function ancestorsOf(element: Y.XmlFragment) {
  const ancestors: Y.XmlElement[] = [];
  for (let type: unknown = element.parent; type instanceof Y.XmlElement; type = type.parent) {
    ancestors.unshift(type as Y.XmlElement);
  }
  return ancestors;
}

/** The outermost deleted element around an element, or else that element itself. */
export const outermostDeleted = (element: Y.XmlElement) =>
  ancestorsOf(element).find((ancestor) => itemOf(ancestor).deleted) ?? element;
