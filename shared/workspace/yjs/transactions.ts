// What a transaction has changed. It is *open* while its function runs. Yjs then *cleans it up*: it
// tells the observers, and collects what was deleted.
import * as Y from 'yjs';
import { asDeleteSet } from './delete-sets.js';
import { mapValueIn, typeIn, valuesIn } from './item-content.js';
import { isItem, mapItemsOf, type SharedType } from './items.js';

/** The first of a client's clocks that the doc lacked when the transaction began. */
export const nextClockBefore = (transaction: Y.Transaction, client: number) =>
  transaction.beforeState.get(client) ?? 0;

/** What a transaction has deleted so far. The set grows, unsorted, while the transaction is open. */
export const deletionsBy = (transaction: Y.Transaction) => asDeleteSet(transaction.deleteSet);

/** Calls `use` with each shared type that an open transaction has deleted, nested ones included. */
export function forEachDeletedType(transaction: Y.Transaction, use: (type: SharedType) => void) {
  Y.iterateDeletedStructs(transaction, transaction.deleteSet, (struct) => {
    const type = isItem(struct) && typeIn(struct);
    if (type) use(type);
  });
}

/** Whether a transaction changed a type's own children or keys. */
export const hasChanged = (transaction: Y.Transaction, type: SharedType | undefined) =>
  transaction.changed.has(type as never);

/** Whether it changed a type or anything inside it. This is known from `afterTransaction` on. */
export const hasChangedDeeply = (transaction: Y.Transaction, type: SharedType) =>
  transaction.changedParentTypes.has(type as never);

/** Whether it set or deleted `key` in any map that is a child of `parent`. */
export function hasChangedKeyInChild(transaction: Y.Transaction, parent: SharedType, key: string) {
  for (const [type, keys] of transaction.changed) {
    if (type.parent === parent && keys.has(key)) return true;
  }
  return false;
}

/**
 * Call it after applying an update in a transaction that also makes local edits. Applying marks the
 * transaction as remote, and Yjs would then conclude that another client is using this doc's id.
 */
export function markAsLocal(transaction: Y.Transaction) {
  transaction.local = true;
}

/** Whether a transaction is open, or its clean-up has not ended. */
export const isInTransaction = (ydoc: Y.Doc) => ydoc._transactionCleanups.length > 0;

/** Whether a transaction with this origin is open, or its clean-up has not ended. */
export const isInTransactionFrom = (ydoc: Y.Doc, origin: unknown) =>
  ydoc._transactionCleanups.some((transaction) => transaction.origin === origin);

/** An object that stays the same until the present clean-up ends, to use as the key of a cache. */
export const currentCleanupOf = (ydoc: Y.Doc): object => ydoc._transactionCleanups;

/**
 * Stops Yjs from deleting redundant markers after a remote transaction. Call it in
 * `afterTransaction`.
 */
export function skipMarkerCleanup(transaction: Y.Transaction) {
  transaction._needFormattingCleanup = false;
}

/** The children that an event's transaction added to its target. Call it in the observer. */
export const childrenAddedBy = (event: Y.YEvent<Y.AbstractType<unknown>>) =>
  [...event.changes.added].flatMap(valuesIn);

/**
 * The keys and values that a map had until the event's transaction removed that map. Call it in the
 * observer: the map reads as empty by then, but its items have not been collected yet.
 */
export function entriesOfRemovedMap<TValue>(map: Y.Map<TValue>, event: Y.YEvent<Y.Map<TValue>>) {
  return [...mapItemsOf(map)]
    .filter(([, item]) => event.deletes(item as Y.Item))
    .map(([key, item]) => [key, mapValueIn(item) as TValue] as const);
}
