// A shift only makes room for an element, and must not change the order of a line. But what others
// wrote meanwhile stays in the old text, and of two shifts at once, each wins some characters.
// So this reads from a line's items what each inline was written between, and restores that order.
import * as Y from 'yjs';
import { liveInlines } from './editing.js';
import {
  childItems,
  elementIn,
  idIn,
  idsOf,
  inlineIdsIn,
  isLive,
  isSameId,
  itemAt,
  keyOf,
  nodeIn,
  offsetId,
  textIn,
  type Id,
} from './items.js';
import { isFence, recordsSaying, type Lineage } from './lineage.js';
import type { Recorder } from './recorder.js';
import { cameWithOrAfter, hadSeen, wrote, type MoveRecord } from './records.js';
import { sortStably } from './topological.js';
import { asShifted, type Node, type Source } from './tree.js';
import { writeLine } from './write-line.js';

/** Two ids, of which the first belongs before the second. Either may be missing. */
type Pair = [Id | null | undefined, Id | null | undefined];

/** The element that a text was put after, if any. A spacer may lie between them. */
function elementBefore(ydoc: Y.Doc, { id, origin }: Y.Item) {
  const neighbour = origin && itemAt(ydoc, origin);
  const isSpacer = neighbour && !nodeIn(neighbour) && isSameId(offsetId(origin, 1), id);
  const before = isSpacer ? neighbour.origin : origin;
  return before && !textIn(itemAt(ydoc, before)) ? before : undefined;
}

/**
 * Whether an id's neighbours say where it belongs. A shifted copy has its source's place, and a
 * replay may have put the end of a mark among inlines that were not yet in order.
 */
function hasOwnPlace({ lineage: getLineage, record: draft }: Recorder, id: Id) {
  const lineage = getLineage();
  if (lineage.makerOf(id)) return !lineage.isShifted(id);
  if (isFence(lineage, id)) return false;
  const wasReplayed = (record: MoveRecord) => record.cause === 'replay' && wrote(record, id);
  const isMaybeMarker = !(itemAt(lineage.ydoc, id)?.content instanceof Y.ContentString);
  return !(isMaybeMarker && (wasReplayed(draft) || lineage.records.some(wasReplayed)));
}

function* pairsInText(recorder: Recorder, child: Y.Item, text: Y.XmlText): Generator<Pair> {
  const lineage = recorder.lineage();
  const start = elementBefore(lineage.ydoc, child);
  let previous: Id | undefined;
  for (const item of childItems(text)) {
    let writtenAfter = item.origin ?? start;
    for (const id of idsOf(item)) {
      const isOriginal = hasOwnPlace(recorder, id);
      if (isOriginal) {
        yield [previous, id];
        yield [writtenAfter, id];
        yield [id, item.rightOrigin];
      } else if (previous && lineage.isShifted(id) && isSameId(offsetId(previous, 1), id)) {
        yield [previous, id];
      }
      previous = isOriginal ? id : undefined;
      writtenAfter = id;
    }
  }
}

/** The first id after a character in its text, but for what others have typed on from it. */
function nextAfter(lineage: Lineage, character: Id, record: MoveRecord) {
  const holder = itemAt(lineage.ydoc, character);
  const typedOn = new Set([keyOf(character)]);
  for (let item = holder ?? null; item; item = item.right) {
    let writtenAfter: Id | null = item.origin;
    for (const id of idsOf(item)) {
      const isBehind = item !== holder || id.clock > character.clock;
      const isTypedOn = writtenAfter && typedOn.has(keyOf(writtenAfter)) && !hadSeen(record, id);
      if (isBehind && (isTypedOn || isFence(lineage, id))) typedOn.add(keyOf(id));
      else if (isBehind) return lineage.isShifted(id) && !hadSeen(record, id) ? undefined : id;
      writtenAfter = id;
    }
  }
  return undefined;
}

/** The character that a text ended with when an element was put after it, with no record of that. */
function lastBefore(lineage: Lineage, text: Y.Item, element: Id) {
  const isCrossing = (record: MoveRecord) =>
    !hadSeen(record, element) && !cameWithOrAfter(lineage.ydoc, record, element);
  return inlineIdsIn(text).findLast(
    (id) => isLive(lineage.ydoc, id) || recordsSaying(lineage, id, 'shifted').some(isCrossing),
  );
}

/** The element that another was put before, or the first character that the text there ever had. */
function firstAfter(ydoc: Y.Doc, { rightOrigin }: Y.Item) {
  if (!rightOrigin) return undefined;
  const neighbour = itemAt(ydoc, rightOrigin);
  if (elementIn(neighbour)) return rightOrigin;
  // A spacer has the id before its text's.
  const text = textIn(neighbour) ?? textIn(itemAt(ydoc, offsetId(rightOrigin, 1)));
  if (text?.parent !== neighbour?.parent) return undefined;
  return text && [...childItems(text)].find((item) => !item.origin && !item.rightOrigin)?.id;
}

function* pairsOfElement(lineage: Lineage, child: Y.Item): Generator<Pair> {
  const placed = lineage.mentionsOf(child.id).find(({ span }) => span.kind === 'placed');
  const character = idIn(placed?.span.detail);
  const neighbour = child.origin ? itemAt(lineage.ydoc, child.origin) : undefined;
  yield [child.id, firstAfter(lineage.ydoc, child)];
  if (placed && character) {
    yield [character, child.id];
    yield [child.id, nextAfter(lineage, character, placed.record)];
  } else if (neighbour && textIn(neighbour)) {
    yield [lastBefore(lineage, neighbour, child.id), child.id];
  } else {
    yield [child.origin, child.id];
  }
}

function* pairsIn(recorder: Recorder, line: Y.XmlElement): Generator<Pair> {
  for (const child of childItems(line)) {
    const text = textIn(child);
    if (text) yield* pairsInText(recorder, child, text);
    else if (hasOwnPlace(recorder, child.id)) yield* pairsOfElement(recorder.lineage(), child);
  }
}

/** Puts the inlines of a live line back in the order in which they were written. */
export function restoreOrder(recorder: Recorder, line: Y.XmlElement) {
  // Yjs itself keeps the order within one text.
  if (!line._start?.right) return;
  const lineage = recorder.lineage();
  const placeOf = (id: Id) => keyOf(lineage.unshifted(id));
  const edges = [...pairsIn(recorder, line)].flatMap(([first, second]) =>
    first && second ? [[placeOf(first), placeOf(second)] as const] : [],
  );
  const held = liveInlines(line);
  const sorted = sortStably(held, (node: Node) => placeOf((node.source as Source).id), edges);
  if (sorted.every((node, at) => node === held[at])) return;
  writeLine(recorder, line, sorted.map(asShifted));
}
