import type { Node } from 'prosemirror-model';
import { Selection, TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { CellSelection } from 'prosemirror-tables';
import { schema } from '../../../shared/richtext/schema.js';
import { afterLinking } from '../links.js';
import { addRow, onGrid, tableCommands } from './commands.js';
import { cellPos, goToCell, gridAt, type Grid } from './grid.js';

/** Selects the text of the next or previous cell. After the last, there is a new row. */
const stepCell = (by: 1 | -1) =>
  onGrid((tr, grid) => {
    const { pos, width, height } = grid;
    const index = Math.max(0, grid.row * width + grid.column + by);
    if (index === width * height) return addRow(tr, grid, height, 0);
    const row = Math.floor(index / width);
    const column = index % width;
    const $before = tr.doc.resolve(cellPos(tr.doc, pos, row, column));
    const $after = tr.doc.resolve(cellPos(tr.doc, pos, row, column + 1));
    tr.setSelection(TextSelection.between($before, $after));
  });

/** The size of an empty paragraph. Cells are judged by size, since a picture has no text. */
const EMPTY_LINE_SIZE = 2;

const isEmptyRow = (row: Node) =>
  row.children.every((cell) => cell.content.size === EMPTY_LINE_SIZE);

/** Removes the last row, and puts the cursor on an empty line below the table. */
function leaveTable(tr: Transaction, { pos, table, row }: Grid) {
  const end = pos + table.nodeSize;
  const line = schema.node('paragraph');
  if (!tr.doc.resolve(end).nodeAfter?.eq(line)) tr.insert(end, line);
  tr.setSelection(TextSelection.create(tr.doc, end + 1));
  tr.delete(end - 1 - table.child(row).nodeSize, end - 1);
}

const stepDown = onGrid((tr, grid) => {
  const { pos, table, height, row, column } = grid;
  if (row < height - 1) goToCell(tr, pos, row + 1, column);
  else if (row > 0 && isEmptyRow(table.child(row))) leaveTable(tr, grid);
  else addRow(tr, grid, height, 0);
});

/**
 * Enter goes to the next row. From an empty last row, it leaves the table. In a list inside a cell,
 * Enter works as it does in any list.
 */
const nextRow: Command = (state, dispatch, view) => {
  const { selection } = state;
  const { $from } = selection;
  const isInPlainLine =
    $from.parent.type === schema.nodes.paragraph && $from.node(-1).type === schema.nodes.table_cell;
  if (!isInPlainLine && !(selection instanceof CellSelection)) return false;
  return afterLinking(stepDown)(state, dispatch, view);
};

/**
 * If an arrow key would leave a table, and there is no line on that side of the table, this adds a
 * line there.
 */
const stepOut =
  (direction: 'up' | 'down'): Command =>
  (state, dispatch, view) => {
    const { doc, selection } = state;
    const grid = selection.empty && gridAt(selection);
    const isUp = direction === 'up';
    if (!grid || grid.row !== (isUp ? 0 : grid.height - 1)) return false;
    const $cellEdge = doc.resolve(cellPos(doc, grid.pos, grid.row, grid.column + (isUp ? 0 : 1)));
    const $edgeLine = Selection.near($cellEdge, isUp ? 1 : -1).$head;
    if (!$edgeLine.sameParent(selection.$head) || !view?.endOfTextblock(direction)) return false;
    const $edge = doc.resolve(grid.pos + (isUp ? 0 : grid.table.nodeSize));
    const neighbour = isUp ? $edge.nodeBefore : $edge.nodeAfter;
    if (neighbour && neighbour.type !== schema.nodes.table) return false;
    const tr = state.tr.insert($edge.pos, schema.node('paragraph'));
    dispatch?.(tr.setSelection(TextSelection.create(tr.doc, $edge.pos + 1)).scrollIntoView());
    return true;
  };

/** Deleting every cell first empties the table, and then removes it. */
const deleteEmptyTable: Command = (state, dispatch) => {
  const { selection } = state;
  const isWhole =
    selection instanceof CellSelection && selection.isRowSelection() && selection.isColSelection();
  if (!isWhole || !selection.$headCell.node(-1).children.every(isEmptyRow)) return false;
  return tableCommands.deleteTable(state, dispatch);
};

export const tableKeys: Record<string, Command> = {
  Enter: nextRow,
  Tab: afterLinking(stepCell(1)),
  'Shift-Tab': stepCell(-1),
  ArrowUp: stepOut('up'),
  ArrowDown: stepOut('down'),
  Backspace: deleteEmptyTable,
  Delete: deleteEmptyTable,
};
