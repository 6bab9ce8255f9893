// Cells never merge, so a table is rows of cells, and a column is an index into each row. When
// one person adds a row as another adds a column, that row is short: the table is ragged.
import type { Node, ResolvedPos } from 'prosemirror-model';
import {
  NodeSelection,
  Selection,
  TextSelection,
  type EditorState,
  type Transaction,
} from 'prosemirror-state';
import { CellSelection, cellAround, inSameTable } from 'prosemirror-tables';
import { MAX_DEPTH } from '../../../shared/richtext/compatibility.js';
import { schema } from '../../../shared/richtext/schema.js';

/** How many levels of nesting a table and its content take. */
const TABLE_DEPTH = 5;

/** A table, and the selection in it. */
export type Grid = {
  table: Node;
  /** Just before the table. */
  pos: number;
  /** The number of cells in the longest row. */
  width: number;
  height: number;
  /** The cursor's cell. */
  row: number;
  column: number;
  /** The selected rectangle of cells. `bottom` and `right` are one past its end. */
  top: number;
  bottom: number;
  left: number;
  right: number;
};

/** Whether a table at this position would stay within the limit on nesting. */
export const hasRoomForTable = ({ depth }: ResolvedPos) => depth + TABLE_DEPTH <= MAX_DEPTH;

/** The table that the selection is in, if it is in one. */
export function gridAt(selection: Selection): Grid | undefined {
  const isCells = selection instanceof CellSelection;
  const $head = isCells ? selection.$headCell : cellAround(selection.$head);
  if (!$head) return undefined;
  const $anchor = isCells ? selection.$anchorCell : $head;
  const table = $head.node(-1);
  const row = $head.index(-1);
  const column = $head.index();
  return {
    table,
    pos: $head.before(-1),
    width: table.children.reduce((widest, each) => Math.max(widest, each.childCount), 0),
    height: table.childCount,
    row,
    column,
    top: Math.min(row, $anchor.index(-1)),
    bottom: Math.max(row, $anchor.index(-1)) + 1,
    left: Math.min(column, $anchor.index()),
    right: Math.max(column, $anchor.index()) + 1,
  };
}

/** An empty cell with the width and alignment of `model`. */
export const emptyCell = (model?: Node | null) =>
  schema.node('table_cell', model?.attrs, schema.node('paragraph'));

/** The position before a cell of the table at `pos`. */
export function cellPos(doc: Node, pos: number, row: number, column: number) {
  return doc.resolve(doc.resolve(pos + 1).posAtIndex(row) + 1).posAtIndex(column);
}

/** Puts the cursor at the end of a cell. */
export function goToCell(tr: Transaction, pos: number, row: number, column: number) {
  const $after = tr.doc.resolve(cellPos(tr.doc, pos, row, column + 1));
  return tr.setSelection(Selection.near($after, -1));
}

/** Fills out the short rows of the table at the selection. It only ever adds empty cells. */
export function squareUp(tr: Transaction) {
  const grid = gridAt(tr.selection);
  grid?.table.forEach(({ childCount }, _offset, row) => {
    for (let column = childCount; column < grid.width; column += 1) {
      const model = grid.table.child(0).maybeChild(column);
      tr.insert(cellPos(tr.doc, grid.pos, row, column), emptyCell(model));
    }
  });
  return tr;
}

/** Turns a selected table, or text that runs from one cell into another, into selected cells. */
export function selectAsCells(state: EditorState, isEditable: boolean) {
  const { selection } = state;
  if (selection instanceof NodeSelection && selection.node.type === schema.nodes.table) {
    const { node, from } = selection;
    const tr = goToCell(state.tr, from, 0, 0);
    if (isEditable) squareUp(tr);
    const row = node.childCount - 1;
    const cellCount = tr.doc.resolve(from + 1).parent.child(row).childCount;
    const firstCell = from + 2;
    const lastCell = cellPos(tr.doc, from, row, cellCount - 1);
    return tr.setSelection(CellSelection.create(tr.doc, firstCell, lastCell));
  }
  if (selection.empty || !(selection instanceof TextSelection)) return undefined;
  const [$anchor, $head] = [selection.$anchor, selection.$head].map(cellAround);
  const isAcross = $anchor && $head && $anchor.pos !== $head.pos && inSameTable($anchor, $head);
  return isAcross ? state.tr.setSelection(new CellSelection($anchor, $head)) : undefined;
}
