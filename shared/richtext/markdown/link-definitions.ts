import type { Definition, Nodes, RootContent } from 'mdast';
import { checkDepth } from './depth.js';

/** Gives a link or an image another address, which may be one of Russet's own. */
export type Address = (url: string, text: string, isImage: boolean) => string;

export type References = ReturnType<typeof findReferences>;

/** The link definitions in a tree, and which of them live on as links. */
export function findReferences(blocks: RootContent[], address: Address = (url) => url) {
  const definitions = new Map<string, Definition>();
  const linked = new Set<string>();
  const neededByText = new Set<string>();

  function visit(node: Nodes, depth: number) {
    // Blocks and the marks in them each have their own, exact limit.
    checkDepth(depth / 2);
    if (node.type === 'definition' && !definitions.has(node.identifier)) {
      definitions.set(node.identifier, node);
    }
    if (node.type === 'linkReference' && node.children.length > 0) linked.add(node.identifier);
    if (node.type === 'imageReference') neededByText.add(node.identifier);
    if (node.type === 'html' && node.value.includes('[')) {
      for (const [label] of node.value.matchAll(/(?<=\[)[^[\]]+(?=\])/g)) {
        neededByText.add(label.toLowerCase());
      }
    }
    if ('children' in node) for (const child of node.children) visit(child, depth + 1);
  }
  for (const block of blocks) visit(block, 0);

  return {
    address,
    /** In the form that the parser looks them up. */
    labels: Array.from(definitions.keys(), (label) => label.toUpperCase()),
    resolve: (identifier: string) => definitions.get(identifier),
    /** Whether links carry all that this definition says, so that it need not be kept. */
    isAbsorbed: (node: Definition) =>
      definitions.get(node.identifier) === node &&
      linked.has(node.identifier) &&
      !neededByText.has(node.identifier),
  };
}
