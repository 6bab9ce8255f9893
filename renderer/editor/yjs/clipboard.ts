// Remembers what was last cut from a note, so that pasting it there counts as moving it.
import { splitByHistory } from '../../../shared/workspace/content/moves/align-runs.js';
import { isLive, type Id } from '../../../shared/workspace/content/moves/items.js';
import type { Lineage } from '../../../shared/workspace/content/moves/lineage.js';
import {
  blocksIn,
  type Element,
  type Node,
  type Source,
} from '../../../shared/workspace/content/moves/tree.js';

export type Clipboard = {
  blocks: Element[];
  /** This editor has put it back, by a paste or by Undo. Another paste is then a copy. */
  isUsed: boolean;
};

/** Those parts of some blocks that a change has just cut. */
export function cutPartsOf(blocks: readonly Element[], lineage: Lineage): Element[] {
  const wasCut = ({ source }: Node) =>
    lineage.mentionsOf((source as Source).id).some(({ span }) => span.kind === 'cut');
  return blocks.flatMap((block) => {
    const children =
      blocksIn(block).length > 0
        ? cutPartsOf(blocksIn(block), lineage)
        : splitByHistory(lineage, block.children).filter(wasCut);
    if (children.length === 0 && !wasCut(block)) return [];
    return { ...block, children, source: wasCut(block) ? block.source : undefined };
  });
}

/** The clipboard's blocks. Each part whose pasting would be a move has a source that says so. */
export function blocksToPaste({ blocks, isUsed }: Clipboard, lineage: Lineage) {
  function pastedFrom(id: Id) {
    const { copies, isDeleted } = lineage.familyOf(id);
    const isGone = !isLive(lineage.ydoc, lineage.latest(id));
    // It was pasted and then deleted, so to paste it now is to ask for it back.
    if (isGone && isDeleted && copies.some(({ span }) => span?.kind === 'pasted')) return undefined;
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
