// Pairs old and new content by what the editor's steps did.
import type { Node } from 'prosemirror-model';
import type { Mappable } from 'prosemirror-transform';
import { unpairedStretches } from '../../../shared/workspace/content/moves/pair-by-text.js';
import {
  findContaining,
  pair,
  pairLeaves,
  type Leaf,
  type Pairing,
} from '../../../shared/workspace/content/moves/pairing.js';

/** A line or a rule in the editor. `start` is the position before it. */
export type EditorLeaf = { node: Node; start: number };

export function editorLeaves(blocks: readonly Node[], from: number): EditorLeaf[] {
  let end = from;
  return blocks.flatMap((node) => {
    const start = end;
    end += node.nodeSize;
    return node.isTextblock || node.isLeaf
      ? [{ node, start }]
      : editorLeaves(node.children, start + 1);
  });
}

/**
 * Maps each leaf's first child, or the leaf itself if it is empty, to the leaf's index. That node
 * stays the same object when a command wraps or moves the leaf. A node that several leaves share
 * maps to `undefined`.
 */
function indexesByIdentity(leaves: readonly EditorLeaf[]) {
  const indexes = new Map<Node, number | undefined>();
  for (const [index, { node }] of leaves.entries()) {
    const identity = node.firstChild ?? node;
    indexes.set(identity, indexes.has(identity) ? undefined : index);
  }
  return indexes;
}

/** `oldLeaves` and `newLeaves` are the editor's nodes for the pairing's leaves, in the same order. */
export function pairBySteps(
  pairing: Pairing,
  oldLeaves: readonly EditorLeaf[],
  newLeaves: readonly EditorLeaf[],
  mapping: Mappable,
) {
  const { before, after, sources } = pairing;
  const oldIndexes = indexesByIdentity(oldLeaves);
  const newIndexes = indexesByIdentity(newLeaves);
  const targets = newLeaves.map((each, index) => ({ ...each, leaf: after.leaves[index] as Leaf }));
  const changed = oldLeaves.flatMap(({ node, start }, index) => {
    const identity = node.firstChild ?? node;
    const isUnique = oldIndexes.get(identity) === index;
    const target = isUnique ? targets[newIndexes.get(identity) ?? -1] : undefined;
    const leaf = before.leaves[index] as Leaf;
    if (!target || !target.node.content.eq(node.content)) return [{ start, leaf }];
    pairLeaves(pairing, leaf, target.leaf);
    return [];
  });

  /** Where the token after a position has gone, unless it was deleted or replaced. */
  function follow(pos: number) {
    const mapped = mapping.mapResult(pos, 1);
    if (mapped.deletedAfter || targets.length === 0) return undefined;
    const target = findContaining(targets, mapped.pos);
    return { leaf: target.leaf, offset: mapped.pos - target.start - 1 };
  }

  for (const { start, leaf } of changed) {
    const opening = follow(start);
    if (opening?.offset === -1 && !pairing.leafHints.has(opening.leaf)) {
      pairing.leafHints.set(opening.leaf, leaf);
    }
    for (let from = leaf.start; from < leaf.end; from += 1) {
      const moved = follow(start + 1 + from - leaf.start);
      if (!moved || moved.offset < 0) continue;
      const to = moved.leaf.start + moved.offset;
      if (to < moved.leaf.end && sources[to] === -1 && before.text[from] === after.text[to]) {
        pair(pairing, from, to);
      }
    }
  }
}

/**
 * Pairs the unpaired new text with the unpaired text of some old leaves, if the two read the same.
 * Returns whether they do.
 */
export function pairLeftovers(pairing: Pairing, leaves: readonly Leaf[]) {
  const { before, after, sources, isTaken } = pairing;
  const removed = unpairedStretches(before, leaves, (index) => isTaken[index] === 0);
  const added = unpairedStretches(after, after.leaves, (index) => sources[index] === -1);
  const textOf = (stretches: typeof added) => stretches.map(({ text }) => text).join('');
  if (added.length === 0 || textOf(removed) !== textOf(added)) return false;
  const indexesOf = (stretches: typeof added) =>
    stretches.flatMap(({ start, text }) =>
      Array.from({ length: text.length }, (_, at) => start + at),
    );
  const from = indexesOf(removed);
  indexesOf(added).forEach((to, at) => pair(pairing, from[at] as number, to));
  return true;
}
