// Finds the source that each block of an edited document continues.
import type { Node } from 'prosemirror-model';
import { isEmptyContainer } from '../../../../shared/richtext/markdown/blank-lines.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { alignNodes } from '../merge-blocks.js';
import { allSourcesIn, type Prefix, type Source } from './sources.js';

/**
 * How much is written afresh: the edited `words`, their `lines`, or the top-level `blocks` that they are in.
 * The coarser ways are right where a file's layout is too odd to follow.
 */
export type Reach = 'words' | 'lines' | 'blocks';

/** `misread` are top-level blocks that are written afresh although they have not changed. */
export type Extent = { reach: Reach; misread: ReadonlySet<Node> };

/** A block to be written. `oldIndex` is that of the block whose place it takes in the old container. */
export type Child = { node: Node; source?: Source; oldIndex?: number };

/** The document, a list, an item or a quote that is to be written. `prefix` is for the blocks in it. */
export type Container = { node: Node; source: Source | undefined; prefix: Prefix };

const keyOf = (node: Node, indentation: string) => indentation + JSON.stringify(node);

/** Returns a function that pairs the blocks of one container. An empty container has none. */
export function createPairing(root: Source, { reach, misread }: Extent) {
  let byContent: Map<string, Source> | undefined;

  /** The same block elsewhere in the file, at the same indentation. */
  function findMoved(node: Node, { rest }: Prefix) {
    byContent ??= new Map(
      allSourcesIn(root).map((each) => [keyOf(each.node, each.prefix.rest), each]),
    );
    return byContent.get(keyOf(node, rest));
  }

  function sourceFor(node: Node, aligned: Source | undefined, prefix: Prefix) {
    if (misread.has(node)) return undefined;
    if (aligned?.node.eq(node)) return aligned;
    if (reach === 'blocks') return undefined;
    return findMoved(node, prefix) ?? (aligned?.node.type === node.type ? aligned : undefined);
  }

  return ({ node: parent, source, prefix }: Container): Child[] => {
    if (isEmptyContainer(parent)) return [];
    const old = source?.children ?? [];
    const oldNodes = old.map(({ node }) => node);
    const children = alignNodes(oldNodes, parent.children).map((oldIndex, at) => {
      const node = parent.child(at);
      return { node, oldIndex, source: sourceFor(node, old[oldIndex ?? -1], prefix) };
    });
    if (parent.type === schema.nodes.doc) return children;
    // A block that comes up to its container's opening line cannot keep an indentation of its own.
    const [first] = children;
    const hasComeUp = first && parent.type !== schema.nodes.list && first.source !== old[0];
    if (hasComeUp && first.source?.prefix.rest !== prefix.rest) first.source = undefined;
    return children;
  };
}

/** Returns a function that finds a paragraph in the file, at any indentation. */
export function createParagraphFinder(root: Source, { misread }: Extent) {
  let byContent: Map<string, Source> | undefined;
  return (node: Node) => {
    if (node.type !== schema.nodes.paragraph || misread.has(node)) return undefined;
    const paragraphs = () => allSourcesIn(root).filter((each) => each.node.type === node.type);
    byContent ??= new Map(paragraphs().map((each) => [keyOf(each.node, ''), each]));
    return node.childCount > 0 ? byContent.get(keyOf(node, '')) : undefined;
  };
}
