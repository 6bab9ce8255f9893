// Finds the lines that each block of a document is read from.
import type { Nodes, RootContent } from 'mdast';
import type { HidesDefinition } from './link-definitions.js';
import { contentOfItem, groupByBlock, parseTree } from './read-blocks.js';

/**
 * A block's first and last line, counted from 0. `children` are those of a list, an item or a
 * quote. An empty item or quote has none.
 */
export type BlockLines = { first: number; last: number; children: BlockLines[] };

/** The parser lets a list or an item end in the blank lines after it, and code at the next line's start. */
function lastLineOf(node: Nodes): number {
  const { start, end } = node.position ?? {};
  if (!start || !end) return 0;
  if (node.type === 'list' || node.type === 'listItem') {
    const last = node.children.at(-1);
    return last ? lastLineOf(last) : start.line;
  }
  return end.column === 1 ? Math.max(start.line, end.line - 1) : end.line;
}

/** `toIndex` turns a line of a node's position into an index among the Markdown's lines. */
function parseWithLines(markdown: string, hidesDefinition?: HidesDefinition) {
  const parsed = parseTree(markdown, [], { isThorough: true, hidesDefinition });
  const lastOfFrontMatter = parsed.frontMatter.split('\n').length - 1;
  return { ...parsed, toIndex: (line = 1) => line - 1 + lastOfFrontMatter };
}

/** The indexes of the lines that continue a top-level paragraph, and start in its prose. */
export function locateContinuations(markdown: string) {
  const { tree, toIndex } = parseWithLines(markdown);
  const indexes: number[] = [];
  for (const node of tree.flatMap((block) => (block.type === 'paragraph' ? block.children : []))) {
    if (node.type !== 'text' && node.type !== 'break') continue;
    const last = toIndex(node.position?.end.line);
    for (let at = toIndex(node.position?.start.line) + 1; at <= last; at += 1) indexes.push(at);
  }
  return indexes;
}

/** The first and last line of each code block that is indented, and not fenced. */
export function locateIndentedCode(markdown: string) {
  const { tree, toIndex } = parseWithLines(markdown);
  const lines = markdown.split('\n');
  function find(node: RootContent): { first: number; last: number }[] {
    if (node.type === 'list' || node.type === 'listItem') return node.children.flatMap(find);
    const first = toIndex(node.position?.start.line);
    const start = lines[first]?.charAt((node.position?.start.column ?? 1) - 1);
    return node.type === 'code' && start === ' '
      ? [{ first, last: toIndex(lastLineOf(node)) }]
      : [];
  }
  return tree.flatMap(find);
}

/**
 * The lines of each block that `parseMarkdown` gives for normalized Markdown, and the labels of its
 * link definitions.
 */
export function locateBlocks(markdown: string, hidesDefinition?: HidesDefinition) {
  const { frontMatter, tree, references, toIndex } = parseWithLines(markdown, hidesDefinition);

  function childrenOf(node: RootContent) {
    if (node.type === 'listItem') return locate(contentOfItem(node));
    return node.type === 'list' || node.type === 'blockquote' ? locate(node.children) : [];
  }

  function locate(nodes: RootContent[]): BlockLines[] {
    return groupByBlock(nodes, references).map((group) => ({
      first: toIndex(group[0]?.position?.start.line),
      last: toIndex(Math.max(...group.map(lastLineOf))),
      children: group.flatMap(childrenOf),
    }));
  }

  const blocks = locate(tree);
  if (frontMatter) blocks.unshift({ first: 0, last: toIndex(1), children: [] });
  return { blocks, labels: references.labels };
}
