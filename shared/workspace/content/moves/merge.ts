// Merges other replicas' updates so that edits follow their text. docs/moves.md gives the model.
import * as Y from 'yjs';
import {
  decodeUpdate,
  deletionsIn,
  parentIdNamedBy,
  type DecodedUpdate,
} from '../../yjs/decoded-updates.js';
import {
  countDeletedRanges,
  forEachDeletedStruct,
  hasDeletions,
  someDeletedStruct,
} from '../../yjs/delete-sets.js';
import { isSameId, type Id } from '../../yjs/ids.js';
import { bytesIn, elementIn, nodeIn, stringIn } from '../../yjs/item-content.js';
import {
  firstItemOf,
  isItem,
  itemOf,
  originOf,
  parentItem,
  rightOriginOf,
  type Item,
  type Struct,
} from '../../yjs/items.js';
import {
  clientCountOf,
  clientsOf,
  hasId,
  hasPendingStructs,
  idAfter,
  itemAt,
  nextClockOf,
  pendingUpdateOf,
  structsFrom,
} from '../../yjs/store.js';
import { deletionsBy, markAsLocal, nextClockBefore } from '../../yjs/transactions.js';
import { currentFragment } from '../entry.js';
import { createArrival, type Arrival } from './arrival.js';
import { hasUnrecordedCopy, SHORTEST_DOUBLE } from './unrecorded-copies.js';
import { dropLosers } from './duplicates.js';
import { removeIfChildless } from './editing.js';
import { restoreOrder } from './line-order.js';
import { readLineage } from './lineage.js';
import { idsOf, itemsInside, lineAround, outermostDeleted, parentOf } from './lines.js';
import { findLosers, findContestedFamilies } from './losers.js';
import { recordMissedDeletions } from './missed-deletions.js';
import { placeInsertions } from './missed-insertions.js';
import {
  applyStyles,
  createStyleReader,
  findMissedStyles,
  stylesOfLoser,
} from './missed-styles.js';
import { mayRepeatPrunedMove } from './pruned-records.js';
import { recordList } from './records.js';
import { salvageDropped } from './salvage.js';
import { findUnintendedMarks } from './unintended-marks.js';
import { placeWaiting } from './waiting.js';

export type MergeResult = {
  /** Edits were replayed. The transaction is then a local one, and its update must be sent on. */
  hasReplayed: boolean;
  /** Some text may now be in the note twice. */
  mayBeDoubled: boolean;
  /** Words that should be in the note could not be put anywhere. */
  hasUnplaced: boolean;
  /** Replaying failed, so words may be missing from the note. The updates themselves were applied. */
  error?: unknown;
};

const NOTHING_REPLAYED: MergeResult = {
  hasReplayed: false,
  mayBeDoubled: false,
  hasUnplaced: false,
};

const isLiveNode = (struct: Struct) =>
  isItem(struct) && !struct.deleted && nodeIn(struct) !== undefined;

/** False if applying an update surely leaves nothing to replay, as for nearly every keystroke. */
export function mayCross(ydoc: Y.Doc, update: DecodedUpdate) {
  if (hasPendingStructs(ydoc)) return true;
  const hasRecords = recordList(ydoc) !== undefined;
  const deletions = deletionsIn(update);

  /** Whether an id is a deleted element or text, or lies in one. */
  function isInDeletedNode(id: Id | null) {
    if (!id || !hasId(ydoc, id)) return false;
    const item = itemAt(ydoc, id);
    if (!item || parentItem(item)?.deleted) return true;
    return item.deleted && nodeIn(item) !== undefined;
  }

  /** Whether a move has put text straight after an item's origin, unseen by the item's author. */
  function meetsMovedText(item: Item, origin: Id) {
    const next = idAfter(ydoc, origin);
    const rightOrigin = rightOriginOf(item);
    if (!next || (rightOrigin && isSameId(next, rightOrigin))) return false;
    return readLineage(ydoc).writerOf(next) !== undefined;
  }

  function mayNeedReplay(item: Item) {
    const isRecord = bytesIn(item) !== undefined;
    if (isRecord) return true;
    const origin = originOf(item);
    if (isInDeletedNode(origin ?? rightOriginOf(item) ?? parentIdNamedBy(item))) return true;
    if (!hasRecords) return false;
    const isNodeInLine = nodeIn(item) && origin && lineAround(itemAt(ydoc, origin));
    if (isNodeInLine) return true;
    const mayBeUnrecordedCopy = hasDeletions(deletions) && item.length >= SHORTEST_DOUBLE;
    if (mayBeUnrecordedCopy) return true;
    if (origin && meetsMovedText(item, origin)) return true;
    const followsDeleted = origin && itemAt(ydoc, origin)?.deleted;
    return followsDeleted && readLineage(ydoc).isAccountedFor(origin);
  }

  for (const struct of update.structs) {
    if (isItem(struct) && !hasId(ydoc, struct.lastId) && mayNeedReplay(struct)) return true;
  }
  return someDeletedStruct(ydoc, deletions, isLiveNode);
}

/** The live lines and the outermost deleted blocks in which something has come or gone. */
function findTouchedBlocks({ ydoc, recorder, records }: Arrival) {
  const { transaction } = recorder;
  const items = new Set<Struct | undefined>();
  for (const client of clientsOf(ydoc)) {
    const added = structsFrom(ydoc, client, nextClockBefore(transaction, client));
    for (const struct of added) items.add(struct);
  }
  forEachDeletedStruct(ydoc, deletionsBy(transaction), (struct) => items.add(struct));
  for (const { from } of records.flatMap(({ spans }) => spans)) items.add(itemAt(ydoc, from));

  const blocks = new Set<Y.XmlElement>();
  for (const item of items) {
    if (!isItem(item)) continue;
    const block = lineAround(item) ?? (item.deleted ? elementIn(item) : undefined);
    if (block) blocks.add(block);
  }
  return blocks;
}

const liveLinesIn = (touched: Set<Y.XmlElement>) =>
  [...touched].filter((block) => !itemOf(block).deleted);

/** Whether words, or something that this version cannot copy, are still in a deleted block. */
function holdsSwept({ holdsPresent, isSwept }: Arrival, block: Y.XmlElement) {
  return [...itemsInside(block)].some((item) => {
    if (!item.deleted || !item.countable || nodeIn(item) || !holdsPresent(item)) return false;
    const text = stringIn(item);
    if (text === undefined) return true;
    return idsOf(item).some((id, offset) => isSwept(id) && text.charAt(offset).trim() !== '');
  });
}

/**
 * Takes the steps that docs/moves.md lists under "Merging".
 * @param wasComplete no structs were pending before the updates came
 */
function replay(arrival: Arrival, wasComplete: boolean) {
  const { ydoc, recorder } = arrival;
  const touched = findTouchedBlocks(arrival);
  // While updates were waiting, a deletion may have been half of a move whose record had not come.
  const deleted = wasComplete ? recordMissedDeletions(arrival) : [];
  const styles = findMissedStyles(arrival);
  const unintended = liveLinesIn(touched).flatMap((line) => findUnintendedMarks(arrival, line));

  const { families, hasGivenUp } = findContestedFamilies(arrival, deleted);
  const losers = findLosers(arrival, families);
  const read = createStyleReader(
    ydoc,
    (item) => arrival.holdsPresent(item) || arrival.wasLive(item),
  );
  const inherited = losers.flatMap((loser) => stylesOfLoser(arrival.lineage, loser, read));
  const rivals = losers.flatMap(({ copy, winner }) => (winner ? [copy, winner] : [copy]));
  const asTheyWere = new Map(rivals.map(({ id }) => [id, read(id)]));
  const dropped = dropLosers(arrival, losers, (id) => asTheyWere.get(id));

  for (const line of liveLinesIn(touched)) restoreOrder(arrival, line);
  dropped.moveAttached();
  const blocks = new Set([...touched, ...dropped.swept].map(outermostDeleted));
  placeInsertions(arrival, blocks);
  dropped.finish();
  placeWaiting(arrival);
  applyStyles(arrival, [...unintended, ...inherited, ...styles]);
  for (const block of blocks) {
    if (itemOf(block).deleted) removeIfChildless(recorder, parentOf(block));
  }
  return {
    mayBeDoubled: hasGivenUp,
    hasUnplaced: [...blocks].some((block) => holdsSwept(arrival, block)),
  };
}

/**
 * Adds a doc's pending structs to an update that is to be passed on. Yjs applies an update's
 * deletions at once, even while its structs are pending. A replica that is given those deletions
 * needs the pending structs too, so that it knows that a record explaining the deletions may still
 * come.
 */
export function withPendingStructs(ydoc: Y.Doc, update: Uint8Array) {
  const pending = pendingUpdateOf(ydoc);
  return pending ? Y.mergeUpdates([update, pending]) : update;
}

/**
 * A number that grows with each insertion and each deletion that this doc makes. Deletions are
 * counted because removing a mark or an attribute may insert nothing.
 */
function countEdits(transaction: Y.Transaction) {
  const { doc: ydoc } = transaction;
  return nextClockOf(ydoc, ydoc.clientID) + countDeletedRanges(deletionsBy(transaction));
}

/** Whether a doc holds no more than the first timeline entry, which every note starts from. */
function isUnwritten(ydoc: Y.Doc) {
  if (clientCountOf(ydoc) > 1) return false;
  const fragment = currentFragment(ydoc);
  return !fragment || !firstItemOf(fragment);
}

/**
 * Applies updates in one transaction, along with whatever is needed for the edits on both sides to
 * keep their meaning. Any number of replicas may do this for the same edits.
 */
export function mergeAndReplay(
  ydoc: Y.Doc,
  updates: readonly Uint8Array[],
  origin: unknown,
): MergeResult {
  const decoded = updates.map(decodeUpdate);
  const wasComplete = !hasPendingStructs(ydoc);
  // The one update that first brings a note here has been replayed by its authors.
  const isFirstArrival = isUnwritten(ydoc) && updates.length <= 1;
  const needsReplay = !isFirstArrival && decoded.some((update) => mayCross(ydoc, update));

  return ydoc.transact((transaction) => {
    for (const update of updates) Y.applyUpdate(ydoc, update);
    if (!needsReplay) return NOTHING_REPLAYED;
    const editsBefore = countEdits(transaction);
    const result = { ...NOTHING_REPLAYED };
    try {
      const arrival = createArrival(transaction, decoded);
      const hasOlderCopy = hasUnrecordedCopy(arrival);
      Object.assign(result, replay(arrival, wasComplete));
      arrival.recorder.finish();
      const fragment = currentFragment(ydoc);
      if (fragment) salvageDropped(arrival, fragment);
      result.mayBeDoubled ||= hasOlderCopy || mayRepeatPrunedMove(arrival);
    } catch (error) {
      result.error = error;
    }
    result.hasReplayed = countEdits(transaction) > editsBefore;
    if (result.hasReplayed) markAsLocal(transaction);
    return result;
  }, origin);
}
