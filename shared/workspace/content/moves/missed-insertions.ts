// Finds a place for what was written next to text that has moved, or inside something that was
// deleted. Each line's inlines are cut into *groups* that belong together, and each group is copied
// to where its neighbour has gone. A neighbour may need placing itself, so the work is done as jobs
// that can wait.
import type * as Y from 'yjs';
import { keyOf, type Id } from '../../yjs/ids.js';
import { isCollected, textIn } from '../../yjs/item-content.js';
import { firstItemOf, idOf, itemOf } from '../../yjs/items.js';
import { isLive, itemAt, originAt } from '../../yjs/store.js';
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
import { explainsRemoval, isDeparture, isSameSlot } from './lineage.js';
import {
  ancestorsOf,
  childElements,
  idsOf,
  inlineIds,
  isLine,
  itemsInside,
  lineAround,
} from './lines.js';
import { locate, locateBlock, locateNeighbours, type Anchor, type Place } from './places.js';
import { hadSeen, isDraft } from './records.js';
import type { Slot } from './slots.js';
import {
  holdsInlines,
  isRun,
  readElement,
  sourceId,
  splitRuns,
  type Element,
  type Node,
  type Source,
  type Style,
} from './tree.js';
import { markAsWaiting } from './waiting.js';
import { walkLine, type Departed } from './walk-line.js';
import { fitsIn } from './write-line.js';
import { marksBetween, withInheritedMarks } from './written-marks.js';

/**
 * Inlines that were written in one place. `neighbour` is the nearest inline to that place whose
 * removal a record explains.
 */
type Group = { ids: Id[]; departed: Departed | undefined; neighbour: Anchor | undefined };

/**
 * A job returns whether it is done. It may return false to wait until its neighbours have been
 * placed, but not on its last try.
 */
type Job = (isLastTry: boolean) => boolean;

function findGroups({ lineage, isPresent }: Arrival, line: Y.XmlElement) {
  const groups: Group[] = [];
  const byDeparted = new Map<string, Group>();
  /** The group that the previous inline joined. */
  let open: Group | undefined;
  let neighbour: Anchor | undefined;
  const hasLeftItsPlace = (id: Id) =>
    lineage.mentionsOf(id).some(({ span }) => explainsRemoval(span) && span.kind !== 'shifted');
  /** The slots that a person has moved here, and the slots that were written after one of them. */
  const settled = new Set<Slot | undefined>();
  const isSettled = (slot: Slot) =>
    lineage.makerOf(slot.id)?.cause === 'edit' ||
    (!slot.isBeforeAnchor && settled.has(slot.anchor));
  for (const { slot, departed } of walkLine(lineage, line)) {
    const id = slot.current;
    if (slot.isLive && !departed && isSettled(slot)) {
      settled.add(slot);
      open = undefined;
    } else if (isPresent(id)) {
      let group: Group | undefined;
      if (departed) group = byDeparted.get(keyOf(departed.id));
      else if (!open?.departed) group = open;
      if (!group) {
        group = { ids: [], departed, neighbour };
        groups.push(group);
      }
      if (departed) byDeparted.set(keyOf(departed.id), group);
      group.ids.push(id);
      open = group;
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
  if (neighbour?.side !== 'before' || !ids.map(lineage.unshifted).some(wasKnown)) return false;
  return lineage.mentionsOf(neighbour.id).some(({ record, span }) => {
    if (!isDeparture(span) || record.cause !== 'edit' || !records.includes(record)) return false;
    const isKnown = (id: Id) => hadSeen(record, id) || id.client === record.id.client;
    const live = inlineIds(line).filter((id) => isLive(lineage.ydoc, id));
    return !live.map(lineage.unshifted).some(isKnown);
  });
}

/**
 * The marks that text typed at a place would take. They are used when Yjs has collected the markers
 * around the place where the text was really typed.
 */
function marksAt({ line, after }: Place, isContinuation: boolean): Style {
  const held = liveInlines(line);
  const index = after ? held.findIndex((node) => sourceKey(node) === keyOf(after)) : -1;
  return marksBetween(held[index], held[index + 1], isContinuation);
}

/** A group's inlines, with the marks that their author gave them. */
function readGroup(arrival: Arrival, line: Y.XmlElement, group: Group, place: Place | undefined) {
  const { ydoc, lineage, wasLive } = arrival;
  const { ids, departed } = group;
  const before = inlinesById(line, wasLive);
  const now = inlinesById(line, (item) => arrival.holdsPresent(item) || wasLive(item));
  const origin = originAt(ydoc, ids[0] as Id);
  const isContinuation = !!origin && !!departed && isSameSlot(lineage, origin, departed.id);
  const departedItem = departed && itemAt(ydoc, isContinuation ? origin : departed.id);
  const hasLostMarks = place && isCollected(departedItem);
  const inherited = hasLostMarks ? marksAt(place, isContinuation) : undefined;

  return ids.flatMap((id) => {
    const known = before.get(keyOf(id));
    const node = known ?? now.get(keyOf(id));
    if (!node) return [];
    if (known || !inherited) return node;
    return withInheritedMarks(arrival, node, inherited);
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
 * Moves a group to where it belongs. Returns the last inline that went there, or nothing if it
 * stays.
 * @param previous the end of the group before it, if that was moved and followed no departed text
 */
function placeGroup(arrival: Arrival, line: Y.XmlElement, group: Group, previous: Id | undefined) {
  const { ydoc, lineage, recorder } = arrival;
  const { ids, departed, neighbour } = group;
  const first = ids[0] as Id;
  const isInNote = isLive(ydoc, first);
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
    if (!place) markAsWaiting(recorder, first, neighbour, ids.length);
  }
  if (isInNote && (!place || isAt(place, line, ids.map(keyOf)))) return undefined;

  const nodes = readGroup(arrival, line, group, place);
  const isSpace = nodes.every((node) => isRun(node) && node.text.trim() === '');
  if (!place && isSpace) return undefined;
  recorder.see(line);
  if (isInNote) removeInlines(recorder, line, nodes);
  if (place) insertInlines(recorder, place, nodes);
  else bringBack(arrival, line, nodes);

  const mayReturn = (id: Id) => !place || lineage.familyOf(id).copies.some(({ isCut }) => isCut);
  if (neighbour && !isLive(ydoc, lineage.latest(neighbour.id)) && mayReturn(neighbour.id)) {
    markAsWaiting(recorder, lineage.latest(first), neighbour);
  }
  const last = nodes.findLast((node) => !place || fitsIn(place.line.nodeName, node));
  return last?.source?.id ?? previous;
}

/**
 * False for a deleted line with nothing swept in it, and for a live line from which no text has
 * departed.
 */
function mayNeedPlacing({ lineage, holdsPresent }: Arrival, line: Y.XmlElement) {
  const items = [...itemsInside(line)];
  const hasLeft = (id: Id) =>
    lineage.mentionsOf(id).some(({ span }) => isDeparture(span) && span.kind !== 'shifted');
  if (!itemOf(line).deleted) return items.some((item) => item.deleted && idsOf(item).some(hasLeft));
  return items.some((item) => !textIn(item) && holdsPresent(item));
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
      const end = ids.every(isHere)
        ? placeGroup(arrival, line, { ...group, ids }, previous)
        : undefined;
      previous = group.departed ? undefined : end;
    }
    return true;
  };
}

/**
 * Reads a swept block, without the characters that were really deleted. Those may lie in the same
 * items.
 */
function readSweptBlock(arrival: Arrival, block: Y.XmlElement) {
  const withPresent = (element: Element): Element => ({
    ...element,
    children: holdsInlines(element)
      ? splitRuns(element.children).filter((node) => arrival.isPresent(sourceId(node)))
      : (element.children as Element[]).map(withPresent),
  });
  return withPresent(readElement(block, arrival.holdsPresent));
}

/**
 * Whether a swept block is one that a person added. A block that has held losing copies does not
 * count, as it was made only to hold those copies.
 */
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
      const isEmptied =
        content.children.length === 0 && !isLine(block) && firstItemOf(block) !== null;
      if (!isEmptied) {
        recorder.see(block);
        if (place) insertFitted(recorder, place, content);
      }
      // Words may be left: in a block that did not fit, or under a child that has moved by itself.
      runJobs(jobsInside());
      return true;
    },
  ];
}

/** Tries the jobs in rounds. If no job finishes in a round, the first job is given its last try. */
function runJobs(jobs: Job[]) {
  let remaining = jobs;
  while (remaining.length > 0) {
    const waiting = remaining.filter((job) => !job(false));
    const isStuck = waiting.length === remaining.length;
    if (isStuck) waiting.shift()?.(true);
    remaining = waiting;
  }
}

/** @param blocks deleted blocks whose parents are live, and live lines */
export function placeInsertions(arrival: Arrival, blocks: Iterable<Y.XmlElement>) {
  const jobs = [...blocks].flatMap((block) =>
    itemOf(block).deleted ? jobsIn(arrival, block) : lineJob(arrival, block),
  );
  runJobs(jobs);
}
