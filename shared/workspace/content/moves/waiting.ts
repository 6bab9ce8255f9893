// Words whose neighbours were cut or deleted stay in the note, and *wait*. If the neighbours are
// later pasted or restored, the waiting words are moved next to them.
import type * as Y from 'yjs';
import { isSameId, keyOf, type Id } from '../../yjs/ids.js';
import { idOf } from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { moveToAnchor } from './duplicates.js';
import { liveInlines, removeIfBlank, sourceKey } from './editing.js';
import { branchOf, wasPlacedByPerson, recordsSaying, type Lineage } from './lineage.js';
import { lineAround } from './lines.js';
import type { Anchor } from './places.js';
import type { Recorder } from './recorder.js';
import { hadSeen, idIn, isDraft, wrote } from './records.js';
import type { Mention } from './span-index.js';
import { sourceId } from './tree.js';

/**
 * Records that a group of inlines waits for its neighbour. The group is `count` inlines from
 * `first` on, and any after them that the record has not seen.
 */
export function markAsWaiting(recorder: Recorder, first: Id, { id, side }: Anchor, count = 1) {
  const detail = [id.client, id.clock, side, count];
  recorder.add({ kind: 'waiting', from: recorder.lineage().unshifted(first), length: 1, detail });
}

function anchorIn(detail: unknown): Anchor | undefined {
  const id = idIn(detail);
  return id && { id, side: (detail as unknown[])[2] === 'before' ? 'before' : 'after' };
}

/** Whether the group that starts at an id has been found beside its neighbour again. */
const hasRejoined = ({ mentionsOf }: Lineage, first: Id, neighbour: Id) =>
  mentionsOf(first).some(({ span }) => {
    const id = span.kind === 'rejoined' && idIn(span.detail);
    return id && isSameId(id, neighbour);
  });

/** Whether, since the neighbour came back, a person has moved it again and left the group behind. */
function wasLeftBehind(lineage: Lineage, first: Id, neighbour: Id) {
  const { copies } = lineage.familyOf(neighbour);
  const own = copies.find(({ id }) => isSameId(id, neighbour));
  const later = own
    ? copies.filter((copy) => copy !== own && branchOf(own, copy).length === 0)
    : [];
  return later
    .flatMap(({ id }) => lineage.mentionsOf(id))
    .some(
      ({ record, span }) =>
        record.cause === 'edit' && ['moved', 'cut'].includes(span.kind) && hadSeen(record, first),
    );
}

/** Whether the first inline of a group has only been shifted since, or moved by the present replay. */
function isStillWaiting({ familyOf }: Lineage, first: Id, latest: Id) {
  const copyOf = (id: Id) => familyOf(first).copies.find((copy) => isSameId(copy.id, id));
  const then = copyOf(first);
  const now = copyOf(latest);
  if (!then || !now) return false;
  const between = [...branchOf(now, then), ...branchOf(then, now)];
  return between.every(
    ({ span, record }) => span?.kind === 'shifted' || (record && isDraft(record)),
  );
}

/** The group's inlines, with what has been typed after them since. */
function readGroup(lineage: Lineage, line: Y.XmlElement, first: Id, { record, span }: Mention) {
  const count = Number((span.detail as unknown[])[3]);
  const held = liveInlines(line);
  const rest = held.slice(held.findIndex((node) => sourceKey(node) === keyOf(first)));
  const end = rest.findIndex((node, at) => {
    const id = lineage.unshifted(sourceId(node));
    const isMoved = lineage.familyOf(id).copies.some(wasPlacedByPerson);
    const isMovedSince = isMoved && !hadSeen(record, id) && !wrote(record, id);
    if (at < count) return at > 0 && isMovedSince;
    return isMoved || hadSeen(record, id) || recordsSaying(lineage, id, 'waiting').length > 0;
  });
  return end < 0 ? rest : rest.slice(0, end);
}

function placeIfBack(arrival: Arrival, mention: Mention) {
  const { ydoc, lineage, recorder } = arrival;
  const { from, detail } = mention.span;
  const anchor = anchorIn(detail);
  if (!anchor || hasRejoined(lineage, from, anchor.id)) return;
  const first = lineage.latest(from);
  const isThere = isLive(ydoc, first) && isStillWaiting(lineage, from, first);
  const line = isThere && lineAround(itemAt(ydoc, first));
  if (!line || !isLive(ydoc, lineage.latest(anchor.id))) return;
  if (wasLeftBehind(lineage, from, anchor.id)) return;

  moveToAnchor(arrival, readGroup(lineage, line, first, mention), anchor);
  // A group that was in place already has not been copied. Without this span it would go on
  // waiting, and jump over whatever is typed there next.
  if (isLive(ydoc, first)) {
    recorder.add({
      kind: 'rejoined',
      from,
      length: 1,
      detail: [anchor.id.client, anchor.id.clock],
    });
  }
  const wasBroughtBack = lineage.familyOf(idOf(line)).copies[0]?.record?.cause === 'replay';
  if (wasBroughtBack) removeIfBlank(recorder, line);
}

/** Moves each waiting group whose neighbour is back. */
export function placeWaiting(arrival: Arrival) {
  for (const record of arrival.lineage.records) {
    for (const span of record.spans) {
      if (span.kind === 'waiting') placeIfBack(arrival, { record, span });
    }
  }
}
