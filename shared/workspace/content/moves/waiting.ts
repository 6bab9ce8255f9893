// Words whose neighbours were cut or deleted stay in sight, and join them if they are pasted or restored.
import type { Arrival } from './arrival.js';
import { moveToAnchor } from './duplicates.js';
import { liveInlines, removeIfBlank, sourceKey } from './editing.js';
import { idIn, idOf, isLive, itemAt, keyOf, lineAround, type Id } from './items.js';
import { isByHand } from './lineage.js';
import type { Anchor } from './places.js';
import type { Recorder } from './recorder.js';
import { hadSeen } from './records.js';
import type { Source } from './tree.js';

/** The group is `count` inlines from `first` on, and any after them that the record has not seen. */
export function markAsWaiting(recorder: Recorder, first: Id, { id, side }: Anchor, count = 1) {
  const detail = [id.client, id.clock, side, count];
  recorder.add({ kind: 'waiting', from: first, length: 1, detail });
}

function anchorIn(detail: unknown): Anchor | undefined {
  const id = idIn(detail);
  return id && { id, side: (detail as unknown[])[2] === 'before' ? 'before' : 'after' };
}

/** Moves each waiting group whose neighbour is back, with what has been typed after it since. */
export function placeWaiting(arrival: Arrival) {
  const { ydoc, lineage, recorder } = arrival;
  const isWaiting = (id: Id) => lineage.mentionsOf(id).some(({ span }) => span.kind === 'waiting');

  for (const record of lineage.records) {
    for (const { kind, from, detail } of record.spans) {
      const anchor = kind === 'waiting' && isLive(ydoc, from) ? anchorIn(detail) : undefined;
      const line = anchor && lineAround(itemAt(ydoc, from));
      if (!anchor || !line || !isLive(ydoc, lineage.latest(anchor.id))) continue;

      const held = liveInlines(line);
      const rest = held.slice(held.findIndex((node) => sourceKey(node) === keyOf(from)));
      const count = Number((detail as unknown[])[3]);
      const end = rest.findIndex(({ source }, at) => {
        const { id } = source as Source;
        const isRevived = lineage.familyOf(id).copies.some(isByHand);
        return at >= count && (isWaiting(id) || hadSeen(record, id) || isRevived);
      });
      moveToAnchor(arrival, end < 0 ? rest : rest.slice(0, end), anchor);
      const wasBroughtBack = lineage.familyOf(idOf(line)).copies[0]?.record?.cause === 'replay';
      if (wasBroughtBack) removeIfBlank(recorder, line);
    }
  }
}
