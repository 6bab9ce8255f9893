import type { Node } from 'prosemirror-model';
import { countWords } from '../../shared/notes/summary.js';
import { isAttachment } from '../../shared/richtext/references.js';

// Unchanged blocks are the same objects from one edit to the next, so only changed ones are counted.
const counts = new WeakMap<Node, number>();

export function wordCountOf(node: Node): number {
  let count = counts.get(node);
  count ??= node.isTextblock
    ? countWords(node.textContent)
    : node.children.reduce((sum, child) => sum + wordCountOf(child), 0);
  counts.set(node, count);
  return count;
}

/** Whether it holds no words and no attachment. */
export const isBlank = (node: Node): boolean =>
  node.isInline
    ? !isAttachment(node) && node.textContent.trim() === ''
    : node.children.every(isBlank);
