// Puts a line back in order after edits have crossed in it. A shift only makes room for an element,
// and must not change the order. But a shift can upset the order in two ways:
// - What others wrote meanwhile stays behind in the old text.
// - When two devices shift at once, each device's copy wins for some of the characters.
import type * as Y from 'yjs';
import { keyOf, type Id } from '../../yjs/ids.js';
import { isCollected, textIn } from '../../yjs/item-content.js';
import { itemOf, originOf, type Item } from '../../yjs/items.js';
import { idAfter, itemAt } from '../../yjs/store.js';
import { inlinesById, type Arrival } from './arrival.js';
import { liveInlines, sourceKey } from './editing.js';
import { recordsSaying, type Lineage } from './lineage.js';
import { inlineIdsIn, itemsInside } from './lines.js';
import { hadSeen, wrote, type MoveRecord } from './records.js';
import { orderSlots } from './slot-order.js';
import { cameAfter, readSlots } from './slots.js';
import { asShifted, sourceId, type Node, type Style } from './tree.js';
import { writeLine } from './write-line.js';
import { marksOf, withInheritedMarks } from './written-marks.js';

/**
 * Whether an arriving record wrote in the line without having seen all that others had written
 * there.
 */
function hasCrossingRecord({ lineage, records, wasKnown }: Arrival, items: readonly Item[]) {
  const writers = new Map(items.map((item) => [item, lineage.writerOf(item.lastId)]));
  const firstWriters = items.map(({ id }) => lineage.writerOf(id));
  const inLine = new Set([...writers.values(), ...firstWriters]);

  function crosses(record: MoveRecord, item: Item) {
    const { lastId } = item;
    if (lastId.client === record.id.client || hadSeen(record, lastId)) return false;
    const other = writers.get(item);
    return other ? !hadSeen(other, record.id) : wasKnown(lastId);
  }

  return records.some(
    (record) => inLine.has(record) && items.some((item) => crosses(record, item)),
  );
}

/**
 * Whether an item arrives, with no record, for a place that has been shifted without its author's
 * knowledge.
 */
function crossesShift({ ydoc, lineage, wasKnown }: Arrival, item: Item) {
  const { lastId } = item;
  const origin = originOf(item);
  if (!origin || wasKnown(lastId) || lineage.writerOf(lastId)) return false;
  const text = textIn(itemAt(ydoc, origin));
  const before = text ? inlineIdsIn(itemOf(text)) : [origin];
  const shifts = before.flatMap((id) => recordsSaying(lineage, id, 'shifted'));
  return shifts.some((shift) => !text || !cameAfter(lineage, item, shift));
}

/**
 * Whether an item arrives, with no record, and Yjs has put it behind text that was moved to the same
 * spot.
 */
function landsBehindMove({ ydoc, lineage, wasKnown }: Arrival, item: Item) {
  const origin = originOf(item);
  if (!origin || wasKnown(item.id) || lineage.writerOf(item.id)) return false;
  const next = idAfter(ydoc, origin);
  return next !== undefined && lineage.writerOf(next)?.cause === 'edit';
}

/**
 * Restores the marks that words had before the updates arrived. It does so only for words that the
 * arriving changes to this line had not seen.
 */
function keepMarks(
  { lineage, records, wasLive }: Arrival,
  line: Y.XmlElement,
  nodes: readonly Node[],
) {
  const ids = nodes.map(sourceId);
  const writers = records.filter((record) => ids.some((id) => wrote(record, id)));
  if (writers.length === 0) return nodes;
  const before = inlinesById(line, wasLive);
  const isUnseen = (id: Id) =>
    !writers.some((record) => hadSeen(record, id)) &&
    !recordsSaying(lineage, id, 'marked').some((record) => records.includes(record));
  return nodes.map((node) => {
    if (!isUnseen(sourceId(node))) return node;
    return before.get(sourceKey(node)) ?? node;
  });
}

/**
 * Words may arrive that were typed in text which has since been shifted, and whose markers have
 * been collected. This gives such words the marks of the inline that now stands before them.
 */
function inheritMarks(arrival: Arrival, nodes: readonly Node[]) {
  const { ydoc, lineage, wasKnown } = arrival;
  const isTyped = (id: Id) => !lineage.isShifted(id) && lineage.makerOf(id)?.cause !== 'edit';
  function followsCollected(id: Id) {
    const origin = originOf(itemAt(ydoc, id) as Item);
    return origin !== null && isCollected(itemAt(ydoc, origin));
  }

  const marked: Node[] = [];
  /** The marks for the present run of arriving words, if those around its place have been collected. */
  let inherited: Style | undefined;
  for (const node of nodes) {
    const id = sourceId(node);
    if (wasKnown(id) || !isTyped(id)) {
      inherited = undefined;
    } else if (followsCollected(id)) {
      inherited ??= marksOf(marked.at(-1));
    }
    marked.push(inherited ? withInheritedMarks(arrival, node, inherited) : node);
  }
  return marked;
}

/** The live inlines of a line, in the order in which they were written. */
export function inlinesInOrder(lineage: Lineage, line: Y.XmlElement) {
  const slots = orderSlots(lineage, readSlots(lineage, line));
  const ranks = new Map(slots.flatMap(({ copies }, rank) => copies.map((id) => [keyOf(id), rank])));
  const rankOf = (node: Node) => ranks.get(sourceKey(node)) ?? 0;
  return liveInlines(line).sort((a, b) => rankOf(a) - rankOf(b));
}

/** If edits have crossed in a live line, shifts its inlines into the order of `inlinesInOrder`. */
export function restoreOrder(arrival: Arrival, line: Y.XmlElement) {
  const items = [...itemsInside(line)];
  const hasCrossing =
    hasCrossingRecord(arrival, items) ||
    items.some((item) => crossesShift(arrival, item) || landsBehindMove(arrival, item));
  // Where nothing has crossed, Yjs's order is right, whatever records have been pruned or never
  // written.
  if (!hasCrossing) return;
  const { lineage, recorder } = arrival;
  const held = liveInlines(line).map(sourceKey);
  const sorted = inlinesInOrder(lineage, line);
  if (sorted.every((node, at) => sourceKey(node) === held[at])) return;
  const marked = inheritMarks(arrival, keepMarks(arrival, line, sorted));
  writeLine(recorder, line, marked.map(asShifted));
}
