// A doc's store: each client's structs in the order of their clocks, with no holes. A struct that
// arrives before one that it depends on is *pending*: Yjs holds it back, outside those lists.
import * as Y from 'yjs';
import { offsetId, type Id } from './ids.js';
import { originOf, rightOf, type Item, type Struct } from './items.js';

/** The first of a client's clocks that the doc lacks, which is also how many it has. */
export const nextClockOf = (ydoc: Y.Doc, client: number) => Y.getState(ydoc.store, client);

/** The id that the doc's own next insertion will get. */
export const nextOwnId = (ydoc: Y.Doc): Id => ({
  client: ydoc.clientID,
  clock: nextClockOf(ydoc, ydoc.clientID),
});

/** Whether an id has arrived, whatever has become of it since. */
export const hasId = (ydoc: Y.Doc, id: Id) => id.clock < nextClockOf(ydoc, id.client);

/** The clients that have written in a doc. */
export const clientsOf = (ydoc: Y.Doc) => [...ydoc.store.clients.keys()];

export const clientCountOf = (ydoc: Y.Doc) => ydoc.store.clients.size;

/** How many structs a doc holds. Each is a separate object in memory. */
export function structCountOf(ydoc: Y.Doc) {
  let count = 0;
  for (const structs of ydoc.store.clients.values()) count += structs.length;
  return count;
}

/** Whether a doc has a top-level type of this name. `ydoc.getMap(name)` would create it. */
export const hasTopLevelType = (ydoc: Y.Doc, name: string) => ydoc.share.has(name);

function structAt(ydoc: Y.Doc, id: Id): Struct | undefined {
  return hasId(ydoc, id) ? Y.getItem(ydoc.store, id as Y.ID) : undefined;
}

/** The item that holds an id, unless the id has not arrived or its parent has been collected. */
export function itemAt(ydoc: Y.Doc, id: Id): Item | undefined {
  const struct = structAt(ydoc, id);
  return struct instanceof Y.Item ? struct : undefined;
}

/** The origin of the item that holds an id. */
export function originAt(ydoc: Y.Doc, id: Id) {
  const item = itemAt(ydoc, id);
  return item ? originOf(item) : null;
}

/** The id that stands directly after an id now, deleted or not. */
export function idAfter(ydoc: Y.Doc, id: Id): Id | undefined {
  const item = itemAt(ydoc, id);
  if (!item) return undefined;
  return id.clock < item.lastId.clock ? offsetId(id, 1) : rightOf(item)?.id;
}

/** Whether an id has arrived and is not deleted. */
export const isLive = (ydoc: Y.Doc, id: Id) => itemAt(ydoc, id)?.deleted === false;

/** How many ids, from this one on, lie in the same struct. `Infinity` if it has not arrived. */
export function restOfStruct(ydoc: Y.Doc, id: Id) {
  const struct = structAt(ydoc, id);
  return struct ? struct.id.clock + struct.length - id.clock : Infinity;
}

/** The structs that hold a client's clocks from `clock` on. */
export function structsFrom(ydoc: Y.Doc, client: number, clock: number): Struct[] {
  if (clock >= nextClockOf(ydoc, client)) return [];
  const structs = ydoc.store.clients.get(client) ?? [];
  return structs.slice(Y.findIndexSS(structs, clock));
}

export const hasPendingStructs = (ydoc: Y.Doc) => ydoc.store.pendingStructs !== null;

/** An update that holds a doc's pending structs, if it has any. */
export function pendingUpdateOf({ store }: Y.Doc) {
  if (!store.pendingStructs) return undefined;
  return Y.convertUpdateFormatV2ToV1(store.pendingStructs.update);
}

/** Forgets the pending structs, and the deletions of ids that have not arrived. */
export function dropPending({ store }: Y.Doc) {
  store.pendingStructs = null;
  store.pendingDs = null;
}
