// Yjs keeps no trace of who deleted what. So a deletion that a move missed can be seen only at the
// moment when the move arrives: its source is gone already, and no record says why.
import type * as Y from 'yjs';
import { idRange, keyOf, type Id } from '../../yjs/ids.js';
import { holdsMarker, nodeIn } from '../../yjs/item-content.js';
import {
  childItems,
  firstItemOf,
  originOf,
  parentItem,
  parentTypeOf,
  type Item,
} from '../../yjs/items.js';
import { itemAt, originAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { explainsRemoval, isDeparture, type Family } from './lineage.js';
import { idCountOf, itemsInside, lineAround } from './lines.js';
import { hadSeen, prunedIds, type MoveRecord } from './records.js';

/**
 * Whether the record that came before this one, for its author, has been pruned here. Records that
 * its author had not seen may then have been pruned too, and they may have explained some
 * deletions.
 */
function followsPruned(ydoc: Y.Doc, record: MoveRecord) {
  const item = itemAt(ydoc, record.id) as Item;
  const origin = originOf(item);
  const previous = origin ? itemAt(ydoc, origin) : firstItemOf(parentTypeOf(item));
  return previous?.deleted === true;
}

/**
 * Follows the chain of origins back from a record, through records that its author must have seen.
 * Returns, for each client, the clock of that client's latest record in the chain.
 */
function recordsBefore(ydoc: Y.Doc, record: MoveRecord) {
  const clocks = new Map<number, number>();
  for (let id = originAt(ydoc, record.id); id; id = originAt(ydoc, id)) {
    if (!clocks.has(id.client)) clocks.set(id.client, id.clock);
  }
  return clocks;
}

/**
 * Whether a record's author had not seen some pruned record, and the pruned record's author has
 * written in a line that this record moves text out of.
 */
function crossesPruned(ydoc: Y.Doc, record: MoveRecord, pruned: readonly Id[]) {
  if (pruned.length === 0) return false;
  // A record's state vector covers only the clients that had written in its lines. So the record's
  // place in the list of records is also used to tell what its author had seen.
  const before = recordsBefore(ydoc, record);
  const wasSeen = (id: Id) =>
    id.client === record.id.client ||
    hadSeen(record, id) ||
    id.clock <= (before.get(id.client) ?? -1);
  const unseen = pruned.filter((id) => !wasSeen(id));
  if (unseen.length === 0) return false;
  const authors = new Set(unseen.map(({ client }) => client));
  const sources = record.spans.filter(isDeparture).map(({ from }) => itemAt(ydoc, from));
  const lines = new Set(sources.flatMap((item) => lineAround(item) ?? []));
  return [...lines].some((line) => [...itemsInside(line)].some(({ id }) => authors.has(id.client)));
}

/**
 * Records the deletions that arriving moves missed, so that every device deletes the copies.
 * Returns their ids.
 */
export function recordMissedDeletions(arrival: Arrival) {
  const { ydoc, lineage, recorder, records, wasKnown, wasLive } = arrival;
  const pruned = prunedIds(ydoc);
  const mayLackReasons = (record: MoveRecord) =>
    followsPruned(ydoc, record) || crossesPruned(ydoc, record, pruned);
  if (records.some(mayLackReasons)) return [];
  const found = new Map<string, Id>();
  const checked = new Set<Y.XmlElement | Y.XmlText>();

  function isUnexplained(id: Id) {
    const item = itemAt(ydoc, id);
    if (!item?.deleted || !wasKnown(id) || wasLive(item)) return false;
    const accounts = lineage.mentionsOf(id).filter(({ span }) => explainsRemoval(span));
    if (accounts.some(({ record }) => wasKnown(record.id))) return false;
    // What is pasted had been cut, even if the record of that has been pruned.
    const kinds = accounts.map(({ span }) => span.kind);
    if (kinds.includes('pasted') && !kinds.includes('cut')) return false;
    // In a deleted parent, it may only have been swept along.
    const parent = parentItem(item);
    return parent !== undefined && wasLive(parent);
  }

  function addIfUnexplained(first: Id, length = 1) {
    if (!isUnexplained(first)) return;
    for (const id of idRange(first, length)) found.set(keyOf(id), id);
  }

  /**
   * Finds what was typed in a removed node and deleted again, as another device may yet replay that
   * typing. Ids that the node's remover had seen are skipped, because some record explains their
   * deletion, even if that record has been pruned.
   */
  function checkInside(remover: MoveRecord, node: Y.XmlElement | Y.XmlText | undefined) {
    if (!node || checked.has(node)) return;
    checked.add(node);
    for (const child of childItems(node)) {
      if (holdsMarker(child)) continue;
      if (wasLive(child)) {
        if (child.deleted) checkInside(remover, nodeIn(child));
        continue;
      }
      for (const id of lineage.unaccountedIn(child.id, idCountOf(child))) {
        if (!hadSeen(remover, id)) addIfUnexplained(id);
      }
    }
  }

  /** For each family that has moved, the longest stretch that it starts. */
  const moved = new Map<Family, number>();
  const mentions = records.flatMap((record) => record.spans.map((span) => ({ record, span })));
  for (const { record, span } of mentions) {
    if (!isDeparture(span) && span.kind !== 'deleted') continue;
    for (const { id, length } of lineage.stretches(span.from, span.length)) {
      if (isDeparture(span)) {
        const family = lineage.familyOf(id);
        moved.set(family, Math.max(length, moved.get(family) ?? 0));
      }
      checkInside(record, nodeIn(itemAt(ydoc, id)));
    }
  }
  for (const [{ copies }, length] of moved) {
    for (const copy of copies) addIfUnexplained(copy.id, length);
  }
  for (const from of found.values()) recorder.add({ kind: 'deleted', from, length: 1 });
  return [...found.values()];
}
