// Takes losing copies out of the note, and moves what was written next to them to the winners.
import type * as Y from 'yjs';
import type { Arrival } from './arrival.js';
import {
  insertInlines,
  isAt,
  liveInlines,
  removeIfBlank,
  removeInlines,
  sourceKey,
} from './editing.js';
import { elementIn, idOf, isLive, itemAt, itemOf, keyOf, lineAround, type Id } from './items.js';
import { branchOf, isSamePlace, type Copy, type Lineage } from './lineage.js';
import { takesLosersPlace, type Loser } from './losers.js';
import { locate, type Anchor } from './places.js';
import { cameWithOrAfter, hadSeen, wrote } from './records.js';
import type { Node, Source } from './tree.js';
import { writeLine } from './write-line.js';

/** Gives a loser or a winner as it was before any was taken out. */
type ReadCopy = (id: Id) => Node | undefined;

/** Whether an inline was written along with a losing copy or after it, and knows nothing of the winner. */
function isAttached(lineage: Lineage, { source }: Node, { copy, winner }: Loser) {
  const { id } = source as Source;
  if (!copy.record || !winner || !cameWithOrAfter(lineage.ydoc, copy.record, id)) return false;
  // A paste knows only of its new line. The cut knew the old one.
  const theirs = branchOf(winner, copy).flatMap(({ record, parent }) => [
    ...(record ? [record] : []),
    ...(parent ? lineage.mentionsOf(parent.id) : []).flatMap(({ record, span }) =>
      span.kind === 'cut' ? record : [],
    ),
  ]);
  const isKnown = (each: Copy) =>
    theirs.some((record) => hadSeen(record, each.id) || wrote(record, each.id));
  const lineOf = (each?: Copy) => each && lineAround(itemAt(lineage.ydoc, each.id));
  const forkLine = lineOf(branchOf(copy, winner).at(-1)?.parent);
  // Text that was pasted from another line is new here, whoever knew it there.
  function wasPastedAway(each: Copy) {
    const isPasted = lineage.mentionsOf(each.id).some(({ span }) => span.kind === 'pasted');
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
    // Between shifted copies, that is left to `restoreOrder`.
    if (!loser?.winner || isSamePlace(lineage, loser.copy.id, loser.winner.id)) return;
    // What a text was shifted to make room for stays behind if someone has moved that text away.
    const hasLeft = branchOf(loser.winner, loser.copy).some(({ span }) => span?.kind !== 'shifted');
    if (step < 0 && loser.copy.span?.kind === 'shifted' && hasLeft) return;
    const nodes: Node[] = [];
    for (let at = index + step, node = inlines[at]; node; node = inlines[(at += step)]) {
      if (losers.has(sourceKey(node)) || taken.has(node) || !isAttached(lineage, node, loser)) {
        break;
      }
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
  const line = lineAround(itemAt(ydoc, (nodes[0]?.source as Source).id)) as Y.XmlElement;
  const place = locate(lineage, anchor);
  if (!place || keys.includes(keyOf(lineage.latest(anchor.id))) || isAt(place, line, keys)) return;
  removeInlines(recorder, line, nodes);
  insertInlines(recorder, place, nodes);
}

function groupByLiveLine<TValue>(ydoc: Y.Doc, entries: readonly (readonly [Id, TValue])[]) {
  const lines = new Map<Y.XmlElement, Map<string, TValue>>();
  for (const [id, value] of entries) {
    const line = isLive(ydoc, id) && lineAround(itemAt(ydoc, id));
    if (line) lines.set(line, (lines.get(line) ?? new Map<string, TValue>()).set(keyOf(id), value));
  }
  return lines;
}

/** Copies each winner to where its loser stands, with the winner's marks if it could have any. */
function replaceLosers({ ydoc, recorder }: Arrival, losers: readonly Loser[], asItWas: ReadCopy) {
  const winners = losers.map(({ copy, winner }) => [copy.id, (winner as Copy).id] as const);
  for (const [line, ids] of groupByLiveLine(
    ydoc,
    winners.map(([, id]) => [id, id]),
  )) {
    const held = liveInlines(line);
    removeInlines(
      recorder,
      line,
      held.filter((node) => ids.has(sourceKey(node))),
    );
  }
  for (const [line, ids] of groupByLiveLine(ydoc, winners)) {
    const replaced = liveInlines(line).map((node) => {
      const id = ids.get(sourceKey(node));
      if (!id) return node;
      const isCode = lineAround(itemAt(ydoc, id))?.nodeName === 'code_block';
      const { style } = (!isCode && asItWas(id)) || node;
      return { ...node, style, source: { id } };
    });
    writeLine(recorder, line, replaced);
  }
}

/**
 * Takes the losers out of the note. Returns the blocks that it has swept, whose content needs
 * placing, and those that should go if they end up blank.
 */
export function dropLosers(arrival: Arrival, losers: readonly Loser[], asItWas: ReadCopy) {
  const { ydoc, recorder } = arrival;
  const swept: Y.XmlElement[] = [];
  const spent = new Set<Y.XmlElement>();
  const inlineLosers: Loser[] = [];

  for (const loser of losers) {
    const { copy, kind } = loser;
    const item = itemAt(ydoc, copy.id);
    const line = lineAround(item);
    const block = line ? undefined : elementIn(item);
    if (block && !item?.deleted && !loser.winner) {
      spent.add(block);
      continue;
    }
    const detail = kind === 'merged' ? asItWas(copy.id)?.source?.stamps : undefined;
    recorder.add({ kind, from: copy.id, length: 1, detail });
    if (block) swept.push(block);
    if (!line) continue;
    recorder.see(line);
    inlineLosers.push(loser);
    if (copy.record && wrote(copy.record, idOf(line))) spent.add(line);
  }
  for (const block of swept.filter((each) => !itemOf(each).deleted)) {
    recorder.addRemoval(block);
    arrival.sweep(itemOf(block));
  }

  const replaced = new Map<Copy | undefined, Loser>();
  for (const loser of inlineLosers) {
    if (isLive(ydoc, loser.copy.id) && takesLosersPlace(loser)) replaced.set(loser.winner, loser);
  }
  replaceLosers(arrival, [...replaced.values()], asItWas);

  const byLine = groupByLiveLine(
    ydoc,
    inlineLosers.map((loser) => [loser.copy.id, loser]),
  );
  const attached = [...byLine].flatMap(([line, inLine]) => {
    const held = liveInlines(line);
    removeInlines(
      recorder,
      line,
      held.filter((node) => inLine.has(sourceKey(node))),
    );
    return findAttached(arrival.lineage, held, inLine);
  });

  function moveAttached() {
    for (const { nodes, anchor } of attached) {
      const isUnmoved = nodes.every(({ source }) => isLive(ydoc, (source as Source).id));
      const isWinnerPlaced = isLive(ydoc, arrival.lineage.latest(anchor.id));
      if (isUnmoved && isWinnerPlaced && !moved.has(nodes)) moveToAnchor(arrival, nodes, anchor);
      if (isWinnerPlaced) moved.add(nodes);
    }
  }

  const moved = new Set<Node[]>();
  moveAttached();
  return {
    swept,
    /** Call it once the winners are in their places. */
    tidy() {
      moveAttached();
      for (const element of spent) removeIfBlank(recorder, element);
    },
  };
}
