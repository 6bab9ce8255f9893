// A *source* is a block as a file has it: the node, and the lines that it was read from.
import type { Node } from 'prosemirror-model';
import {
  locateBlocks,
  type BlockLines,
} from '../../../../shared/richtext/markdown/locate-blocks.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { escapePipesInLinks } from '../../note-file/table-pipes.js';
import { hideDefinitionsNotIn } from '../orphaned-definitions.js';
import { isBlank, toNormalText, type Line } from './lines.js';

/** What the containers around a block put before its first line, and before its others. */
export type Prefix = { first: string; rest: string };

/** How an item or a quote starts. `symbol` is `>`, a bullet, or a number with its `.` or `)`. */
export type Marker = { symbol: string; space: string; checkbox: string };

export type Source = {
  node: Node;
  first: number;
  last: number;
  prefix: Prefix;
  marker?: Marker;
  children: Source[];
};

const ITEM_MARKER = /^([-+*]|\d+[.)])([ \t]*)(\[[ \txX]\][ \t]*)?/;
const QUOTE_MARKER = /^(>)([ \t]*)/;

/** The prefix for the blocks inside an item or a quote. */
export function prefixWithin({ first, rest }: Prefix, { symbol, space, checkbox }: Marker): Prefix {
  return {
    first: first + symbol + space + checkbox,
    rest: rest + (symbol === '>' ? symbol : ' '.repeat(symbol.length)) + (space || ' '),
  };
}

/** A line's indentation, with the markers of as many quotes as `rest` has. */
function leadOf(text: string, rest: string) {
  const quotes = rest.split('>').length - 1;
  return new RegExp(`^(?:[ \\t]*>){0,${quotes}}[ \\t]*`).exec(text)?.[0] ?? '';
}

function markerOf({ type, attrs }: Node, text: string): Marker | undefined {
  if (type !== schema.nodes.list_item && type !== schema.nodes.blockquote) return undefined;
  const pattern = type === schema.nodes.list_item ? ITEM_MARKER : QUOTE_MARKER;
  const [, symbol = '', space = '', checkbox = ''] = pattern.exec(text) ?? [];
  return { symbol, space, checkbox: attrs.checked === null ? '' : checkbox };
}

/**
 * The source of a whole body, and the labels of its link definitions.
 * @param doc what the lines read as
 */
export function findSources(doc: Node, lines: readonly Line[]) {
  const textAt = (index: number) => lines[index]?.text ?? '';

  function toSource(node: Node, { first, last, children }: BlockLines, prefix: Prefix): Source {
    const marker = markerOf(node, textAt(first).slice(prefix.first.length));
    const within = marker ? prefixWithin(prefix, marker) : prefix;
    // A container that holds nothing reads as if it held an empty paragraph.
    const located = children.length === node.childCount ? children : [];
    const sources = located.map((child, at) => {
      const isOnOpeningLine = child.first === first && node !== doc;
      const lead = leadOf(textAt(child.first), within.rest);
      return toSource(
        node.child(at),
        child,
        isOnOpeningLine ? within : { first: lead, rest: lead },
      );
    });
    return { node, first, last, prefix, marker, children: sources };
  }

  const markdown = escapePipesInLinks(toNormalText(lines));
  const { blocks, labels } = locateBlocks(markdown, hideDefinitionsNotIn(doc));
  const whole = { first: 0, last: lines.length - 1, children: blocks };
  return { root: toSource(doc, whole, { first: '', rest: '' }), labels };
}

export const allSourcesIn = ({ children }: Source): Source[] =>
  children.flatMap((child) => [child, ...allSourcesIn(child)]);

/** The lines with text that are part of no block. They define the links that the blocks use. */
export function linesOutside(root: Source, lines: readonly Line[]) {
  const isInside = lines.map(isBlank);
  for (const { first, last, children } of allSourcesIn(root)) {
    isInside.fill(true, first, (children.length === 0 ? last : first) + 1);
  }
  return lines.filter((_, at) => !isInside[at]);
}
