// Writes a document over the file that it was edited from. It walks the two trees together:
//
//   - a block that is unchanged keeps its lines, even if it has moved;
//   - a list, item or quote that has changed is entered, and keeps the gaps between its blocks;
//   - a paragraph that has changed keeps the words that have not (merge-words.ts);
//   - any other block is written by write-leaf.ts.
import type { Node } from 'prosemirror-model';
import { hasLoneCheckbox } from '../../../../shared/richtext/markdown/blank-lines.js';
import { toMarkdown } from '../../../../shared/richtext/markdown/index.js';
import type { Place } from '../../../../shared/richtext/markdown/write-paragraph.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { joinChildren, type WriteChild } from './gaps.js';
import { splitLines, type Line } from './lines.js';
import { chooseMarkers } from './list-markers.js';
import { MAX_DIFFED } from './merge-words.js';
import { createPairing, createParagraphFinder, type Child, type Extent } from './pair-blocks.js';
import { prefixWithin, type Marker, type Prefix, type Source } from './sources.js';
import { withIndentation, withPrefix, writeLeaf, writeWords, type File } from './write-leaf.js';

const { doc, paragraph, list, list_item: listItem, blockquote, table } = schema.nodes;
const QUOTE: Marker = { symbol: '>', space: ' ', checkbox: '' };

function placeIn(parent: Node, at: number): Place {
  if (parent.type === doc) return at === 0 ? 'start' : 'top';
  if (at > 0 || parent.type === blockquote) return 'nested';
  return parent.attrs.checked === null ? 'item' : 'task';
}

/** Whether a block is a paragraph that has only other words than its source, and is short enough to diff. */
function isRewordedParagraph(child: Child): child is Child & { source: Source } {
  const { node, source } = child;
  if (node.type !== paragraph || !source?.node.sameMarkup(node)) return false;
  return [node, source.node].every(({ content }) => content.size > 0 && content.size < MAX_DIFFED);
}

export function patchBlocks(edited: Node, root: Source, file: File, extent: Extent): Line[] {
  const { lines, habits, labels, speller } = file;
  const { reach } = extent;
  const pair = createPairing(root, extent);
  const findParagraph = createParagraphFinder(root, extent);

  const keep = (source: Source, { first }: Prefix) => [
    withPrefix(source, first, lines),
    ...lines.slice(source.first + 1, source.last + 1),
  ];

  function writeAfresh(node: Node) {
    const markdown = toMarkdown(doc.create(null, node), labels) || '<br>\n';
    return splitLines(markdown).map(({ text }) => ({
      text: speller.spell(text, node.type === table),
    }));
  }

  function writeItem({ node, source }: Child, prefix: Prefix, marker: Marker) {
    if (source?.marker?.symbol === marker.symbol && source.node.eq(node)) {
      return keep(source, prefix);
    }
    // A marker of another width needs other indentation below it.
    const fits =
      source?.marker?.symbol.length === marker.symbol.length || source?.first === source?.last;
    return writeContainer({ node, source: fits ? source : undefined }, prefix, marker);
  }

  function writeList({ node, source }: Child, prefix: Prefix, signAbove: string | undefined) {
    const container = { node, source, prefix };
    const items = pair(container);
    const markers = chooseMarkers(container, items, habits, signAbove);
    const write: WriteChild = (item, itemPrefix, at) =>
      writeItem(item, itemPrefix, markers[at] as Marker);
    return {
      lines: joinChildren(container, items, write, { lines, reach }),
      sign: markers[0]?.symbol.at(-1),
    };
  }

  /** A new list within an item is indented as the file's others are, if that is deep enough. */
  function nest(outer: Prefix, within: Prefix) {
    const lead = outer.rest + habits.nesting;
    const isDeepEnough = lead.length >= within.rest.length || habits.nesting.includes('\t');
    return isDeepEnough ? { first: lead, rest: lead } : within;
  }

  /** Writes the document, an item or a quote. */
  function writeContainer({ node, source }: Child, outer: Prefix, marker?: Marker): Line[] {
    const prefix = marker ? prefixWithin(outer, marker) : outer;
    const container = { node, source, prefix };
    const children = pair(container);
    const markerLine = { text: prefix.first.trimEnd() };
    if (marker && children.length === 0) return [markerLine];
    /** The sign of each list that has been written, by its index. */
    const signs: (string | undefined)[] = [];

    const write: WriteChild = (child, childPrefix, at) => {
      const unchanged = child.source?.node.eq(child.node) ? child.source : undefined;
      if (!unchanged && reach === 'blocks') return writeAfresh(child.node);
      if (child.node.type === list) {
        const isNewlyNested = node.type === listItem && at > 0 && !child.source;
        const written = writeList(
          child,
          isNewlyNested ? nest(outer, childPrefix) : childPrefix,
          signs[at - 1],
        );
        signs[at] = written.sign;
        return written.lines;
      }
      if (unchanged) return keep(unchanged, childPrefix);
      if (child.node.type === blockquote) {
        return writeContainer(child, childPrefix, child.source?.marker ?? QUOTE);
      }
      const moved = reach === 'words' && !child.source && findParagraph(child.node);
      if (moved) return withIndentation(moved, childPrefix, lines);
      const place = placeIn(node, at);
      if (reach === 'words' && isRewordedParagraph(child)) {
        return writeWords(child.node, child.source, childPrefix, place, file);
      }
      return writeLeaf(child.node, child.source, childPrefix, place, file);
    };

    // Only a paragraph can follow a checkbox on its line.
    const hadMarkerLine = source?.children[0] && source.children[0].first > source.first;
    if (node.type === listItem && hasLoneCheckbox(node) && !hadMarkerLine) {
      const below = { ...container, prefix: { first: prefix.rest, rest: prefix.rest } };
      return [markerLine, ...joinChildren(below, children, write, { lines, reach })];
    }
    return joinChildren(container, children, write, { lines, reach });
  }

  return writeContainer({ node: edited, source: root }, root.prefix);
}
