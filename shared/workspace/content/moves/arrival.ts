import * as Y from 'yjs';
import { itemAt, keyOf, nodeIn, parentItem, type Id } from './items.js';
import { isAccount, readLineage, type Lineage } from './lineage.js';
import { createRecorder, type Recorder } from './recorder.js';
import type { MoveRecord } from './records.js';
import { readChildren, splitRuns, type Node, type View } from './tree.js';

export type Decoded = ReturnType<typeof Y.decodeUpdate>;

/**
 * Updates that have just been applied, in a transaction that is still open. Yjs has not collected
 * anything yet, so the doc can be read both as it was and as it is.
 */
export type Arrival = {
  ydoc: Y.Doc;
  updates: readonly Decoded[];
  lineage: Lineage;
  recorder: Recorder;
  /** The records that came with the updates. */
  records: MoveRecord[];
  wasKnown: (id: Id) => boolean;
  wasLive: View;
  /**
   * Whether an id went only because something around it was deleted, by someone who had not seen
   * it. A record that says what has become of it ends that.
   */
  isSwept: (id: Id) => boolean;
  /** Whether it is live or swept: whether it should be in the note. */
  isPresent: (id: Id) => boolean;
  /** The items that hold something present. */
  holdsPresent: View;
  /** Deletes an element, and leaves all that was live in it swept. */
  sweep: (item: Y.Item) => void;
};

export function createArrival(transaction: Y.Transaction, updates: readonly Decoded[]): Arrival {
  const { doc: ydoc, beforeState } = transaction;
  const lineage = readLineage(ydoc);
  const deletedOnArrival = Y.mergeDeleteSets([transaction.deleteSet]);
  let deletedSoFar = deletedOnArrival;

  const wasKnown = ({ client, clock }: Id) => clock < (beforeState.get(client) ?? 0);
  const deletes = ({ ds }: Decoded, id: Id) => Y.isDeleted(ds, id as Y.ID);

  /** A line that was only brought back may have been deleted by an older version, with no record. */
  const wasRemovedWithRecord = (id: Id) =>
    lineage.mentionsOf(id).some(({ span }) => isAccount(span) && span.kind !== 'restored');

  /** The deleted item that took another along: the nearest that a record names, or else the outermost. */
  function sweeperOf(item: Y.Item) {
    let sweeper: Y.Item | undefined;
    for (let each = parentItem(item); each?.deleted; each = parentItem(each)) {
      sweeper = each;
      if (wasRemovedWithRecord(each.id)) break;
    }
    return sweeper;
  }

  function isSwept(id: Id) {
    if (!Y.isDeleted(deletedSoFar, id as Y.ID) || lineage.isAccountedFor(id)) return false;
    const item = itemAt(ydoc, id);
    const sweeper = item && !(item.content instanceof Y.ContentDeleted) && sweeperOf(item);
    if (!sweeper) return false;
    const deleting = updates.filter((update) => deletes(update, id));
    if (deleting.some((update) => !deletes(update, sweeper.id))) return false;
    // A device that has swept it passes that on as a deletion, so only a record can be believed.
    if (deleting.length === 0 || wasRemovedWithRecord(sweeper.id)) return true;
    return updates.some((update) => deletes(update, sweeper.id) && !deletes(update, id));
  }

  const isPresent = (id: Id) => itemAt(ydoc, id)?.deleted === false || isSwept(id);

  return {
    ydoc,
    updates,
    lineage,
    recorder: createRecorder(transaction, 'replay', { lineage }),
    records: lineage.records.filter(({ id }) => !wasKnown(id)),
    wasKnown,
    wasLive: ({ id, deleted }) => wasKnown(id) && (!deleted || Y.isDeleted(deletedSoFar, id)),
    isSwept,
    isPresent,
    holdsPresent(item) {
      if (!item.deleted) return true;
      if (item.parentSub !== null) return isSwept(item.lastId);
      const hasContent = !(item.content instanceof Y.ContentDeleted);
      return hasContent && lineage.unaccountedIn(item.id, item.length).some(isSwept);
    },
    sweep(item) {
      item.delete(transaction);
      deletedSoFar = Y.mergeDeleteSets([transaction.deleteSet]);
    },
  };
}

/** A line's runs and elements, as a view has them. */
export function readLine(line: Y.XmlElement, view: View) {
  // A text may be deleted and still hold what is wanted.
  return readChildren(line, (item) => nodeIn(item) instanceof Y.XmlText || view(item));
}

/** The same, one inline at a time, by the keys of their ids. */
export function inlinesById(line: Y.XmlElement, view: View) {
  const inlines = new Map<string, Node>();
  for (const node of splitRuns(readLine(line, view))) {
    if (node.source) inlines.set(keyOf(node.source.id), node);
  }
  return inlines;
}
