// A device that has been away for long can bring edits that crossed records which are pruned by now.
// Text may then be gone with no record to say why, and nothing may be concluded from that.
import type * as Y from 'yjs';
import type { Id } from '../../yjs/ids.js';
import { childItems, firstItemOf, originOf, parentTypeOf, type Item } from '../../yjs/items.js';
import { itemAt, originAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { isDeparture } from './lineage.js';
import { itemsInside, lineAround } from './lines.js';
import { hadSeen, prunedIds, recordList, type MoveRecord } from './records.js';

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

/** Whether any arriving record may have crossed one that has been pruned. */
export function mayCrossPruned({ ydoc, records }: Arrival) {
  const pruned = prunedIds(ydoc);
  return records.some(
    (record) => followsPruned(ydoc, record) || crossesPruned(ydoc, record, pruned),
  );
}

/**
 * Whether this device and the updates' authors have both written records since they last met, and
 * some of those records have been pruned. Both sides may then have copied the same text, with
 * nothing left to tie the copies together. Call it after replaying, as a replay copies text too.
 */
export function mayRepeatPrunedMove({ ydoc, wasKnown }: Arrival) {
  const list = recordList(ydoc);
  const items = list ? [...childItems(list)] : [];
  const isFromHere = (id: Id) => wasKnown(id) || id.client === ydoc.clientID;
  return items.some((item) => {
    const origin = originOf(item);
    const isFirstToArrive = !isFromHere(item.id) && (!origin || wasKnown(origin));
    if (!isFirstToArrive) return false;
    const lastShared = origin ? items.indexOf(itemAt(ydoc, origin) as Item) : -1;
    const since = items.slice(lastShared + 1);
    return since.some(({ id }) => isFromHere(id)) && since.some(({ deleted }) => deleted);
  });
}
