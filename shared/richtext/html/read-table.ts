import type { AnyNode, Element } from 'domhandler';
import { schema } from '../schema.js';
import { enter, type Context } from './context.js';
import { createFlow, orEmpty, type Flow } from './container.js';
import { BOLD } from './marks.js';
import type { Reader } from './read.js';
import { isHidden } from './styles.js';
import { cellAttrs, findRows, isLayout, unmerge } from './tables.js';

const { table, table_row: tableRow, table_cell: tableCell } = schema.nodes;

/** Reads what a table holds as a table, or else as one cell after another. */
export function readTable(
  { styles, readNodes }: Reader,
  nodes: readonly AnyNode[],
  flow: Flow,
  outer: Context,
  isForLayout = false,
) {
  const context = { ...outer, list: undefined };
  const within = (around: Context, element?: Element) =>
    element ? enter(around, element, styles.of(element), true) : around;
  const { rows, strays } = findRows(nodes, (element) => isHidden(element, styles.of(element)));
  flow.endLine();
  readNodes(strays, flow, context);
  flow.endLine();

  const grid = isForLayout || flow.room < 3 || isLayout(rows) ? undefined : unmerge(rows);
  if (!grid) {
    for (const { row, cells } of rows) {
      for (const cell of cells) {
        readNodes(cell.children, flow, within(within(context, row), cell));
        flow.endLine();
      }
    }
    return;
  }

  function readCell(cell: Element | undefined, around: Context, isHeader: boolean) {
    if (!cell) return tableCell.create(null, orEmpty([]));
    const inner = { ...within(around, cell) };
    // The first row is bold of itself. A heading anywhere else needs the mark.
    if (cell.name === 'th') inner[isHeader ? 'muted' : 'marks'] |= BOLD;
    const content = createFlow(flow.depth + 3);
    readNodes(cell.children, content, inner);
    return tableCell.create(cellAttrs(cell, styles.of(cell)), orEmpty(content.finish()));
  }
  const built = grid.map(({ row, cells }, top) => {
    const around = within(context, row);
    return tableRow.create(
      null,
      cells.map((cell) => readCell(cell, around, top === 0)),
    );
  });
  flow.add(table.create(null, built));
}
