// Puts what was written next to text that has moved, or in something that was deleted, in its place.
import * as Y from 'yjs';
import { inlinesById, type Arrival } from './arrival.js';
import {
  insertFitted,
  insertInlines,
  isAt,
  liveInlines,
  removeInlines,
  sourceKey,
  wrapIn,
} from './editing.js';
import {
  ancestorsOf,
  childElements,
  idOf,
  idsOf,
  inlineIds,
  isLine,
  isLive,
  itemAt,
  itemOf,
  itemsInside,
  keyOf,
  lineAround,
  nodeIn,
  type Id,
} from './items.js';
import { isAccount, isDeparture, isSamePlace } from './lineage.js';
import { locate, locateBlock, locateNeighbours, type Anchor, type Place } from './places.js';
import { hadSeen, isDraft } from './records.js';
import {
  asShifted,
  holdsInlines,
  isRun,
  isSameValue,
  readElement,
  splitRuns,
  withChanges,
  type Element,
  type Node,
  type Source,
  type Style,
} from './tree.js';
import { markAsWaiting } from './waiting.js';
import { walkLine, type Departed } from './walk-line.js';

/** Inlines that were written in one place. `neighbour` is the nearest there that a record names. */
type Group = { ids: Id[]; departed: Departed | undefined; neighbour: Anchor | undefined };

/** Returns whether it is done. Unless it is the last try, it waits for its neighbours to be placed. */
type Job = (isLastTry: boolean) => boolean;

function findGroups({ lineage, isPresent }: Arrival, line: Y.XmlElement) {
  const groups: Group[] = [];
  const byDeparted = new Map<string, Group>();
  let open: Group | undefined;
  let neighbour: Anchor | undefined;
  const hasLeftItsPlace = (id: Id) =>
    lineage.mentionsOf(id).some(({ span }) => isAccount(span) && span.kind !== 'shifted');
  for (const { id, departed } of walkLine(lineage, line)) {
    if (isPresent(id)) {
      const canGoOn = open && !open.departed && !departed;
      const known = departed ? byDeparted.get(keyOf(departed.id)) : canGoOn && open;
      open = known || { ids: [], departed, neighbour };
      if (!known) groups.push(open);
      if (departed) byDeparted.set(keyOf(departed.id), open);
      open.ids.push(id);
    } else if (lineage.isAccountedFor(id)) {
      if (open && hasLeftItsPlace(id)) open.neighbour ??= { id, side: 'before' };
      neighbour = { id, side: 'after' };
      open = undefined;
    }
  }
  return groups;
}

/**
 * Whether words at the start of a live line stood before text that has now left it entirely. Only
 * a device that had them before the move can tell them from words typed in the emptied line.
 */
function leadsDepartedText(arrival: Arrival, line: Y.XmlElement, { ids, neighbour }: Group) {
  const { lineage, records, wasKnown } = arrival;
  if (neighbour?.side !== 'before' || !ids.some(wasKnown)) return false;
  return lineage.mentionsOf(neighbour.id).some(({ record, span }) => {
    if (!isDeparture(span) || record.cause !== 'edit' || !records.includes(record)) return false;
    const isKnown = (id: Id) => hadSeen(record, id) || id.client === record.id.client;
    return !inlineIds(line).some((id) => isLive(lineage.ydoc, id) && isKnown(id));
  });
}

/** The marks that text typed at a place would take, where Yjs no longer has those it was typed in. */
function marksAt({ line, after }: Place, isContinuation: boolean): Style {
  const held = liveInlines(line);
  const index = after ? held.findIndex((node) => sourceKey(node) === keyOf(after)) : -1;
  const marksOf = (node: Node | undefined) => (node && isRun(node) ? node.style : {});
  const left = marksOf(held[index]);
  if (isContinuation) return left;
  const right = marksOf(held[index + 1]);
  return Object.fromEntries(
    Object.entries(left).filter(([name, value]) => isSameValue(value, right[name])),
  );
}

/** A group's inlines, with the marks that their author gave them. */
function readGroup(arrival: Arrival, line: Y.XmlElement, group: Group, place: Place | undefined) {
  const { ydoc, wasLive } = arrival;
  const { ids, departed } = group;
  const before = inlinesById(line, wasLive);
  const now = inlinesById(line, (item) => arrival.holdsPresent(item) || wasLive(item));
  const origin = itemAt(ydoc, ids[0] as Id)?.origin;
  const isContinuation = !!origin && !!departed && keyOf(origin) === keyOf(departed.id);
  const departedItem = departed && itemAt(ydoc, departed.id);
  const hasLostMarks = place && departedItem?.content instanceof Y.ContentDeleted;
  const inherited = hasLostMarks ? marksAt(place, isContinuation) : undefined;

  return ids.flatMap((id) => {
    const known = before.get(keyOf(id));
    const node = known ?? now.get(keyOf(id));
    if (!node || known || !inherited || !departed || !isRun(node)) return node ?? [];
    const own = Object.entries(node.source?.stamps ?? {})
      .filter(([, [client, clock]]) => !arrival.wasKnown({ client, clock }))
      .map(([name]) => [name, node.style[name]] as const);
    return { ...node, style: withChanges(inherited, own) };
  });
}

/** Gives words whose line was really deleted a paragraph of their own, where that line was. */
function bringBack({ lineage, recorder }: Arrival, line: Y.XmlElement, nodes: Node[]) {
  const source: Source = { id: idOf(line), copyAs: 'restored' };
  const paragraph = { ...wrapIn('paragraph', nodes), source };
  for (const block of [line, ...ancestorsOf(line).reverse()]) {
    const place = locateBlock(lineage, block);
    if (place && insertFitted(recorder, place, paragraph)) return;
  }
}

/**
 * Returns whether it has moved the group.
 * @param previous the end of the group before it, if that was moved and followed no departed text
 */
function placeGroup(arrival: Arrival, line: Y.XmlElement, group: Group, previous: Id | undefined) {
  const { ydoc, lineage, recorder } = arrival;
  const { ids, departed, neighbour } = group;
  const first = ids[0] as Id;
  const isInNote = isLive(ydoc, first);
  const isShift =
    isInNote && departed && isSamePlace(lineage, departed.id, lineage.latest(departed.id));
  // `restoreOrder` has the last word on where these go. They are copied here for their marks, and once.
  if (isShift && ids.some(lineage.isShifted)) return false;
  let place: Place | undefined;
  const isRestored = (id: Id) => lineage.familyOf(id).isDeleted && isLive(ydoc, lineage.latest(id));
  if (!isInNote && !departed && previous) {
    place = locate(lineage, { id: previous, side: 'after' });
  } else if (!isInNote && neighbour && isRestored(neighbour.id)) {
    place = locate(lineage, neighbour);
  } else if (!isInNote) {
    place = locateNeighbours(lineage, line, first);
  } else if (departed) {
    place = locate(lineage, { id: departed.id, side: 'after' }, new Set([line]));
  } else if (neighbour && leadsDepartedText(arrival, line, group)) {
    place = locate(lineage, neighbour, new Set([line]));
    if (!place) markAsWaiting(recorder, first, neighbour);
  }
  if (isInNote && (!place || isAt(place, line, ids.map(keyOf)))) return false;

  const nodes = readGroup(arrival, line, group, place);
  const isSpace = nodes.every((node) => isRun(node) && node.text.trim() === '');
  if (!place && isSpace) return false;
  recorder.see(line);
  if (isInNote) removeInlines(recorder, line, nodes);
  if (place) insertInlines(recorder, place, isShift ? nodes.map(asShifted) : nodes);
  else bringBack(arrival, line, nodes);

  const mayReturn = (id: Id) => !place || lineage.familyOf(id).copies.some(({ isCut }) => isCut);
  if (neighbour && !isLive(ydoc, lineage.latest(neighbour.id)) && mayReturn(neighbour.id)) {
    markAsWaiting(recorder, lineage.latest(first), neighbour);
  }
  return true;
}

/** Spares the walk through a deleted line with nothing left in it, or a live one that has lost nothing. */
function mayNeedPlacing({ holdsPresent }: Arrival, line: Y.XmlElement) {
  const items = [...itemsInside(line)];
  if (!itemOf(line).deleted) return items.some(({ deleted }) => deleted);
  return items.some((item) => !(nodeIn(item) instanceof Y.XmlText) && holdsPresent(item));
}

function lineJob(arrival: Arrival, line: Y.XmlElement): Job {
  const { lineage, isSwept, isPresent } = arrival;
  const isReady = ({ departed }: Group) => !departed || !isSwept(lineage.latest(departed.id));
  return (isLastTry) => {
    if (!mayNeedPlacing(arrival, line)) return true;
    const groups = findGroups(arrival, line);
    if (!isLastTry && !groups.every(isReady)) return false;
    let previous: Id | undefined;
    // Placing one group can shift the next within this line.
    for (const group of groups) {
      const ids = group.ids.map((id) => (isPresent(id) ? id : lineage.latest(id)));
      const isHere = (id: Id) => isPresent(id) && lineAround(itemAt(lineage.ydoc, id)) === line;
      const hasPlace = ids.every(isHere) && placeGroup(arrival, line, { ...group, ids }, previous);
      previous = hasPlace && !group.departed ? ids.at(-1) : undefined;
    }
    return true;
  };
}

/** Without what has been deleted from it, which may lie in the same items. */
function readSweptBlock(arrival: Arrival, block: Y.XmlElement) {
  const withPresent = (element: Element): Element => ({
    ...element,
    children: holdsInlines(element)
      ? splitRuns(element.children).filter(({ source }) => arrival.isPresent((source as Source).id))
      : (element.children as Element[]).map(withPresent),
  });
  return withPresent(readElement(block, arrival.holdsPresent));
}

/** Whether a block is someone's new one. If it has held copies that lost, it was only made for those. */
function isNewBlock({ lineage, isSwept }: Arrival, block: Y.XmlElement) {
  const hasLost = (id: Id) => lineage.mentionsOf(id).some(({ record }) => isDraft(record));
  return isSwept(idOf(block)) && ![...itemsInside(block)].flatMap(idsOf).some(hasLost);
}

function jobsIn(arrival: Arrival, block: Y.XmlElement): Job[] {
  const { lineage, recorder } = arrival;
  const jobsInside = () =>
    isLine(block)
      ? [lineJob(arrival, block)]
      : childElements(block).flatMap((child) => jobsIn(arrival, child));
  if (!isNewBlock(arrival, block)) return jobsInside();
  return [
    (isLastTry) => {
      const place = locateBlock(lineage, block);
      const content = readSweptBlock(arrival, block);
      if (!place && !isLastTry) return false;
      const isEmptied = content.children.length === 0 && !isLine(block) && block._start !== null;
      if (isEmptied) return true;
      recorder.see(block);
      if (!place || !insertFitted(recorder, place, content)) runJobs(jobsInside());
      return true;
    },
  ];
}

function runJobs(jobs: Job[]) {
  for (let left = jobs; left.length > 0;) {
    const waiting = left.filter((job) => !job(false));
    if (waiting.length === left.length) waiting.shift()?.(true);
    left = waiting;
  }
}

/** @param blocks deleted blocks whose parents are live, and live lines */
export function placeInsertions(arrival: Arrival, blocks: Iterable<Y.XmlElement>) {
  const jobs = [...blocks].flatMap((block) =>
    itemOf(block).deleted ? jobsIn(arrival, block) : lineJob(arrival, block),
  );
  runJobs(jobs);
}
