import type { Fragment, Node, ResolvedPos } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { rowText } from '../tables/clipboard.js';

const { list, table_row: tableRow, horizontal_rule: rule } = schema.nodes;

/** Whether a position is at the very start of the text of its ancestor at a depth. */
const startsAncestor = ($pos: ResolvedPos, depth: number) =>
  $pos.pos - $pos.start(depth) === $pos.depth - depth;

function checkboxOf({ attrs }: Node) {
  if (attrs.checked === null) return '';
  return attrs.checked ? '[x] ' : '[ ] ';
}

/** A node at `depth`, as lines of text. `$from` is given only if the selection starts in it. */
function linesOf(node: Node, depth: number, $from?: ResolvedPos): string[] {
  if (node.isTextblock) return node.textBetween(0, node.content.size).split('\n');
  if (node.type === rule) return ['---'];
  // A selection inside one cell comes wrapped in its row, and keeps its lines.
  if (node.type === tableRow && node.childCount > 1) return [rowText(node)];
  const start = node.attrs.start as number | null;
  return node.children.flatMap((child, at) => {
    const $start = at === 0 && $from && $from.depth > depth ? $from : undefined;
    const lines = linesOf(child, depth + 1, $start);
    if (node.type !== list) return lines;
    // An item whose start is not selected gets no marker.
    const isPartial = $start && !startsAncestor($start, depth + 1);
    if (isPartial && node.childCount === 1) return lines;
    const indexInNote = ($from?.index(depth) ?? 0) + at;
    const marker = start === null ? '- ' : `${start + indexInNote}. `;
    const indent = ' '.repeat(marker.length);
    return lines.map((line, index) => {
      if (index > 0) return line === '' ? '' : indent + line;
      if (!isPartial) return marker + checkboxOf(child) + line;
      const startsInNestedBlock = $start.depth > depth + 2;
      return startsInNestedBlock ? indent + line : line;
    });
  });
}

/**
 * Plain text with a line for each block or row, tabs between cells, and the markers of whole items.
 * For a selection of text, its ends tell which items are whole and what their numbers are.
 */
export function textOf(content: Fragment, ends?: { $from: ResolvedPos; $to: ResolvedPos }) {
  if (content.firstChild?.isInline || ends?.$from.sameParent(ends.$to)) {
    return content.textBetween(0, content.size);
  }
  return content.content
    .flatMap((node, at) => linesOf(node, 1, at === 0 ? ends?.$from : undefined))
    .join('\n');
}
