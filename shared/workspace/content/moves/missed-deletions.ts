// Yjs keeps no trace of who deleted what. So a deletion that a move missed can be seen only at the
// moment when the move arrives: its source is gone already, and no record says why.
import type * as Y from 'yjs';
import { idRange, keyOf, type Id } from '../../yjs/ids.js';
import { holdsMarker, nodeIn } from '../../yjs/item-content.js';
import { childItems, parentItem } from '../../yjs/items.js';
import { itemAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { explainsRemoval, isDeparture, recordsSaying, type Family } from './lineage.js';
import { idCountOf } from './lines.js';
import { mayCrossPruned } from './pruned-records.js';
import { hadSeen, type MoveRecord } from './records.js';

/**
 * Records the deletions that arriving moves missed, so that every device deletes the copies.
 * Returns their ids.
 */
export function recordMissedDeletions(arrival: Arrival) {
  const { ydoc, lineage, recorder, records, wasKnown, wasLive } = arrival;
  if (mayCrossPruned(arrival)) return [];
  const found = new Map<string, Id>();
  const checked = new Set<Y.XmlElement | Y.XmlText>();

  function isUnexplained(id: Id) {
    const item = itemAt(ydoc, id);
    if (!item?.deleted || !wasKnown(id) || wasLive(item)) return false;
    const accounts = lineage
      .mentionsOf(id)
      .filter(({ span }) => explainsRemoval(span) && span.kind !== 'gone');
    if (accounts.some(({ record }) => wasKnown(record.id))) return false;
    // What is pasted had been cut, even if the record of that has been pruned.
    const kinds = accounts.map(({ span }) => span.kind);
    if (kinds.includes('pasted') && !kinds.includes('cut')) return false;
    if (recordsSaying(lineage, id, 'gone').length > 0) return true;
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
