import type { Fragment, Node } from 'prosemirror-model';

/** Whether any node but text lies more than `levels` down. It looks no further than that. */
export const isDeeperThan = ({ content }: Fragment, levels: number): boolean =>
  content.some((node) => !node.isText && (levels <= 0 || isDeeperThan(node.content, levels - 1)));

/** The paragraphs, code blocks and rules, out of their containers, however deep. */
export function flattenBlocks({ content }: Fragment) {
  const blocks: Node[] = [];
  const waiting = content.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.isTextblock || node.isLeaf) blocks.push(node);
    else for (const child of node.children.toReversed()) waiting.push(child);
  }
  return blocks;
}
