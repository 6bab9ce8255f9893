// A family should have one copy in the note: the *winner*. losers.ts finds the other copies, the
// *losers*, and this module removes them. Inlines that were written next to a loser are *attached*
// to it. They move next to the winner, on the same side as before.
import type * as Y from 'yjs';
import { keyOf, type Id } from '../../yjs/ids.js';
import { elementIn } from '../../yjs/item-content.js';
import { idOf, itemOf } from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import {
  insertInlines,
  isAt,
  liveInlines,
  removeIfBlank,
  removeInlines,
  sourceKey,
} from './editing.js';
import { inlinesInOrder } from './line-order.js';
import {
  branchOf,
  wasPlacedByPerson,
  isSameSlot,
  recordsSaying,
  type Copy,
  type Lineage,
} from './lineage.js';
import { lineAround } from './lines.js';
import { takesLosersPlace, type Loser } from './losers.js';
import { locate, type Anchor } from './places.js';
import { cameWithOrAfter, hadSeen, wrote, type MoveRecord } from './records.js';
import { sourceId, type Node } from './tree.js';
import { writeLine } from './write-line.js';

/** Reads a loser or a winner as it was before any loser was removed. */
type ReadCopy = (id: Id) => Node | undefined;

/**
 * Whether no person chose the place of either copy, and the replay that made the loser had seen an
 * edit that the replay that made the winner had not. The two copies may then be in different
 * places.
 */
function didWinnerMissEdit({ records }: Lineage, copy: Copy, winner: Copy) {
  const ours = branchOf(copy, winner);
  const theirs = branchOf(winner, copy);
  if ([...ours, ...theirs].some(wasPlacedByPerson)) return false;
  const saw = (branch: readonly Copy[], { id }: MoveRecord) =>
    branch.some(({ record }) => record && hadSeen(record, id));
  return records.some((each) => each.cause === 'edit' && saw(ours, each) && !saw(theirs, each));
}

/**
 * Whether an inline was written along with a losing copy or after it, and is unknown to the changes
 * that made the winner.
 */
function isAttached(lineage: Lineage, node: Node, { copy, winner }: Loser) {
  const id = sourceId(node);
  if (!copy.record || !winner || !cameWithOrAfter(lineage.ydoc, copy.record, id)) return false;
  // If the winner's replay missed an edit, the winner may be in an outdated place. An inline that a
  // person has moved then stays where they put it.
  if (lineage.makerOf(id)?.cause === 'edit' && didWinnerMissEdit(lineage, copy, winner)) {
    return false;
  }
  // A paste's record covers only its new line, so the cut's record is needed for the old line.
  const theirs = branchOf(winner, copy).flatMap(({ record, parent }) => {
    const cuts = parent ? recordsSaying(lineage, parent.id, 'cut') : [];
    return record ? [record, ...cuts] : cuts;
  });
  const isKnown = (each: Copy) =>
    theirs.some((record) => hadSeen(record, each.id) || wrote(record, each.id));
  const lineOf = (each?: Copy) => each && lineAround(itemAt(lineage.ydoc, each.id));
  const forkLine = lineOf(branchOf(copy, winner).at(-1)?.parent);
  // Text that was cut from another line and pasted counts as new in this line, even if the winner's
  // changes had seen it in that other line.
  function wasPastedAway(each: Copy) {
    const isPasted = recordsSaying(lineage, each.id, 'pasted').length > 0;
    return isPasted && lineOf(each) !== forkLine;
  }
  return !lineage.familyOf(id).copies.some((each) => isKnown(each) && !wasPastedAway(each));
}

/** The inlines that stand by losing copies, each group with the side of the winner that it goes to. */
function findAttached(
  lineage: Lineage,
  inlines: readonly Node[],
  losers: ReadonlyMap<string, Loser>,
) {
  const groups: { nodes: Node[]; anchor: Anchor }[] = [];
  const taken = new Set<Node>();

  function gather(index: number, step: 1 | -1, loser: Loser | undefined) {
    if (!loser?.winner) return;
    // A copy that was only shifted has no place of its own. Its neighbours follow its source.
    if (branchOf(loser.copy, loser.winner).every(({ span }) => span?.kind === 'shifted')) return;
    const nodes: Node[] = [];
    for (let at = index + step; at >= 0 && at < inlines.length; at += step) {
      const node = inlines[at] as Node;
      const isFree = !losers.has(sourceKey(node)) && !taken.has(node);
      if (!isFree || !isAttached(lineage, node, loser)) break;
      nodes.push(node);
      taken.add(node);
    }
    const anchor = { id: loser.winner.id, side: step > 0 ? 'after' : 'before' } as const;
    if (nodes.length > 0) groups.push({ nodes: step > 0 ? nodes : nodes.reverse(), anchor });
  }

  inlines.forEach((node, index) => gather(index, 1, losers.get(sourceKey(node))));
  inlines.forEach((node, index) => gather(index, -1, losers.get(sourceKey(node))));
  return groups;
}

/** Moves live inlines of one line to an anchor, unless they are there. */
export function moveToAnchor(arrival: Arrival, nodes: readonly Node[], anchor: Anchor) {
  const { ydoc, lineage, recorder } = arrival;
  const keys = nodes.map(sourceKey);
  const line = lineAround(itemAt(ydoc, sourceId(nodes[0] as Node))) as Y.XmlElement;
  const place = locate(lineage, anchor);
  if (!place) return;
  const includesAnchor = keys.includes(keyOf(lineage.latest(anchor.id)));
  if (includesAnchor || isAt(place, line, keys)) return;
  removeInlines(recorder, line, nodes);
  insertInlines(recorder, place, nodes);
}

/**
 * The present copies of some inlines of one line. Returns `undefined` if any of those inlines has
 * since been deleted, or moved by anything but a shift.
 */
function unmovedInlines(lineage: Lineage, nodes: readonly Node[]) {
  const { ydoc, latest } = lineage;
  const ids = nodes.map(sourceId);
  const isUnmoved = (id: Id) => isLive(ydoc, latest(id)) && isSameSlot(lineage, id, latest(id));
  if (!ids.every(isUnmoved)) return undefined;
  const keys = new Set(ids.map((id) => keyOf(latest(id))));
  const line = lineAround(itemAt(ydoc, latest(ids[0] as Id))) as Y.XmlElement;
  return liveInlines(line).filter((node) => keys.has(sourceKey(node)));
}

function groupByLiveLine<TValue>(ydoc: Y.Doc, entries: readonly (readonly [Id, TValue])[]) {
  const lines = new Map<Y.XmlElement, Map<string, TValue>>();
  for (const [id, value] of entries) {
    const line = isLive(ydoc, id) && lineAround(itemAt(ydoc, id));
    if (!line) continue;
    const inLine = lines.get(line) ?? new Map<string, TValue>();
    inLine.set(keyOf(id), value);
    lines.set(line, inLine);
  }
  return lines;
}

/** Takes the losers that are live inlines out of their lines. Returns the inlines attached to them. */
function removeCopies({ ydoc, lineage, recorder }: Arrival, losers: readonly Loser[]) {
  const byLine = groupByLiveLine(
    ydoc,
    losers.map((loser) => [loser.copy.id, loser]),
  );
  return [...byLine].flatMap(([line, inLine]) => {
    const held = inlinesInOrder(lineage, line);
    const nodes = held.filter((node) => inLine.has(sourceKey(node)));
    removeInlines(recorder, line, nodes);
    return findAttached(lineage, held, inLine);
  });
}

/**
 * Copies each winner to where its loser stands. The new copy has the winner's marks, unless the
 * winner is in a block of code, which holds no marks: it then has the loser's marks. Returns the
 * inlines attached to the winners, which have to move with them.
 */
function replaceLosers(arrival: Arrival, losers: readonly Loser[], readOriginal: ReadCopy) {
  const { ydoc, lineage, recorder } = arrival;
  const swapped = losers.map((loser) => ({
    ...loser,
    copy: loser.winner as Copy,
    winner: loser.copy,
  }));
  const attached = removeCopies(arrival, swapped);

  const winners = losers.map(({ copy, winner }) => [copy.id, (winner as Copy).id] as const);
  for (const [line, ids] of groupByLiveLine(ydoc, winners)) {
    const replaced = liveInlines(line).map((node) => {
      const id = ids.get(sourceKey(node));
      if (!id) return node;
      const isCode = lineAround(itemAt(ydoc, id))?.nodeName === 'code_block';
      const winner = isCode ? undefined : readOriginal(id);
      const { style } = winner ?? node;
      return { ...node, style, source: { id } };
    });
    writeLine(recorder, line, replaced);
  }
  // The lines may not be in order yet, so a new copy's present neighbour may be the wrong anchor.
  // Each new copy is therefore recorded as placed after the loser that it replaces.
  for (const [loser, winner] of winners) recorder.addPlace(lineage.latest(winner), loser);
  return attached;
}

/**
 * Takes the losers out of the note. Returns the blocks that it has swept, whose content needs
 * placing, and the two steps that finish the job later in the replay.
 */
export function dropLosers(arrival: Arrival, losers: readonly Loser[], readOriginal: ReadCopy) {
  const { ydoc, recorder } = arrival;
  const swept: Y.XmlElement[] = [];
  const removableIfBlank = new Set<Y.XmlElement>();
  const inlineLosers: Loser[] = [];

  for (const loser of losers) {
    const { copy, kind } = loser;
    const item = itemAt(ydoc, copy.id);
    const line = lineAround(item);
    const block = line ? undefined : elementIn(item);
    if (block && !item?.deleted && !loser.winner) {
      removableIfBlank.add(block);
      continue;
    }
    const detail = kind === 'merged' ? readOriginal(copy.id)?.source?.stamps : undefined;
    recorder.add({ kind, from: copy.id, length: 1, detail });
    if (block) swept.push(block);
    if (!line) continue;
    recorder.see(line);
    inlineLosers.push(loser);
    if (copy.record && wrote(copy.record, idOf(line))) removableIfBlank.add(line);
  }
  for (const block of swept.filter((each) => !itemOf(each).deleted)) {
    recorder.addRemoval(block);
    arrival.sweep(block);
  }

  const replaced = new Map<Copy | undefined, Loser>();
  for (const loser of inlineLosers) {
    if (isLive(ydoc, loser.copy.id) && takesLosersPlace(loser)) replaced.set(loser.winner, loser);
  }
  const attached = [
    ...replaceLosers(arrival, [...replaced.values()], readOriginal),
    ...removeCopies(arrival, inlineLosers),
  ];

  const waiting = new Set(attached);

  function moveAttached() {
    for (const group of waiting) {
      if (!isLive(ydoc, arrival.lineage.latest(group.anchor.id))) continue;
      waiting.delete(group);
      const nodes = unmovedInlines(arrival.lineage, group.nodes);
      if (nodes) moveToAnchor(arrival, nodes, group.anchor);
    }
  }

  return {
    swept,
    /** Call it once the lines are in order. Inlines whose winner has no place yet stay for `finish`. */
    moveAttached,
    /** Call it once the winners are in their places. */
    finish() {
      moveAttached();
      for (const element of removableIfBlank) removeIfBlank(recorder, element);
    },
  };
}
