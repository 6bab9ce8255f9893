import type { Definition, Nodes, RootContent } from 'mdast';
import { checkDepth } from './depth.js';
import { writtenAs } from './source-info.js';

/** Gives a link or an image another address, which may be one of Russet's own. */
export type Address = (url: string, text: string, isImage: boolean) => string;

/** Given a definition's source, says whether to leave it out although no link uses it. */
export type HidesDefinition = (source: string) => boolean;

export type LinkOptions = { address?: Address; hidesDefinition?: HidesDefinition };

/** The link definitions in a tree, and which of them live on as links. */
export type References = {
  address: Address;
  /** The definitions' labels in upper case, which is how the parser looks them up. */
  labels: string[];
  resolve: (identifier: string) => Definition | undefined;
  /** Whether the definition is left out: links carry all that it says, or it is hidden. */
  isAbsorbed: (node: Definition) => boolean;
};

const TEXT_IN_BRACKETS = /(?<=\[)[^[\]]+(?=\])/g;

export function findReferences(
  blocks: RootContent[],
  { address = (url) => url, hidesDefinition }: LinkOptions = {},
): References {
  const definitions = new Map<string, Definition>();
  const linked = new Set<string>();
  const neededByText = new Set<string>();

  function collect(node: Nodes, depth: number) {
    // A loose check, as `depth` counts both blocks and marks. Each has its own, exact limit.
    checkDepth(depth / 2);
    if (node.type === 'definition' && !definitions.has(node.identifier)) {
      definitions.set(node.identifier, node);
    }
    if (node.type === 'linkReference' && node.children.length > 0) linked.add(node.identifier);
    if (node.type === 'imageReference') neededByText.add(node.identifier);
    if (node.type === 'html' && node.value.includes('[')) {
      for (const [label] of node.value.matchAll(TEXT_IN_BRACKETS)) {
        neededByText.add(label.toLowerCase());
      }
    }
    if ('children' in node) for (const child of node.children) collect(child, depth + 1);
  }
  for (const block of blocks) collect(block, 0);

  const livesInLinks = (node: Definition) =>
    definitions.get(node.identifier) === node &&
    linked.has(node.identifier) &&
    !neededByText.has(node.identifier);

  return {
    address,
    labels: Array.from(definitions.keys(), (label) => label.toUpperCase()),
    resolve: (identifier) => definitions.get(identifier),
    isAbsorbed: (node) =>
      livesInLinks(node) || hidesDefinition?.(writtenAs(node).source ?? '') === true,
  };
}
