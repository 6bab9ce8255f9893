// Navigates among Yjs's items, deleted ones included.
//
// Yjs stores the children of a shared type as a linked list of *items*, and the values of a map as
// one item for each key. An item holds consecutive ids of one client, such as a run of characters.
// Yjs splits and joins items as it likes, so only an id names something for good.
//
// Only this folder reads Yjs's private fields. test/shared/workspace/yjs-contract.test.js pins what
// this folder assumes about those fields.
import * as Y from 'yjs';
import { plainId, type Id } from './ids.js';

/**
 * Consecutive ids of one client: an item, or the bare ids that remain of a collected parent's
 * items.
 */
export type Struct = { readonly id: Id; readonly length: number };

/** As much of a `Y.Item` as code outside this folder may read. */
export type Item = Struct & {
  readonly lastId: Id;
  readonly deleted: boolean;
  /** Whether it counts towards its parent's length while it is live. A marker does not. */
  readonly countable: boolean;
};

/** Any of Yjs's shared types: a map, an array, a text or an XML node. */
export type SharedType = Pick<Y.AbstractType<unknown>, 'doc' | 'parent'>;

type YType = Y.AbstractType<unknown>;

export const isItem = (value: unknown): value is Item => value instanceof Y.Item;

/** The item that holds a type. A top-level type has none, and nor has one that is in no doc. */
export const findItemOf = (type: SharedType): Item | undefined =>
  (type as YType)._item ?? undefined;

/** The item that holds a type, which must be nested in another. */
export const itemOf = (type: SharedType) => (type as YType)._item as Item;

/** The id of a type, which must be nested in another. */
export const idOf = (type: SharedType) => plainId(itemOf(type).id);

/** The first item among a type's children, deleted or not. */
export const firstItemOf = (type: SharedType): Item | null => (type as YType)._start;

/** The items of a type's children in order, deleted or not. */
export function* childItems(type: SharedType): Generator<Item> {
  for (let item = (type as YType)._start; item; item = item.right) yield item;
}

/** The latest item, deleted or not, for each key of a map or each attribute of an element. */
export const mapItemsOf = (type: SharedType): ReadonlyMap<string, Item> => (type as YType)._map;

/** False if a text has surely never held a marker. */
export const mayHaveMarkers = (text: Y.Text) => text._hasFormatting;

/** The item before this one now, deleted or not. In a map, it is the value that this one replaced. */
export const leftOf = (item: Item): Item | null => (item as Y.Item).left;

/** The item after this one now, deleted or not. */
export const rightOf = (item: Item): Item | null => (item as Y.Item).right;

/** The nearest item before this one that is not deleted. */
export const liveLeftOf = (item: Item): Item | null => (item as Y.Item).prev;

/** The id that stood directly before an item when it was written. */
export const originOf = (item: Item): Id | null => (item as Y.Item).origin;

/** The id that stood directly after an item when it was written. */
export const rightOriginOf = (item: Item): Id | null => (item as Y.Item).rightOrigin;

/**
 * The map key or attribute name that an item sets, or `null` for a child in a list. In a decoded
 * update, only the item with a key's first value names the key. The item with a later value has the
 * previous value's item as its origin instead.
 */
export const mapKeyOf = (item: Item) => (item as Y.Item).parentSub;

/** The type that an item of a doc is in. For an item of a decoded update, see `parentNamedBy`. */
export const parentTypeOf = (item: Item) => (item as Y.Item).parent as SharedType;

/** The item that holds an item's parent, unless that parent is a top-level type. */
export const parentItem = (item: Item) => findItemOf(parentTypeOf(item));

/** The text that an item is in, if its parent is one. */
export function textAround(item: Item | undefined) {
  const parent: unknown = (item as Y.Item | undefined)?.parent;
  return parent instanceof Y.XmlText ? parent : undefined;
}
