// Remembers what was last cut from a note, so that pasting it there counts as moving it.
import { splitByHistory } from '../../../shared/workspace/content/moves/align-runs.js';
import {
  branchOf,
  recordsSaying,
  type Copy,
  type Lineage,
} from '../../../shared/workspace/content/moves/lineage.js';
import {
  blocksIn,
  type Element,
  type Node,
  type Source,
} from '../../../shared/workspace/content/moves/tree.js';
import { isSameId, type Id } from '../../../shared/workspace/yjs/ids.js';
import { isLive } from '../../../shared/workspace/yjs/store.js';

export type Clipboard = {
  blocks: Element[];
  /**
   * This editor has already put the cut blocks back, by a paste or by Undo. Another paste is then a
   * copy, and not a move.
   */
  isUsed: boolean;
};

/** The parts of some blocks that a change has just cut. */
export function cutPartsOf(blocks: readonly Element[], lineage: Lineage): Element[] {
  const wasCut = ({ source }: Node) =>
    recordsSaying(lineage, (source as Source).id, 'cut').length > 0;
  return blocks.flatMap((block) => {
    const children =
      blocksIn(block).length > 0
        ? cutPartsOf(blocksIn(block), lineage)
        : splitByHistory(lineage, block.children).filter(wasCut);
    if (children.length === 0 && !wasCut(block)) return [];
    return { ...block, children, source: wasCut(block) ? block.source : undefined };
  });
}

/** Whether a family has a pasted copy, other than those that `id` itself comes from. */
function wasPastedSince(copies: readonly Copy[], id: Id) {
  const own = copies.find((copy) => isSameId(copy.id, id));
  const others = own ? copies.flatMap((copy) => branchOf(copy, own)) : copies;
  return others.some(({ span }) => span?.kind === 'pasted');
}

/** The clipboard's blocks. A part gets a `source` only if pasting it counts as a move. */
export function blocksToPaste({ blocks, isUsed }: Clipboard, lineage: Lineage) {
  /** The id that a paste of `id` moves, or nothing if the paste is new text. */
  function pastedFrom(id: Id) {
    // If the cut's record has been pruned, other devices may have treated the text as deleted. So
    // it is pasted as new text.
    if (recordsSaying(lineage, id, 'cut').length === 0) return undefined;
    const { copies, isDeleted } = lineage.familyOf(id);
    const isGone = !isLive(lineage.ydoc, lineage.latest(id));
    // The text was pasted and then deleted. Pasting it again means that the user wants it back, so
    // it is pasted as new text.
    if (isGone && isDeleted && wasPastedSince(copies, id)) return undefined;
    const cut = isGone && !isDeleted ? copies.find(({ isCut }) => isCut) : undefined;
    // Someone else may have pasted or deleted it meanwhile. Merging then leaves one copy, or none.
    return cut?.id ?? (isUsed ? undefined : id);
  }

  function withSource<TNode extends Node>(node: TNode): TNode {
    const id = node.source && pastedFrom(node.source.id);
    const source = id && { id, copyAs: 'pasted' };
    if (!('children' in node)) return { ...node, source };
    return { ...node, source, children: splitByHistory(lineage, node.children).map(withSource) };
  }

  return blocks.map(withSource);
}
