// Yjs orders two insertions at one spot by their authors' ids. If one of them is text that was
// moved there, as by a join, the typed one must come first: it continues the words before it.
import * as Y from 'yjs';
import { inlinesById, type Arrival } from './arrival.js';
import { insertInlines, removeInlines } from './editing.js';
import { idsOf, isLive, itemAt, keyOf, lineAround, structsIn, type Id } from './items.js';
import { wrote, type MoveRecord } from './records.js';

/** The first item of each stretch that a change wrote after a character that is still there. */
function* stretchStarts(ydoc: Y.Doc, record: MoveRecord) {
  for (const item of structsIn(ydoc, record.id.client, record.start, record.id.clock)) {
    if (!(item instanceof Y.Item) || !(item.parent instanceof Y.XmlText)) continue;
    if (item.origin && !wrote(record, item.origin) && isLive(ydoc, item.origin)) yield item;
  }
}

/** What others typed at the spot where a stretch starts, and now stands behind moved text. */
function findOvertaken({ lineage }: Arrival, start: Y.Item) {
  const typed: Id[] = [];
  const itemEnds = new Set<string>();
  let hasPassedCopy = false;
  for (let item: Y.Item | null = start; item; item = item.right) {
    if (Y.compareIDs(item.id, start.rightOrigin)) break;
    const isCopy = lineage.makerOf(item.id) !== undefined;
    const isText = !item.deleted && item.content instanceof Y.ContentString;
    const startsAtSpot = Y.compareIDs(item.origin, start.origin) && !isCopy;
    const goesOn = item.origin !== null && itemEnds.has(keyOf(item.origin));
    if (hasPassedCopy && (startsAtSpot || goesOn)) {
      itemEnds.add(keyOf(item.lastId));
      if (isText) typed.push(...idsOf(item));
    }
    hasPassedCopy ||= isCopy && isText;
  }
  return typed;
}

/** The character at an id, or the nearest before it if the id is the end of a mark. */
function characterUpTo(ydoc: Y.Doc, id: Id) {
  let item: Y.Item | null | undefined = itemAt(ydoc, id);
  if (item?.countable) return id;
  while (item && (item.deleted || !item.countable)) item = item.left;
  return item?.lastId;
}

function moveInFront(arrival: Arrival, start: Y.Item) {
  const { ydoc, recorder, wasLive } = arrival;
  const ids = findOvertaken(arrival, start);
  const line = lineAround(start);
  const after = characterUpTo(ydoc, start.origin as Id);
  if (ids.length === 0 || !line || !after) return;
  // As they were, since the marks of the moved text may now reach over them.
  const before = inlinesById(line, wasLive);
  const now = inlinesById(line, ({ deleted }) => !deleted);
  const nodes = ids.flatMap((id) => before.get(keyOf(id)) ?? now.get(keyOf(id)) ?? []);
  recorder.see(line);
  removeInlines(recorder, line, nodes);
  insertInlines(recorder, { line, after }, nodes);
}

/** The device that the words were typed on always does this, as the move's record reaches it later. */
export function placeOvertaken(arrival: Arrival) {
  const edits = arrival.records.filter(({ cause }) => cause === 'edit');
  const starts = edits.flatMap((record) => [...stretchStarts(arrival.ydoc, record)]);
  for (const start of starts) moveInFront(arrival, start);
}
