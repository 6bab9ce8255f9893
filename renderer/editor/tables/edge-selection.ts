// Replacing a selection with one end in a table would join text into a cell, and shift the cells.
import { Slice, type Node, type ResolvedPos } from 'prosemirror-model';
import { Selection, TextSelection, type EditorState, type Transaction } from 'prosemirror-state';
import { cellAround, inSameTable } from 'prosemirror-tables';

type Range = { from: number; to: number };

/** The selected text of each cell of the table that a position is in, and that table's extent. */
function cellsAround($pos: ResolvedPos, { from, to }: Range) {
  const $cell = cellAround($pos);
  if (!$cell) return undefined;
  const { doc } = $pos;
  const table = { from: $cell.before(-1), to: $cell.after(-1) };
  const ranges: Range[] = [];
  doc.nodesBetween(Math.max(from, table.from), Math.min(to, table.to), (node, pos) => {
    if (pos < table.from || node.type.spec.tableRole !== 'cell') return true;
    const text = TextSelection.between(doc.resolve(pos + 1), doc.resolve(pos + node.nodeSize - 1));
    ranges.push({ from: Math.max(from, text.from), to: Math.min(to, text.to) });
    return false;
  });
  return { table, ranges };
}

/** Deletes what is selected on each side of a table's edge, and leaves the cells where they are. */
class EdgeSelection extends TextSelection {
  private clear(tr: Transaction) {
    const first = cellsAround(this.$from, this);
    const last = cellsAround(this.$to, this);
    const outside = { from: first?.table.to ?? this.from, to: last?.table.from ?? this.to };
    const ranges = [...(first?.ranges ?? []), outside, ...(last?.ranges ?? [])];
    for (const { from, to } of ranges.reverse()) {
      if (from < to) tr.delete(from, to);
    }
    tr.setSelection(Selection.near(tr.doc.resolve(this.from)));
  }

  override replace(tr: Transaction, content = Slice.empty) {
    this.clear(tr);
    if (content.size > 0) tr.replaceSelection(content);
  }

  override replaceWith(tr: Transaction, node: Node) {
    this.clear(tr);
    tr.replaceSelectionWith(node, false);
  }
}

/** Swaps a selection of text that crosses a table's edge for an `EdgeSelection`. */
export function guardTableEdge(state: EditorState) {
  const { selection } = state;
  if (!(selection instanceof TextSelection) || selection instanceof EdgeSelection) return null;
  const [$first, $last] = [selection.$from, selection.$to].map(cellAround);
  const isAcross = $first && $last ? !inSameTable($first, $last) : Boolean($first ?? $last);
  if (!isAcross) return null;
  return state.tr.setSelection(new EdgeSelection(selection.$anchor, selection.$head));
}
