// Lines of Markdown that turn into a block when Enter ends them.
import type { Node } from 'prosemirror-model';
import type { Command, Transaction } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import { addRule, holdsMoreThanText } from './blocks.js';
import { addMathsBlock } from './previews/commands.js';
import { emptyCell, goToCell, gridAt, hasRoomForTable } from './tables/grid.js';

const { paragraph, code_block: codeBlock } = schema.nodes;

const FENCE = /^(?:```|~~~)([\w+#-]*)$/;
const RULE = /^(\*\*\*|___)$/;
const TABLE_HEADER = /^\|[^|\n]+(\|[^|\n]+)+\|$/;

/** A table with the column names of a Markdown header row, and an empty row. */
function tableFrom(header: string) {
  const names = header.split('|').slice(1, -1);
  const toLine = (text: string) => paragraph.create(null, text ? schema.text(text) : null);
  const toCell = (name: string) => schema.node('table_cell', null, toLine(name.trim()));
  const toRow = (cells: Node[]) => schema.node('table_row', null, cells);
  return schema.node('table', null, [
    toRow(names.map(toCell)),
    toRow(names.map(() => emptyCell())),
  ]);
}

function convert(tr: Transaction, line: Node) {
  const { $from } = tr.selection;
  const text = line.textContent;
  const clear = () => tr.delete($from.start(), $from.end());
  const fence = FENCE.exec(text);
  if (fence) {
    const attrs = { language: fence[1] || null };
    return clear().setBlockType($from.start(), $from.start(), codeBlock, attrs);
  }
  if (text === '$$' && !gridAt(tr.selection)) return addMathsBlock(clear());
  if (RULE.test(text)) return addRule(clear());
  const canHoldTable = !gridAt(tr.selection) && hasRoomForTable($from);
  const isUnformatted = line.children.every(({ marks }) => marks.length === 0);
  if (!TABLE_HEADER.test(text) || !canHoldTable || !isUnformatted) return undefined;
  return goToCell(clear().insert($from.before(), tableFrom(text)), $from.before(), 1, 0);
}

/** Enter at the end of an opening fence, a rule or a table's header row. */
export const convertLine: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const line = $from.parent;
  const isAtEnd = empty && $from.parentOffset === line.content.size;
  if (!isAtEnd || line.type !== paragraph || holdsMoreThanText(line)) return false;
  const tr = convert(state.tr, line);
  if (tr) dispatch?.(tr.scrollIntoView());
  return tr !== undefined;
};
