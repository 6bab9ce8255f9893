// Finding one's way among Yjs's items, deleted ones included. A *line* is an element that holds
// text. An *inline* is one UTF-16 code unit of that text, or an element in it, such as a picture.
import * as Y from 'yjs';

/** Names one character or element for good. */
export type Id = { client: number; clock: number };

/** A deleted stretch that is longer than this is passed over, as its length is only a claim. */
const LONGEST_DELETED = 100_000;

const CONTAINERS = new Set(['list', 'list_item', 'blockquote', 'table', 'table_row', 'table_cell']);

export const keyOf = ({ client, clock }: Id) => `${client}:${clock}`;

export const isSameId = (a: Id, b: Id) => a.client === b.client && a.clock === b.clock;

export const offsetId = ({ client, clock }: Id, by: number): Id => ({ client, clock: clock + by });

/** Reads an id that a record gives as its client and clock. */
export function idIn(value: unknown): Id | undefined {
  const [client, clock] = Array.isArray(value) ? (value as unknown[]) : [];
  const isId = [client, clock].every(
    (number) => Number.isSafeInteger(number) && (number as number) >= 0,
  );
  return isId ? ({ client, clock } as Id) : undefined;
}

export const idRange = (first: Id, length: number) =>
  Array.from({ length }, (_, offset) => offsetId(first, offset));

/** How many of an item's ids are worth looking at. */
export const idCountOf = (item: Y.Item) =>
  item.content instanceof Y.ContentDeleted && item.length > LONGEST_DELETED ? 0 : item.length;

export const idsOf = (item: Y.Item) => idRange(item.id, idCountOf(item));

/** The item that holds an id, unless it has not arrived or its parent has been collected. */
export function itemAt({ store }: Y.Doc, id: Id) {
  if (id.clock >= Y.getState(store, id.client)) return undefined;
  const struct: unknown = Y.getItem(store, Y.createID(id.client, id.clock));
  return struct instanceof Y.Item ? struct : undefined;
}

/** The structs that hold a stretch of a client's clocks, as far as the doc has them. */
export function* structsIn({ store }: Y.Doc, client: number, from: number, to: number) {
  const structs = store.clients.get(client) ?? [];
  if (from >= Y.getState(store, client)) return;
  for (let at = Y.findIndexSS(structs, from); at < structs.length; at += 1) {
    const struct = structs[at] as Y.Item | Y.GC;
    if (struct.id.clock >= to) return;
    yield struct;
  }
}

/** How many ids, from this one on, lie in the same struct. */
export function restOfStruct({ store }: Y.Doc, id: Id) {
  if (id.clock >= Y.getState(store, id.client)) return Infinity;
  const struct = Y.getItem(store, Y.createID(id.client, id.clock));
  return struct.id.clock + struct.length - id.clock;
}

export const isLive = (ydoc: Y.Doc, id: Id) => itemAt(ydoc, id)?.deleted === false;

export const itemOf = (type: Y.XmlFragment | Y.XmlText) => type._item as Y.Item;

export const idOf = (type: Y.XmlFragment | Y.XmlText) => offsetId(itemOf(type).id, 0);

export const parentItem = (item: Y.Item) =>
  (item.parent as Y.AbstractType<unknown>)._item ?? undefined;

export const parentOf = (element: Y.XmlElement) => element.parent as Y.XmlFragment;

/** The element or text that an item holds. */
export function nodeIn(item: Y.Item | null | undefined) {
  const type: unknown = item?.content instanceof Y.ContentType && item.content.type;
  return type instanceof Y.XmlElement || type instanceof Y.XmlText ? type : undefined;
}

export function elementIn(item: Y.Item | null | undefined) {
  const node = nodeIn(item);
  return node instanceof Y.XmlElement ? (node as Y.XmlElement) : undefined;
}

export function textIn(item: Y.Item | null | undefined) {
  const node = nodeIn(item);
  return node instanceof Y.XmlText ? node : undefined;
}

export function* childItems(type: Y.XmlFragment | Y.XmlText) {
  for (let item = type._start; item; item = item.right) yield item;
}

/** Deleted ones too. */
export const childElements = (parent: Y.XmlFragment) =>
  [...childItems(parent)].flatMap((item) => elementIn(item) ?? []);

export const liveElements = (parent: Y.XmlFragment) =>
  childElements(parent).filter((element) => !itemOf(element).deleted);

/** Every item inside a node, parents first. */
export function* itemsInside(type: Y.XmlFragment | Y.XmlText): Generator<Y.Item> {
  for (const item of childItems(type)) {
    yield item;
    const node = nodeIn(item);
    if (node) yield* itemsInside(node);
  }
}

export const isLineName = (name: string) => name === 'paragraph' || name === 'code_block';

/** Whether an element of this name is invalid without children. */
export const isContainerName = (name: string) => CONTAINERS.has(name);

export function isLine(type: unknown): type is Y.XmlElement & { isLine?: true } {
  if (!(type instanceof Y.XmlElement)) return false;
  if (isLineName(type.nodeName)) return true;
  if (isContainerName(type.nodeName)) return false;
  return [...childItems(type as Y.XmlElement)].some((item) => nodeIn(item) instanceof Y.XmlText);
}

/** The line that an inline, or a text, is in. */
export function lineAround(item: Y.Item | undefined): Y.XmlElement | undefined {
  const parent: unknown = item?.parent;
  const holder: unknown = parent instanceof Y.XmlText ? parent.parent : parent;
  return item?.parentSub === null && isLine(holder) ? holder : undefined;
}

/** The ids of all the inlines that one child of a line has ever had, in order. */
export function inlineIdsIn(child: Y.Item) {
  const node = nodeIn(child);
  if (!(node instanceof Y.XmlText)) return idsOf(child);
  return [...childItems(node)].flatMap((item) =>
    item.content instanceof Y.ContentFormat ? [] : idsOf(item),
  );
}

export const inlineIds = (line: Y.XmlElement) => [...childItems(line)].flatMap(inlineIdsIn);

/** What stands before a text in its line now, but for the spacer that was inserted with it. */
export function childBeforeText({ id, left }: Y.Item) {
  if (!left || nodeIn(left) || !isSameId(offsetId(left.lastId, 1), id)) return left?.lastId;
  return left.length > 1 ? offsetId(left.lastId, -1) : left.left?.lastId;
}

/** The elements around one, outermost first. */
export function ancestorsOf(element: Y.XmlFragment) {
  const ancestors: Y.XmlElement[] = [];
  for (let type: unknown = element.parent; type instanceof Y.XmlElement; type = type.parent) {
    ancestors.unshift(type as Y.XmlElement);
  }
  return ancestors;
}

/** The outermost deleted element that is, or holds, a deleted one. */
export const outermostDeleted = (element: Y.XmlElement) =>
  ancestorsOf(element).find((ancestor) => itemOf(ancestor).deleted) ?? element;

/**
 * Inserts directly after `left`, or at the very start. Yjs's own methods would first pass over
 * deleted text, and the new text would then seem to belong to text that has moved away.
 */
export function insertItem(
  transaction: Y.Transaction,
  parent: Y.XmlFragment | Y.XmlText,
  left: Id | undefined,
  content: Y.Item['content'],
) {
  const { store, clientID } = transaction.doc;
  const leftItem = left ? Y.getItemCleanEnd(transaction, store, toYId(left)) : null;
  const rightItem = leftItem ? leftItem.right : parent._start;
  const item = new Y.Item(
    Y.createID(clientID, Y.getState(store, clientID)),
    leftItem,
    leftItem?.lastId ?? null,
    rightItem,
    rightItem?.id ?? null,
    parent,
    null,
    content,
  );
  item.integrate(transaction, 0);
  forgetIndexes(parent);
  return item;
}

/** Deletes characters that lie in one item, or an element. */
export function deleteItem(transaction: Y.Transaction, first: Id, length = 1) {
  const { store } = transaction.doc;
  Y.getItemCleanEnd(transaction, store, toYId(offsetId(first, length - 1)));
  const item = Y.getItemCleanStart(transaction, toYId(first));
  item.delete(transaction);
  forgetIndexes(item.parent as Y.XmlText);
}

export const toYId = ({ client, clock }: Id) => Y.createID(client, clock);

/** Yjs remembers the indexes of some items, which a change behind its back makes wrong. */
function forgetIndexes({ _searchMarker: markers }: Y.XmlFragment | Y.XmlText) {
  if (markers) markers.length = 0;
}
