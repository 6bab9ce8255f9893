// Finds the departed text that each inline was written next to, by someone who had not seen it go.
// The walk takes a line's slots in order, and carries along a list of the inlines that have
// departed. A record's inlines drop off that list where its gap ends.
import type * as Y from 'yjs';
import type { Id } from '../../yjs/ids.js';
import { holdsMarker, textIn } from '../../yjs/item-content.js';
import { itemOf } from '../../yjs/items.js';
import { isFence, isReplaced, recordsSaying, type Lineage } from './lineage.js';
import { hadSeen, isDraft, wrote, type MoveRecord } from './records.js';
import { orderSlots } from './slot-order.js';
import { readSlots, type Slot } from './slots.js';

/** Inlines that have left a line, nearest first, each with the records that say so. */
export type Departed = { id: Id; records: MoveRecord[]; earlier: Departed | undefined };

/** Drops inlines from the front of the list, as long as `isOver` holds for one of their records. */
function dropWhile(departed: Departed | undefined, isOver: (record: MoveRecord) => boolean) {
  let rest = departed;
  while (rest?.records.some(isOver)) rest = rest.earlier;
  return rest;
}

/** Whether anyone who had seen the record `known` must also have seen the record `other`. */
const implies = (known: MoveRecord, other: MoveRecord) =>
  known === other || hadSeen(known, other.id);

/**
 * Drops inlines from the front of the list until it reaches one whose departure may have crossed
 * the writing of `id`. A departure has not crossed it if either author had seen the other's change.
 */
function crossedBy(lineage: Lineage, departed: Departed | undefined, id: Id) {
  const maker = departed && lineage.makerOf(id);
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

/** The records that have taken a slot's inline to another place, or may yet. */
function departuresOf(lineage: Lineage, { copies }: Slot) {
  const saying = (kind: 'moved' | 'cut' | 'merged') =>
    copies.flatMap((id) => recordsSaying(lineage, id, kind));
  const moves = [...saying('moved'), ...saying('cut')];
  // If both a person and a replay have moved the inline, only the person's records count. The end
  // of the replay's gap says nothing about that inline.
  const byHand = moves.filter(({ cause }) => cause === 'edit');
  if (moves.length > 0) return byHand.length > 0 ? byHand : moves;
  // A copy that has lost to another in the same slot has gone nowhere.
  return copies.every((id) => isReplaced(lineage, id)) ? saying('merged') : [];
}

/** The records that have left a slot's inline in the line, as the first after a gap or as a shift. */
function gapsEndingAt(lineage: Lineage, slot: Slot) {
  // What was typed at the start of a text is on the same side of a gap as that text.
  const together = new Set([slot]);
  for (const { isBeforeAnchor, anchor } of together) {
    if (isBeforeAnchor && anchor) together.add(anchor);
  }
  const ids = [...together].flatMap(({ copies }) => copies);
  return ids.flatMap((id) => [
    ...recordsSaying(lineage, id, 'stayed'),
    ...recordsSaying(lineage, id, 'shifted'),
  ]);
}

/**
 * Whether a slot was written directly after an inline that is still in the line, and was not moved
 * there by a person. Such a slot goes wherever that inline goes.
 */
const continuesLive = (lineage: Lineage, { id, anchor, isBeforeAnchor }: Slot) =>
  anchor?.isLive && !isBeforeAnchor && lineage.makerOf(id)?.cause !== 'edit';

const isInline = (lineage: Lineage, { id, item }: Slot) =>
  !textIn(item) && !holdsMarker(item) && !isFence(lineage, id);

/**
 * Yields each inline that a line has ever had, with the departed ones before it. It belongs with
 * the nearest of those.
 */
export function* walkLine(lineage: Lineage, line: Y.XmlElement) {
  const isLineLive = !itemOf(line).deleted;
  /** What had departed up to and including each slot. */
  const upTo = new Map<Slot | undefined, Departed | undefined>();
  /** The records whose last gap has ended. */
  const ended = new Set<MoveRecord>();
  let previous: Slot | undefined;

  /**
   * The list of departed inlines before a slot. If the records of those departures had not seen the
   * slot, the list is taken from the slot's anchor, whatever has since been put between the anchor
   * and the slot.
   */
  function departedBefore(slot: Slot) {
    const [fenceRecord] = recordsSaying(lineage, slot.id, 'fence');
    // A text that was empty up to its fence gets no new fence when what stands before it leaves.
    if (fenceRecord && slot.anchor && textIn(slot.anchor.item)) return undefined;
    if (fenceRecord) return dropWhile(upTo.get(slot.anchor), (each) => implies(fenceRecord, each));
    const onLeft = upTo.get(previous);
    const hadSeenSlot = (record: MoveRecord) => hadSeen(record, slot.id);
    if (slot.isBeforeAnchor || onLeft?.records.some(hadSeenSlot)) return onLeft;
    return dropWhile(upTo.get(slot.anchor), (record) => ended.has(record) && hadSeenSlot(record));
  }

  for (const slot of orderSlots(lineage, readSlots(lineage, line))) {
    const closed = gapsEndingAt(lineage, slot);
    const isClosed = (record: MoveRecord) => closed.includes(record);
    const open = dropWhile(departedBefore(slot), isClosed);
    // What was deleted long ago says nothing of where later words belong.
    let departed = slot.isLive ? crossedBy(lineage, open, slot.id) : open;
    if (continuesLive(lineage, slot)) departed ??= dropWhile(upTo.get(slot.anchor), isClosed);
    if (isInline(lineage, slot)) yield { slot, departed };

    // A draft has not yet said where its gaps end.
    const records = departuresOf(lineage, slot).filter((each) => !(isLineLive && isDraft(each)));
    for (const record of closed) ended.add(record);
    for (const record of records) ended.delete(record);
    if (records.length > 0) departed = { id: slot.current, records, earlier: departed };
    upTo.set(slot, departed);
    previous = slot;
  }
}
