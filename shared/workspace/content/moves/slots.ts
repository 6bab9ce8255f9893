// Finds where each id in a line was written. Yjs's own order does not show that: when an element is
// inserted in the middle of a text, the rest of the text is copied to after it, or *shifted*. An id
// and its shifted copies therefore share one *slot*. Each slot hangs from its *anchor*, the slot
// that it was written after.
import type * as Y from 'yjs';
import { isSameId, keyOf, offsetId, type Id } from '../../yjs/ids.js';
import { elementIn, textIn } from '../../yjs/item-content.js';
import {
  childItems,
  idOf,
  itemOf,
  leftOf,
  originOf,
  parentTypeOf,
  rightOriginOf,
  textAround,
  type Item,
} from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import { isFence, isReplaced, recordsSaying, type Lineage } from './lineage.js';
import { idsOf } from './lines.js';
import { cameWithOrAfter, hadSeen, idIn, wrote, type MoveRecord } from './records.js';

export type Slot = {
  /** The id that was first written here, and the item that holds it. */
  id: Id;
  item: Item;
  /** That id and its shifted copies. */
  copies: Id[];
  /** The copy that is in the note, or else the one that was there last. */
  current: Id;
  /** Whether it is a character or an element that is in the note. */
  isLive: boolean;
  /** Where `current` stands among all of the line's ids, in Yjs's order. */
  position: number;
  /**
   * The slot that this slot was written after, or before if `isBeforeAnchor` is set. A slot with no
   * anchor was written at the start of the line.
   */
  anchor?: Slot;
  isBeforeAnchor?: boolean;
  /** The slot that came next in its text when it was written. */
  next?: Slot;
};

/** Every id in a line, in Yjs's order. A text comes before its content. */
function* idsWithItems(line: Y.XmlElement) {
  for (const child of childItems(line)) {
    const text = textIn(child);
    for (const item of text ? [child, ...childItems(text)] : [child]) {
      for (const id of idsOf(item)) yield { id, item };
    }
  }
}

/** Of a slot's copies, the one with the highest rank is its `current`. */
function rankOfCopy(lineage: Lineage, id: Id) {
  if (isLive(lineage.ydoc, id)) return 3;
  if (!lineage.isAccountedFor(id)) return 2;
  return isReplaced(lineage, id) ? 0 : 1;
}

/** The inline, or the line, that a record says an id was put after. */
function recordedAnchor({ mentionsOf }: Lineage, id: Id) {
  const mention = mentionsOf(id).findLast(
    ({ span }) => span.kind === 'placed' || span.kind === 'fence',
  );
  return idIn(mention?.span.detail);
}

/**
 * The last id in a text for which `counts` holds. A fence that does not count belongs to an earlier
 * place, so it is skipped along with whatever was typed on from it.
 */
function endOfText(lineage: Lineage, text: Y.XmlText, counts: (id: Id) => boolean) {
  const behindFences = new Set<string>();
  let end: Id | undefined;
  for (const item of childItems(text)) {
    let origin = originOf(item);
    for (const id of idsOf(item)) {
      const isBehind = isFence(lineage, id)
        ? !counts(id)
        : origin && behindFences.has(keyOf(origin));
      if (isBehind) behindFences.add(keyOf(id));
      else if (counts(id)) end = id;
      origin = id;
    }
  }
  return end;
}

/** Whether the neighbours of a child with no record show that its author had seen a record. */
export function cameAfter(lineage: Lineage, child: Item, record: MoveRecord) {
  const neighbours = [originOf(child), rightOriginOf(child)];
  const writers = neighbours.flatMap((id) => (id && lineage.writerOf(id)) ?? []);
  return (
    writers.some((writer) => hadSeen(writer, record.id)) ||
    cameWithOrAfter(lineage.ydoc, record, child.id)
  );
}

/** The anchor of a line's child whose origin is a whole text, if no record names that anchor. */
function anchorAfterText(lineage: Lineage, child: Item, text: Y.XmlText) {
  const writer = lineage.writerOf(child.id);
  if (writer) return endOfText(lineage, text, (id) => wrote(writer, id)) ?? idOf(text);

  // An older version wrote it, so the best guess is whatever stands before it now.
  const [shift] = recordsSaying(lineage, child.id, 'shifted');
  function counts(id: Id) {
    if (shift && !hadSeen(shift, id)) return false;
    return recordsSaying(lineage, id, 'fence').every((record) => cameAfter(lineage, child, record));
  }

  for (let left = leftOf(child); left && left !== itemOf(text); left = leftOf(left)) {
    const between = textIn(left);
    const end = between && endOfText(lineage, between, counts);
    if (end) return end;
    if (elementIn(left) && !isReplaced(lineage, left.id) && counts(left.id)) return left.id;
  }
  return endOfText(lineage, text, counts) ?? idOf(text);
}

/** The slots of a line, in no particular order. */
export function readSlots(lineage: Lineage, line: Y.XmlElement) {
  const slots = new Map<string, Slot>();
  const byCopy = new Map<string, Slot>();
  const slotOf = (id: Id | null | undefined) => (id ? byCopy.get(keyOf(id)) : undefined);

  function addCopy(id: Id, item: Item) {
    const original = lineage.unshifted(id);
    const isInNote = !item.deleted && item.countable && !textIn(item);
    const state = { current: id, isLive: isInNote, position: byCopy.size };
    const slot = slots.get(keyOf(original)) ?? { id, item, copies: [], ...state };
    const isOnlyCopy = slot.copies.length === 0;
    if (!isOnlyCopy && rankOfCopy(lineage, id) >= rankOfCopy(lineage, slot.current)) {
      Object.assign(slot, state);
    }
    if (isSameId(id, original)) Object.assign(slot, { id, item });
    slot.copies.push(id);
    slots.set(keyOf(original), slot);
    byCopy.set(keyOf(id), slot);
  }

  function findAnchor(slot: Slot) {
    const { id, item } = slot;
    const origin = isSameId(item.id, id) ? originOf(item) : offsetId(id, -1);
    const recorded = recordedAnchor(lineage, id);
    const isInText = textAround(item) !== undefined;
    if (isInText) slot.next = slotOf(rightOriginOf(item));

    if (recorded && (slotOf(recorded) || isSameId(recorded, idOf(line)))) {
      slot.anchor = slotOf(recorded);
    } else if (origin) {
      const text = isInText ? undefined : textIn(itemAt(lineage.ydoc, origin));
      slot.anchor = slotOf(text ? anchorAfterText(lineage, item, text) : origin);
    } else if (isInText) {
      slot.anchor = slot.next ?? slotOf(idOf(parentTypeOf(item)));
      slot.isBeforeAnchor = slot.next !== undefined;
    }
  }

  for (const { id, item } of idsWithItems(line)) addCopy(id, item);
  slots.forEach(findAnchor);
  return [...slots.values()];
}
