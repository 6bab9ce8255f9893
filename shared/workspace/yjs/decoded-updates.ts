// Looks into an update without applying it. Its items are in no doc, so they have origins and
// content, but no neighbours and no parent type.
import * as Y from 'yjs';
import { asDeleteSet } from './delete-sets.js';
import type { Id } from './ids.js';
import type { Item, Struct } from './items.js';

/** What an update inserts. `deletionsIn` gives what it deletes. */
export type DecodedUpdate = { readonly structs: readonly Struct[] };

/** Throws if the update is malformed. */
export const decodeUpdate = (update: Uint8Array): DecodedUpdate => Y.decodeUpdate(update);

export function deletionsIn(update: DecodedUpdate) {
  return asDeleteSet((update as ReturnType<typeof Y.decodeUpdate>).ds);
}

/** Whether a struct stands for clocks that the update leaves out, between others that it has. */
export const isSkip = (struct: Struct) => struct instanceof Y.Skip;

/**
 * The parent that an item names: the name of a top-level type, or the id of a nested type. It is
 * `null` for an item that has an origin or a right origin, because such an item has the same parent
 * as that origin.
 */
export const parentNamedBy = (item: Item) => (item as Y.Item).parent as string | Id | null;

/** The id of an item's parent, if the item names a nested one. */
export function parentIdNamedBy(item: Item) {
  const parent = parentNamedBy(item);
  return typeof parent === 'string' ? null : parent;
}
