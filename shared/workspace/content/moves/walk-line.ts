// Which departed text an inline was written next to, by someone who had not seen that text go.
import * as Y from 'yjs';
import {
  childItems,
  idIn,
  inlineIdsIn,
  isSameId,
  itemAt,
  itemOf,
  keyOf,
  type Id,
} from './items.js';
import { copyOf, isDeparture, type Lineage } from './lineage.js';
import { hadSeen, isDraft, wrote, type MoveRecord, type SpanKind } from './records.js';

/** Inlines that have left a line, nearest first, each with the records that say so. */
export type Departed = { id: Id; records: MoveRecord[]; earlier: Departed | undefined };

function without(departed: Departed | undefined, isOver: (record: MoveRecord) => boolean) {
  let rest = departed;
  while (rest?.records.some(isOver)) rest = rest.earlier;
  return rest;
}

/** Without the inlines that left with the knowledge of an id, and so left it behind. */
function unknownTo(departed: Departed | undefined, id: Id) {
  const knew = (record: MoveRecord) => isDraft(record) || hadSeen(record, id) || wrote(record, id);
  let rest = departed;
  while (rest?.records.every(knew)) rest = rest.earlier;
  return rest;
}

/** Without the inlines whose leaving is known not to have crossed the writing of an id. */
function crossedBy({ makerOf }: Lineage, departed: Departed | undefined, id: Id) {
  const maker = departed && makerOf(id);
  const cameLater = (record: MoveRecord) => hadSeen(record, id) || wrote(record, id);
  const cameEarlier = (record: MoveRecord) =>
    (record.id.client === id.client && record.id.clock < id.clock) ||
    (maker !== undefined && hadSeen(maker, record.id));
  let rest = departed;
  while (rest && (rest.records.every(cameLater) || rest.records.some(cameEarlier))) {
    rest = rest.earlier;
  }
  return rest;
}

/** Gives each inline that a line has had, with the departed ones before it. It belongs with the nearest. */
export function* walkLine(lineage: Lineage, line: Y.XmlElement) {
  const { ydoc, mentionsOf } = lineage;
  const isLineLive = !itemOf(line).deleted;
  const recordsSaying = (id: Id, kind: SpanKind) =>
    mentionsOf(id).flatMap(({ record, span }) => (span.kind === kind ? record : []));
  /** What had departed up to and including each child and each inline. */
  const upTo = new Map<string, Departed | undefined>();
  /** What had departed before each shifted inline, which holds for its copy too. */
  const shifted = new Map<string, Departed | undefined>();
  /** The records whose last gap has ended. */
  const ended = new Set<MoveRecord>();

  /** A child goes on from what its author put it after, whatever has come between them since. */
  function startOf(child: Y.Item) {
    const placed = mentionsOf(child.id).find(({ span }) => span.kind === 'placed');
    const left = idIn(placed?.span.detail) ?? child.origin;
    const departed = left ? upTo.get(keyOf(left)) : undefined;
    // An older version does not say where it was, but puts a new child before the fences that it has seen.
    const passed = child.rightOrigin && !placed ? recordsSaying(child.rightOrigin, 'fence') : [];
    return without(
      departed,
      (each) => passed.includes(each) || (ended.has(each) && hadSeen(each, child.id)),
    );
  }

  for (const child of childItems(line)) {
    let departed = startOf(child);
    for (const id of inlineIdsIn(child)) {
      if (recordsSaying(id, 'fence').length === 0) {
        // An older version types behind the deleted text at its caret, and so behind the fence.
        const item = itemAt(ydoc, id);
        const origin = item?.parent instanceof Y.XmlText && isSameId(item.id, id) && item.origin;
        const stayed = recordsSaying(id, 'stayed');
        const over = origin ? [...stayed, ...recordsSaying(origin, 'fence')] : stayed;
        if (origin && upTo.has(keyOf(origin))) departed = upTo.get(keyOf(origin));
        if (shifted.has(keyOf(id))) departed = shifted.get(keyOf(id));
        departed = without(departed, (record) => over.includes(record));
        // What was deleted long ago says nothing of where later words belong.
        if (item?.deleted === false) departed = crossedBy(lineage, departed, id);
        yield { id, departed };

        for (const mention of mentionsOf(id)) {
          if (mention.span.kind !== 'shifted') continue;
          shifted.set(keyOf(copyOf(mention, id)), unknownTo(departed, id));
        }
        // A draft has not yet said where its gaps end.
        const departures = mentionsOf(id).filter(
          ({ record, span }) => isDeparture(span) && !(isLineLive && isDraft(record)),
        );
        // Where a shift ends says nothing of text that has also been moved.
        const moves = departures.filter(({ span }) => span.kind !== 'shifted');
        const records = (moves.length > 0 ? moves : departures).map(({ record }) => record);
        if (records.length > 0) departed = { id, records, earlier: departed };
        for (const record of stayed) ended.add(record);
        for (const record of records) ended.delete(record);
      }
      upTo.set(keyOf(id), departed);
    }
    upTo.set(keyOf(child.id), departed);
  }
}
