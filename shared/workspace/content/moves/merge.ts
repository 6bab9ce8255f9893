// Merges other replicas' updates so that edits follow their text. docs/moves.md gives the model.
import * as Y from 'yjs';
import { currentFragment } from '../entry.js';
import { createArrival, type Arrival, type Decoded } from './arrival.js';
import { hasUnrecordedCopy, SHORTEST_DOUBLE } from './doubling.js';
import { dropLosers } from './duplicates.js';
import { removeIfChildless } from './editing.js';
import {
  elementIn,
  idsOf,
  itemsInside,
  itemAt,
  itemOf,
  lineAround,
  nodeIn,
  outermostDeleted,
  parentOf,
  structsIn,
  type Id,
} from './items.js';
import { restoreOrder } from './line-order.js';
import { readLineage } from './lineage.js';
import { findLosers, findRivalries } from './losers.js';
import { recordMissedDeletions } from './missed-deletions.js';
import { placeInsertions } from './missed-insertions.js';
import {
  applyStyles,
  createStyleReader,
  findMissedStyles,
  stylesOfLoser,
} from './missed-styles.js';
import { placeOvertaken } from './overtaken.js';
import { recordList } from './records.js';
import { salvageDropped } from './salvage.js';
import { findStrayMarks } from './stray-marks.js';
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

const NOTHING: MergeResult = { hasReplayed: false, mayBeDoubled: false, hasUnplaced: false };

/** False if applying an update surely leaves nothing to replay, as for nearly every keystroke. */
export function mayCross(ydoc: Y.Doc, { structs, ds }: Decoded) {
  if (ydoc.store.pendingStructs) return true;
  const isKnown = ({ client, clock }: Id) => clock < Y.getState(ydoc.store, client);
  const hasRecords = recordList(ydoc) !== undefined;

  function hasLeft(id: unknown) {
    if (!(id instanceof Y.ID) || !isKnown(id)) return false;
    const item = itemAt(ydoc, id);
    return !item || (item.parent as Y.XmlText)._item?.deleted || (item.deleted && !!nodeIn(item));
  }

  function isSuspect(item: Y.Item) {
    const { content, origin } = item;
    if (content instanceof Y.ContentBinary) return true;
    if (hasLeft(origin ?? item.rightOrigin ?? item.parent)) return true;
    if (!hasRecords) return false;
    if (nodeIn(item) && lineAround(origin ? itemAt(ydoc, origin) : undefined)) return true;
    const isCopy = ds.clients.size > 0 && item.length >= SHORTEST_DOUBLE;
    const followsDeleted = origin && itemAt(ydoc, origin)?.deleted;
    return isCopy || (followsDeleted && readLineage(ydoc).isAccountedFor(origin));
  }

  for (const struct of structs) {
    if (struct instanceof Y.Item && !isKnown(struct.lastId) && isSuspect(struct)) return true;
  }
  for (const [client, ranges] of ds.clients) {
    for (const { clock, len } of ranges) {
      for (const struct of structsIn(ydoc, client, clock, clock + len)) {
        if (struct instanceof Y.Item && !struct.deleted && nodeIn(struct)) return true;
      }
    }
  }
  return false;
}

/** The live lines and the outermost deleted blocks in which something has come or gone. */
function findTouchedBlocks({ ydoc, recorder, records }: Arrival) {
  const { beforeState, deleteSet } = recorder.transaction;
  const items = new Set<unknown>();
  for (const client of ydoc.store.clients.keys()) {
    const from = beforeState.get(client) ?? 0;
    for (const struct of structsIn(ydoc, client, from, Infinity)) items.add(struct);
  }
  for (const [client, ranges] of deleteSet.clients) {
    for (const { clock, len } of ranges) {
      for (const struct of structsIn(ydoc, client, clock, clock + len)) items.add(struct);
    }
  }
  for (const { from } of records.flatMap(({ spans }) => spans)) items.add(itemAt(ydoc, from));

  const blocks = new Set<Y.XmlElement>();
  for (const item of items) {
    if (!(item instanceof Y.Item)) continue;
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
    const { content, deleted, id } = item;
    if (!deleted || !item.countable || nodeIn(item) || !holdsPresent(item)) return false;
    if (!(content instanceof Y.ContentString)) return true;
    return idsOf(item).some(
      (each) => isSwept(each) && content.str.charAt(each.clock - id.clock).trim(),
    );
  });
}

function replay(arrival: Arrival, wasComplete: boolean) {
  const { ydoc, recorder } = arrival;
  const touched = findTouchedBlocks(arrival);
  // While updates were waiting, a deletion may have been half of a move whose record had not come.
  const deleted = wasComplete ? recordMissedDeletions(arrival) : [];
  const styles = findMissedStyles(arrival);
  const strays = liveLinesIn(touched).flatMap((line) => findStrayMarks(arrival, line));

  const { families, isCutShort } = findRivalries(arrival, deleted);
  const losers = findLosers(arrival, families);
  const read = createStyleReader(
    ydoc,
    (item) => arrival.holdsPresent(item) || arrival.wasLive(item),
  );
  const inherited = losers.flatMap((loser) => stylesOfLoser(arrival.lineage, loser, read));
  const rivals = losers.flatMap(({ copy, winner }) => (winner ? [copy, winner] : [copy]));
  const asTheyWere = new Map(rivals.map(({ id }) => [id, read(id)]));
  const { swept, tidy } = dropLosers(arrival, losers, (id) => asTheyWere.get(id));

  const blocks = new Set([...touched, ...swept].map(outermostDeleted));
  placeInsertions(arrival, blocks);
  tidy();
  placeWaiting(arrival);
  placeOvertaken(arrival);
  for (const line of liveLinesIn(findTouchedBlocks(arrival))) restoreOrder(recorder, line);
  applyStyles(arrival, [...strays, ...inherited, ...styles]);
  for (const block of blocks) {
    if (itemOf(block).deleted) removeIfChildless(recorder, parentOf(block));
  }
  return {
    mayBeDoubled: isCutShort,
    hasUnplaced: [...blocks].some((block) => holdsSwept(arrival, block)),
  };
}

/**
 * Adds the structs that a doc holds back until others come. Yjs makes an update's deletions at once,
 * so whoever is given those must also know that the record which explains them may be on its way.
 */
export function withPendingStructs({ store }: Y.Doc, update: Uint8Array) {
  if (!store.pendingStructs) return update;
  return Y.mergeUpdates([update, Y.convertUpdateFormatV2ToV1(store.pendingStructs.update)]);
}

/** Grows with each insertion and deletion. Taking away a mark or an attribute may only delete. */
function workIn({ doc, deleteSet }: Y.Transaction) {
  const deletions = [...deleteSet.clients.values()].reduce((sum, { length }) => sum + length, 0);
  return Y.getState(doc.store, doc.clientID) + deletions;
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
  const decoded = updates.map((update) => Y.decodeUpdate(update));
  const wasComplete = ydoc.store.pendingStructs === null;
  const isEmpty = ydoc.store.clients.size <= 1 && !currentFragment(ydoc)?._start;
  const needsReplay =
    (!isEmpty || updates.length > 1) && decoded.some((each) => mayCross(ydoc, each));

  return ydoc.transact((transaction) => {
    for (const update of updates) Y.applyUpdate(ydoc, update);
    if (!needsReplay) return NOTHING;
    const workBefore = workIn(transaction);
    const result = { ...NOTHING };
    try {
      const arrival = createArrival(transaction, decoded);
      const hasOlderCopy = hasUnrecordedCopy(arrival);
      Object.assign(result, replay(arrival, wasComplete));
      result.mayBeDoubled ||= hasOlderCopy;
      arrival.recorder.finish();
      const fragment = currentFragment(ydoc);
      if (fragment) salvageDropped(arrival, fragment);
    } catch (error) {
      result.error = error;
    }
    result.hasReplayed = workIn(transaction) > workBefore;
    transaction.local = result.hasReplayed;
    return result;
  }, origin);
}
