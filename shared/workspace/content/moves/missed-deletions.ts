// Yjs keeps no trace of who deleted what. So a deletion that a move missed can be seen only at the
// moment when the move arrives: its source is gone already, and no record says why.
import * as Y from 'yjs';
import type { Arrival } from './arrival.js';
import {
  idRange,
  idCountOf,
  itemAt,
  keyOf,
  parentItem,
  childItems,
  nodeIn,
  type Id,
} from './items.js';
import { isAccount, isDeparture } from './lineage.js';
import type { MoveRecord } from './records.js';

/** Whether records that its author had not seen may have been pruned, and with them their reasons. */
function followsPruned(ydoc: Y.Doc, record: MoveRecord) {
  const item = itemAt(ydoc, record.id) as Y.Item;
  const first = (item.parent as Y.Array<unknown>)._start;
  return item.origin ? itemAt(ydoc, item.origin)?.deleted === true : first?.deleted === true;
}

/** Records those deletions, so that every device deletes the copies. Returns their ids. */
export function recordMissedDeletions(arrival: Arrival) {
  const { ydoc, lineage, recorder, records, wasKnown, wasLive } = arrival;
  if (records.some((record) => followsPruned(ydoc, record))) return [];
  const found = new Map<string, Id>();
  const checked = new Set<Y.XmlElement | Y.XmlText>();

  function isUnexplained(id: Id) {
    const item = itemAt(ydoc, id);
    if (!item?.deleted || !wasKnown(id) || wasLive(item)) return false;
    const accounts = lineage.mentionsOf(id).filter(({ span }) => isAccount(span));
    if (accounts.some(({ record }) => wasKnown(record.id))) return false;
    // In a deleted parent, it may only have been swept along.
    const parent = parentItem(item);
    return parent !== undefined && wasLive(parent);
  }

  function check(first: Id, length = 1) {
    if (!isUnexplained(first)) return;
    for (const id of idRange(first, length)) found.set(keyOf(id), id);
  }

  /** Someone else may yet replay what was typed in a node and deleted again. */
  function checkInside(node: Y.XmlElement | Y.XmlText | undefined) {
    if (!node || checked.has(node)) return;
    checked.add(node);
    for (const child of childItems(node)) {
      if (child.content instanceof Y.ContentFormat) continue;
      if (wasLive(child)) {
        if (child.deleted) checkInside(nodeIn(child));
        continue;
      }
      for (const id of lineage.unaccountedIn(child.id, idCountOf(child))) check(id);
    }
  }

  for (const span of records.flatMap(({ spans }) => spans)) {
    if (!isDeparture(span) && span.kind !== 'deleted') continue;
    for (const { id, length } of lineage.stretches(span.from, span.length)) {
      const copies = isDeparture(span) ? lineage.familyOf(id).copies : [];
      for (const copy of copies) check(copy.id, length);
      checkInside(nodeIn(itemAt(ydoc, id)));
    }
  }
  for (const from of found.values()) recorder.add({ kind: 'deleted', from, length: 1 });
  return [...found.values()];
}
