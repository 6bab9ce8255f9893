// Which departed text an inline was written next to, by someone who had not seen that text go.
import * as Y from 'yjs';
import {
  childBeforeText,
  childItems,
  idIn,
  idsOf,
  isSameId,
  itemOf,
  keyOf,
  textIn,
  type Id,
} from './items.js';
import { copyOf, isDeparture, isFence, recordsSaying, type Lineage } from './lineage.js';
import { cameWithOrAfter, hadSeen, isDraft, wrote, type MoveRecord } from './records.js';

/** Inlines that have left a line, nearest first, each with the records that say so. */
export type Departed = { id: Id; records: MoveRecord[]; earlier: Departed | undefined };

function without(departed: Departed | undefined, isOver: (record: MoveRecord) => boolean) {
  let rest = departed;
  while (rest?.records.some(isOver)) rest = rest.earlier;
  return rest;
}

/** Whether someone who had seen some records had also seen another. */
const implies = (known: readonly MoveRecord[], other: MoveRecord) =>
  known.some((record) => record === other || hadSeen(record, other.id));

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
  /** What had departed up to and including each child, inline and marker. */
  const upTo = new Map<string, Departed | undefined>();
  /** For each shifted copy, what had departed before its source, and whose gaps ended there. */
  const shifted = new Map<string, { departed: Departed | undefined; stayed: MoveRecord[] }>();
  /** The records whose last gap has ended. */
  const ended = new Set<MoveRecord>();

  const stayedAt = (id: Id) => [
    ...recordsSaying(lineage, id, 'stayed'),
    ...(shifted.get(keyOf(id))?.stayed ?? []),
  ];

  /** An element goes on from what its author put it after, whatever has come between them since. */
  function startOf(child: Y.Item) {
    const placed = mentionsOf(child.id).find(({ span }) => span.kind === 'placed');
    const neighbour = textIn(child) ? childBeforeText(child) : child.origin;
    const left = idIn(placed?.span.detail) ?? neighbour;
    const departed = left ? upTo.get(keyOf(left)) : undefined;
    // An older version does not say where it was, but its neighbours show what it had seen.
    const isUnplaced = !placed && !isFence(lineage, child.id);
    const passed: MoveRecord[] = [];
    return without(departed, (record) => {
      if (isUnplaced && cameWithOrAfter(ydoc, record, child.id)) passed.push(record);
      return implies(passed, record) || (ended.has(record) && hadSeen(record, child.id));
    });
  }

  /** @param onLeft what has departed up to the id on its left, which need not be the one it was written after */
  function departedBefore(id: Id, item: Y.Item, onLeft: Departed | undefined) {
    const origin = item.parent instanceof Y.XmlText && isSameId(item.id, id) && item.origin;
    const stayed = stayedAt(id);
    // An older version types behind the deleted text at its caret, and so behind the fence.
    const fences = origin ? recordsSaying(lineage, origin, 'fence') : [];

    function stillOpen(departed: Departed | undefined) {
      const open = without(departed, (each) => stayed.includes(each) || implies(fences, each));
      // What was deleted long ago says nothing of where later words belong.
      return item.deleted ? open : crossedBy(lineage, open, id);
    }

    const nearest = origin && upTo.has(keyOf(origin)) ? upTo.get(keyOf(origin)) : onLeft;
    const beforeSource = isLineLive ? shifted.get(keyOf(id))?.departed : undefined;
    return stillOpen(nearest) ?? stillOpen(beforeSource);
  }

  /** Adds an inline to those before it, if it has departed too. */
  function departedAfter(id: Id, departed: Departed | undefined) {
    for (const mention of mentionsOf(id)) {
      if (mention.span.kind !== 'shifted') continue;
      const source = { departed: unknownTo(departed, id), stayed: stayedAt(id) };
      shifted.set(keyOf(copyOf(mention, id)), source);
    }
    // A draft has not yet said where its gaps end.
    const departures = mentionsOf(id).filter(
      ({ record, span }) => isDeparture(span) && !(isLineLive && isDraft(record)),
    );
    // Where a shift ends says nothing of text that has also been moved.
    const moves = departures.filter(({ span }) => span.kind !== 'shifted');
    const records = (moves.length > 0 ? moves : departures).map(({ record }) => record);
    for (const record of recordsSaying(lineage, id, 'stayed')) ended.add(record);
    for (const record of records) ended.delete(record);
    return records.length > 0 ? { id, records, earlier: departed } : departed;
  }

  for (const child of childItems(line)) {
    let departed = startOf(child);
    const text = textIn(child);
    for (const item of text ? childItems(text) : [child]) {
      if (item.content instanceof Y.ContentFormat) {
        upTo.set(keyOf(item.id), departedBefore(item.id, item, departed));
        continue;
      }
      for (const id of idsOf(item)) {
        if (!isFence(lineage, id)) {
          departed = departedBefore(id, item, departed);
          yield { id, departed };
          departed = departedAfter(id, departed);
        }
        upTo.set(keyOf(id), departed);
      }
    }
    upTo.set(keyOf(child.id), departed);
  }
}
