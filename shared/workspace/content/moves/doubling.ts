import * as Y from 'yjs';
import type { Arrival } from './arrival.js';
import { idRange, itemAt, toYId, type Id } from './items.js';

/** Shorter text turns up twice by chance. */
export const SHORTEST_DOUBLE = 4;

/**
 * Whether text that was moved here has also been copied by a change with no record, such as an
 * older version's. Nothing ties that copy to its source, so both stay.
 */
export function hasUnrecordedCopy({ ydoc, updates, lineage, wasKnown }: Arrival) {
  function liveCharacter(id: Id) {
    const item = itemAt(ydoc, id);
    const isText = item?.deleted === false && item.content instanceof Y.ContentString;
    return isText ? (item.content as Y.ContentString).str.charAt(id.clock - item.id.clock) : '';
  }

  return updates.some(({ structs, ds }) => {
    if (ds.clients.size === 0) return false;
    const added = structs
      .filter((struct) => struct instanceof Y.Item && struct.content instanceof Y.ContentString)
      .filter(({ id }) => !wasKnown(id) && !lineage.familyOf(id).copies[0]?.record)
      .filter(({ id }) => lineage.familyOf(id).copies.length === 1)
      .map(({ id, length }) => idRange(id, length).map(liveCharacter).join(''))
      .join('');
    if (added.length < SHORTEST_DOUBLE) return false;

    const spans = lineage.records.flatMap(({ id, spans }) => (wasKnown(id) ? spans : []));
    return spans.some(({ kind, from, length }) => {
      const last = { client: from.client, clock: from.clock + length - 1 };
      if (kind !== 'moved' || length < SHORTEST_DOUBLE || !Y.isDeleted(ds, toYId(last))) {
        return false;
      }
      const moved = idRange(from, length).map((id) => liveCharacter(lineage.latest(id)));
      const ending = moved.join('').slice(-4 * SHORTEST_DOUBLE);
      const isWhole = added.includes(ending) || moved.join('').includes(added);
      return ending.trim().length >= SHORTEST_DOUBLE && isWhole;
    });
  });
}
