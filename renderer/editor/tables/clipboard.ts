import type { Fragment, Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';

/** Keeps a span such as `colspan="1000"`, which pages use to mean "all", from making columns. */
const MAX_SPAN = 50;

/** Gives each row the same number of cells. A merged cell's text stays in its first. */
function unmerge({ rows, ownerDocument: inert }: HTMLTableElement) {
  const all = [...rows];
  const grid = all.map((): HTMLElement[] => []);
  for (const [top, row] of all.entries()) {
    let left = 0;
    for (const cell of row.cells) {
      while (grid[top]?.[left]) left += 1;
      const right = left + Math.min(cell.colSpan, MAX_SPAN);
      for (const covered of grid.slice(top, top + Math.max(cell.rowSpan, 1)))
        for (let at = left; at < right; at += 1) covered[at] ??= inert.createElement('td');
      (grid[top] as HTMLElement[])[left] = cell;
    }
  }
  const originals = new Set<Element>(all.flatMap((row) => [...row.cells]));
  const width = grid.reduce(
    (widest, cells) => Math.max(widest, 1 + cells.findLastIndex((cell) => originals.has(cell))),
    0,
  );
  for (const [top, row] of all.entries()) {
    const cellAt = (_: unknown, at: number) => grid[top]?.[at] ?? inert.createElement('td');
    row.replaceChildren(...Array.from({ length: width }, cellAt));
  }
}

/** A lone cell, or tables within a table, is page layout, as in an email. */
const isLayout = (table: HTMLTableElement) =>
  table.querySelector('table') !== null ||
  table.getAttribute('role') === 'presentation' ||
  table.querySelectorAll('td, th').length <= 1;

function toBlock({ childNodes, ownerDocument: inert }: HTMLElement) {
  const block = inert.createElement('div');
  block.append(...childNodes);
  return block;
}

/** Makes the tables in pasted HTML into ones that the schema can hold, with all their text. */
export function tidyTables(html: string) {
  if (!/<table[\s>]/i.test(html)) return html;
  // Nothing in a template's own document loads or runs.
  const template = Object.assign(document.createElement('template'), { innerHTML: html });
  const isFromEditor = template.content.querySelector('[data-pm-slice]') !== null;
  for (const table of template.content.querySelectorAll('table')) {
    if (table.caption) table.before(toBlock(table.caption));
    table.deleteCaption();
    if (isFromEditor || !isLayout(table)) unmerge(table);
    else table.replaceWith(...[...table.rows].flatMap((row) => [...row.cells].map(toBlock)));
  }
  return template.innerHTML;
}

const cellText = ({ content }: Node) => content.textBetween(0, content.size, ' ', ' ');

/** Plain text with a line for each block or row, and tabs between cells, as spreadsheets read it. */
export function textOf(content: Fragment) {
  if (content.firstChild?.isInline) return content.textBetween(0, content.size);
  const lines: string[] = [];
  content.descendants((node) => {
    // A selection inside one cell comes wrapped in its row, and keeps its lines.
    const isRow = node.type === schema.nodes.table_row && node.childCount > 1;
    if (isRow) lines.push(node.children.map(cellText).join('\t'));
    else if (node.isTextblock) lines.push(node.textBetween(0, node.content.size));
    return !isRow && !node.isTextblock;
  });
  return lines.join('\n');
}
