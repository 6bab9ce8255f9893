import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { isWidth } from '../attributes.js';
import type { Style } from './styles.js';
import { findElement, tagSet } from './tree.js';

/** Keeps a span such as `colspan="1000"`, which pages use to mean "all", from making columns. */
const MAX_SPAN = 50;
/**
 * A table may be padded with empty cells up to this many cells in all, or up to `MAX_PADDING` times
 * its real number of cells if that is more.
 */
const SMALL_TABLE = 10_000;
const MAX_PADDING = 10;

export const ROW_TAGS = tagSet('thead tbody tfoot tr td th');

type Row = { row?: Element; cells: Element[] };

/** A table's rows, and whatever else it holds, which a browser shows above it. */
export function findRows(nodes: readonly AnyNode[], isHidden: (element: Element) => boolean) {
  const rows: Row[] = [];
  const otherNodes: AnyNode[] = [];
  const waiting = nodes.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (!isTag(node) || !(ROW_TAGS.has(node.name) || node.name === 'form')) {
      if (!isText(node) || node.data.trim()) otherNodes.push(node);
    } else if (isHidden(node)) {
      continue;
    } else if (node.name === 'td' || node.name === 'th') {
      if (rows.length === 0) rows.push({ cells: [] });
      rows.at(-1)?.cells.push(node);
    } else {
      if (node.name === 'tr') rows.push({ row: node, cells: [] });
      for (const child of node.children.toReversed()) waiting.push(child);
    }
  }
  return { rows: rows.filter(({ row, cells }) => cells.length > 0 || row), otherNodes };
}

/** A lone cell, tables within a table, or one row around code is page layout, as in an email. */
export function isLayout(rows: readonly Row[]) {
  const cells = rows.flatMap((row) => row.cells);
  const isInner = ({ name }: Element) => name === 'table' || (name === 'pre' && rows.length === 1);
  return cells.length <= 1 || findElement(cells, isInner) !== undefined;
}

const spanOf = (text = '') => Math.max(Number.parseInt(text) || 1, 1);

/**
 * Rows of one length, with gaps where cells were merged or missing. A merged cell stands in its
 * first place. There is no grid for a table that would be nearly all gaps.
 */
export function unmerge(rows: readonly Row[]) {
  const count = rows.reduce((sum, { cells }) => sum + cells.length, 0);
  const maxWidth = Math.max(SMALL_TABLE, count * MAX_PADDING) / rows.length;
  const coveredUntil: number[] = [];
  const grid: { row?: Element; cells: (Element | undefined)[] }[] = [];
  let width = 0;
  for (const [top, { row, cells }] of rows.entries()) {
    const placed: (Element | undefined)[] = [];
    let left = 0;
    for (const cell of cells) {
      while ((coveredUntil[left] ?? 0) > top) left += 1;
      placed[left] = cell;
      width = Math.max(width, left + 1);
      if (width > maxWidth) return undefined;
      const right = left + Math.min(spanOf(cell.attribs.colspan), MAX_SPAN);
      for (; left < right; left += 1) coveredUntil[left] = top + spanOf(cell.attribs.rowspan);
    }
    if (cells.length > 0) grid.push({ row, cells: placed });
  }
  return grid.map(({ row, cells }) => ({
    row,
    cells: Array.from({ length: width }, (_, at) => cells[at]),
  }));
}

export function cellAttrs({ attribs }: Element, style: Style) {
  const align = style['text-align'] ?? attribs.align?.toLowerCase();
  const width = Number(attribs['data-colwidth']);
  return {
    align: ['left', 'center', 'right'].find((each) => each === align) ?? null,
    colwidth: isWidth(width) ? [width] : null,
  };
}
