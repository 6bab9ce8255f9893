import type * as Y from 'yjs';
import { deletionsIn, type DecodedUpdate } from '../../yjs/decoded-updates.js';
import { isDeletedIn, sortedCopyOf } from '../../yjs/delete-sets.js';
import { deleteElement } from '../../yjs/edit-items.js';
import { keyOf, type Id } from '../../yjs/ids.js';
import { isCollected, textIn } from '../../yjs/item-content.js';
import { mapKeyOf, parentItem, type Item } from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import { deletionsBy, nextClockBefore } from '../../yjs/transactions.js';
import { explainsRemoval, readLineage, type Lineage } from './lineage.js';
import { createRecorder, type Recorder } from './recorder.js';
import type { MoveRecord } from './records.js';
import { readChildren, splitRuns, type Node, type View } from './tree.js';

/**
 * Updates that have just been applied, in a transaction that is still open. Yjs has not collected
 * anything yet, so the doc can be read both as it was and as it is.
 */
export type Arrival = {
  ydoc: Y.Doc;
  updates: readonly DecodedUpdate[];
  lineage: Lineage;
  recorder: Recorder;
  /** The records that came with the updates. */
  records: MoveRecord[];
  /** Whether the doc had an id before the updates. */
  wasKnown: (id: Id) => boolean;
  /** The items that were live before the updates. */
  wasLive: View;
  /**
   * Whether an id went only because something around it was deleted, by someone who had not seen
   * it. Once a record says what has become of the id, it no longer counts as swept.
   */
  isSwept: (id: Id) => boolean;
  /** Whether it is live or swept: whether it should be in the note. */
  isPresent: (id: Id) => boolean;
  /** The items that hold at least one id that is live or swept. */
  holdsPresent: View;
  /** Deletes an element, and leaves all that was live in it swept. */
  sweep: (element: Y.XmlElement) => void;
};

export function createArrival(
  transaction: Y.Transaction,
  updates: readonly DecodedUpdate[],
): Arrival {
  const { doc: ydoc } = transaction;
  const lineage = readLineage(ydoc);
  /** The ids that the updates have deleted, and the ids that `sweep` has deleted since. */
  let deletedSoFar = sortedCopyOf(deletionsBy(transaction));

  const wasKnown = ({ client, clock }: Id) => clock < nextClockBefore(transaction, client);
  const deletes = (update: DecodedUpdate, id: Id) => isDeletedIn(deletionsIn(update), id);

  /**
   * Whether a record says why an id was removed. A `restored` span does not count: the line that it
   * brought back may have been deleted by an older version, with no record.
   */
  const wasRemovedWithRecord = (id: Id) =>
    lineage.mentionsOf(id).some(({ span }) => explainsRemoval(span) && span.kind !== 'restored');

  /**
   * The deleted ancestor that swept an item: the nearest that a record names, or else the
   * outermost.
   */
  function sweeperOf(item: Item) {
    let sweeper: Item | undefined;
    for (let each = parentItem(item); each?.deleted; each = parentItem(each)) {
      sweeper = each;
      if (wasRemovedWithRecord(each.id)) break;
    }
    return sweeper;
  }

  function isSwept(id: Id) {
    if (!isDeletedIn(deletedSoFar, id) || lineage.isAccountedFor(id)) return false;
    const item = itemAt(ydoc, id);
    if (!item || isCollected(item)) return false;
    const sweeper = sweeperOf(item);
    if (!sweeper) return false;
    const deleting = updates.filter((update) => deletes(update, id));
    const wasDeletedOnItsOwn = deleting.some((update) => !deletes(update, sweeper.id));
    if (wasDeletedOnItsOwn) return false;
    // A device on which an id was swept passes that on as a deletion of the id itself. So if a
    // record explains the sweeper's removal, the id counts as swept even though an update deletes
    // it too.
    if (deleting.length === 0 || wasRemovedWithRecord(sweeper.id)) return true;
    return updates.some((update) => deletes(update, sweeper.id) && !deletes(update, id));
  }

  const isPresent = (id: Id) => isLive(ydoc, id) || isSwept(id);

  return {
    ydoc,
    updates,
    lineage,
    recorder: createRecorder(transaction, 'replay', { lineage }),
    records: lineage.records.filter(({ id }) => !wasKnown(id)),
    wasKnown,
    wasLive: ({ id, deleted }) => wasKnown(id) && (!deleted || isDeletedIn(deletedSoFar, id)),
    isSwept,
    isPresent,
    holdsPresent(item) {
      if (!item.deleted) return true;
      if (mapKeyOf(item) !== null) return isSwept(item.lastId);
      return !isCollected(item) && lineage.unaccountedIn(item.id, item.length).some(isSwept);
    },
    sweep(element) {
      deleteElement(transaction, element);
      deletedSoFar = sortedCopyOf(deletionsBy(transaction));
    },
  };
}

/** A line's runs and elements, as a view has them. */
export function readLine(line: Y.XmlElement, view: View) {
  // Every text is read, as a deleted one may still hold items that the view includes.
  return readChildren(line, (item) => textIn(item) !== undefined || view(item));
}

/** A line's inlines as a view has them, with a node for each, by the keys of their ids. */
export function inlinesById(line: Y.XmlElement, view: View) {
  const inlines = new Map<string, Node>();
  for (const node of splitRuns(readLine(line, view))) {
    if (node.source) inlines.set(keyOf(node.source.id), node);
  }
  return inlines;
}
