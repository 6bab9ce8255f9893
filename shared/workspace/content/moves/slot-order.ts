// The order that a line's slots should have. All that hangs from a slot comes straight after it, so
// what one person wrote in one go stays in one piece.
import { textAround } from '../../yjs/items.js';
import { isFence, type Lineage } from './lineage.js';
import { hadSeen, isDraft } from './records.js';
import type { Slot } from './slots.js';
import { sortTopologically } from './topological-sort.js';

/** The slots that hang from one slot, on each side of it. */
type Branches = { before: Slot[]; after: Slot[] };

/** A slot and all that hangs from it: their indexes in a traversal, and their first live position. */
type Subtree = { start: number; end: number; firstLive: number };

/** When people write at one spot, unaware of each other, the lower priority goes first. */
const PRIORITIES = { text: 0, element: 1, moved: 2 };

/** More slots than this at one spot keep Yjs's order, as each is compared with every other. */
const MAX_SIBLINGS = 300;

function groupByAnchor(slots: readonly Slot[]) {
  const tree = new Map<Slot | undefined, Branches>();
  for (const slot of slots) {
    const branches = tree.get(slot.anchor) ?? { before: [], after: [] };
    branches[slot.isBeforeAnchor ? 'before' : 'after'].push(slot);
    tree.set(slot.anchor, branches);
  }
  return tree;
}

/**
 * The tree's slots in order. It does not recurse, as a run of characters is a branch as deep as it
 * is long.
 */
function traverse(tree: ReadonlyMap<Slot | undefined, Branches>) {
  const ordered: Slot[] = [];
  const stack: { slot: Slot; isOpen: boolean }[] = [];
  function push(slots: readonly Slot[] = []) {
    for (const slot of [...slots].reverse()) stack.push({ slot, isOpen: false });
  }

  push(tree.get(undefined)?.after);
  for (let top = stack.pop(); top; top = stack.pop()) {
    const branches = tree.get(top.slot);
    if (top.isOpen || !branches?.before.length) {
      ordered.push(top.slot);
      push(branches?.after);
    } else {
      stack.push({ slot: top.slot, isOpen: true });
      push(branches.before);
    }
  }
  return ordered;
}

function measureSubtrees(tree: ReadonlyMap<Slot | undefined, Branches>) {
  const subtrees = new Map<Slot, Subtree>();
  traverse(tree).forEach((slot, index) => {
    const firstLive = slot.isLive ? slot.position : Infinity;
    subtrees.set(slot, { start: index, end: index, firstLive });
  });

  const parentsFirst = [...(tree.get(undefined)?.after ?? [])];
  for (const slot of parentsFirst) {
    const branches = tree.get(slot);
    if (branches) parentsFirst.push(...branches.before, ...branches.after);
  }
  for (const slot of parentsFirst.reverse()) {
    const own = subtrees.get(slot) as Subtree;
    const parent = slot.anchor && subtrees.get(slot.anchor);
    if (!parent) continue;
    parent.start = Math.min(parent.start, own.start);
    parent.end = Math.max(parent.end, own.end);
    parent.firstLive = Math.min(parent.firstLive, own.firstLive);
  }
  return subtrees;
}

const contains = (outer: Subtree, inner: Subtree) =>
  outer.start <= inner.start && inner.end <= outer.end;

/** Sorts slots that were written after the same one. Where nothing decides, Yjs's order stays. */
function sortSiblings(lineage: Lineage, siblings: Slot[], subtreeOf: (slot: Slot) => Subtree) {
  const writers = new Map(siblings.map((slot) => [slot, lineage.writerOf(slot.id)]));

  /**
   * Whether the author of `slot` knew of `other`. If so, `slot` comes first, because its author
   * wrote it directly after the anchor, and so in front of `other`.
   */
  function knewOf(slot: Slot, other: Slot) {
    if (slot.id.client === other.id.client) return slot.id.clock > other.id.clock;
    const writer = writers.get(slot);
    if (writer) return isDraft(writer) || hadSeen(writer, other.id);
    return slot.next !== undefined && contains(subtreeOf(other), subtreeOf(slot.next));
  }

  const isMoved = ({ id }: Slot) => lineage.makerOf(id)?.cause === 'edit';

  /** What the mover of some text has typed just in front of it goes with that text. */
  const leadsMoved = ({ id, next }: Slot) =>
    next !== undefined && siblings.includes(next) && next.id.client === id.client && isMoved(next);

  function priorityOf(slot: Slot) {
    if (isMoved(slot) || leadsMoved(slot)) return PRIORITIES.moved;
    return textAround(slot.item) ? PRIORITIES.text : PRIORITIES.element;
  }

  function comesFirst(slot: Slot, other: Slot) {
    if (knewOf(slot, other)) return true;
    // An older version's element does not show whether its author knew of this slot.
    const isUnaware = (writers.get(other) || leadsMoved(other)) && !knewOf(other, slot);
    return isUnaware && priorityOf(slot) < priorityOf(other);
  }

  // A fence is not put directly after its anchor, but behind whatever has been deleted there.
  const ruled = siblings.filter(({ id }) => !isFence(lineage, id));
  const edges = ruled.flatMap((slot) =>
    ruled
      .filter((other) => other !== slot && comesFirst(slot, other))
      .map((other) => [slot, other] as const),
  );
  return sortTopologically(siblings, edges);
}

/** A line's slots in order. Any that damaged records have anchored in a cycle come last. */
export function orderSlots(lineage: Lineage, slots: readonly Slot[]) {
  const tree = groupByAnchor(slots);
  const subtrees = measureSubtrees(tree);
  const subtreeOf = (slot: Slot) =>
    subtrees.get(slot) ?? { start: -1, end: -1, firstLive: Infinity };

  function positionOf(slot: Slot) {
    const { firstLive } = subtreeOf(slot);
    return firstLive === Infinity ? slot.position : firstLive;
  }

  const byPosition = (a: Slot, b: Slot) => positionOf(a) - positionOf(b);
  for (const branches of tree.values()) {
    branches.before.sort(byPosition);
    branches.after.sort(byPosition);
    const { length } = branches.after;
    if (length > 1 && length <= MAX_SIBLINGS) {
      branches.after = sortSiblings(lineage, branches.after, subtreeOf);
    }
  }
  return [...traverse(tree), ...slots.filter((slot) => !subtrees.has(slot))];
}
