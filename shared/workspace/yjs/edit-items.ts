// Inserts and deletes by id, whereas Yjs's own methods go by index. Those methods skip over deleted
// text before they insert, so the new text would seem to belong to text that has moved away.
//
// Each insertion goes directly after the id `left`. If `left` is `undefined`, it goes at the very
// start of its parent.
import * as Y from 'yjs';
import { offsetId, toYId, type Id } from './ids.js';
import type { Item } from './items.js';

type Parent = Y.XmlFragment | Y.XmlText;

/**
 * Yjs caches the indexes of some items. A change that bypasses Yjs's own methods makes those
 * indexes wrong, so the cache must be emptied.
 */
function forgetIndexes(parent: Parent) {
  if (parent._searchMarker) parent._searchMarker.length = 0;
}

function insertContent(
  transaction: Y.Transaction,
  parent: Parent,
  left: Id | undefined,
  content: Y.Item['content'],
): Item {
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

export function insertString(
  transaction: Y.Transaction,
  text: Y.XmlText,
  left: Id | undefined,
  characters: string,
) {
  return insertContent(transaction, text, left, new Y.ContentString(characters));
}

/** `node` must be new, and in no doc yet. */
export function insertNode(
  transaction: Y.Transaction,
  parent: Parent,
  left: Id | undefined,
  node: Y.XmlElement | Y.XmlText,
) {
  return insertContent(transaction, parent, left, new Y.ContentType(node));
}

/** Inserts one id that is deleted from the start. It marks a place, and shows nothing. */
export function insertTombstone(transaction: Y.Transaction, parent: Parent, left: Id | undefined) {
  return insertContent(transaction, parent, left, new Y.ContentDeleted(1));
}

/** Deletes an element, a marker, or `length` characters that lie in one item. */
export function deleteItem(transaction: Y.Transaction, first: Id, length = 1) {
  const last = offsetId(first, length - 1);
  // These two calls split the item at the ends of the range.
  Y.getItemCleanEnd(transaction, transaction.doc.store, toYId(last));
  const item = Y.getItemCleanStart(transaction, toYId(first));
  item.delete(transaction);
  forgetIndexes(item.parent as Y.XmlText);
}

/**
 * Deletes an element with all that is in it. Unlike `deleteItem`, it leaves Yjs's cached indexes
 * alone.
 */
export function deleteElement(transaction: Y.Transaction, element: Y.XmlElement) {
  (element._item as Y.Item).delete(transaction);
}
