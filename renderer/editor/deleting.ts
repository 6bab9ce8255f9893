// Backspace and Delete at the edge of a line. People see lines, not the lists and quotes around
// them, so these keys join a line to its neighbour. ProseMirror's own commands would move the line
// into or out of a list or quote instead.
import {
  autoJoin,
  baseKeymap,
  chainCommands,
  joinTextblockBackward,
  joinTextblockForward,
} from 'prosemirror-commands';
import type { Node } from 'prosemirror-model';
import { NodeSelection, Selection, type Command, type EditorState } from 'prosemirror-state';
import { cellAround } from 'prosemirror-tables';
import { schema } from '../../shared/richtext/schema.js';
import { holdsMoreThanText, unstyleBlock } from './blocks.js';
import { isAtItemStart, isSameList, outdent } from './lists.js';

const { paragraph, horizontal_rule: rule } = schema.nodes;

type Direction = -1 | 1;

/**
 * If the cursor is at the start (-1) or end (1) of its line, returns the nearest selection beyond
 * that edge: a cursor in the neighbouring line, or a selected rule.
 */
function acrossEdge({ doc, selection: { $from, empty } }: EditorState, direction: Direction) {
  const edge = direction < 0 ? 0 : $from.parent.content.size;
  if (!empty || !$from.parent.isTextblock || $from.parentOffset !== edge) return undefined;
  const outside = direction < 0 ? $from.before() : $from.after();
  return Selection.findFrom(doc.resolve(outside), direction);
}

/** Like `acrossEdge`, but it gives nothing if the step would go into or out of a table's cell. */
function neighbourOf(state: EditorState, direction: Direction) {
  const next = acrossEdge(state, direction);
  const cell = cellAround(state.selection.$from);
  return next && cellAround(next.$from)?.pos === cell?.pos ? next : undefined;
}

/**
 * Beside a table, moves the cursor into the nearest cell. ProseMirror would select the whole table,
 * and the next letter typed would then empty it.
 */
const stepIntoTable =
  (direction: Direction): Command =>
  (state, dispatch) => {
    const { $from } = state.selection;
    const next = acrossEdge(state, direction);
    const isBesideTable = next && cellAround(next.$from) && !cellAround($from);
    if (!isBesideTable || $from.parent.content.size === 0) return false;
    dispatch?.(state.tr.setSelection(next).scrollIntoView());
    return true;
  };

const isEmptyLine = (node: Node | null) => node?.type === paragraph && node.content.size === 0;

const deleteRule =
  (direction: Direction): Command =>
  (state, dispatch) => {
    const next = neighbourOf(state, direction);
    if (!(next instanceof NodeSelection) || next.node.type !== rule) return false;
    dispatch?.(state.tr.deleteRange(next.from, next.to).scrollIntoView());
    return true;
  };

/** Code would drop a picture that was joined to it, and lines of code would turn into prose. */
function isSafeToJoin(upper: Node, lower: Node) {
  if (upper.type.spec.code) return !holdsMoreThanText(lower);
  return !lower.type.spec.code || !lower.textContent.includes('\n');
}

/** Where two lines cannot be joined, the cursor steps across. */
const joinLines =
  (direction: Direction): Command =>
  (state, dispatch, view) => {
    const next = neighbourOf(state, direction);
    if (!next?.empty) return false;
    const { $from } = state.selection;
    const upper = direction < 0 ? next.$from : $from;
    const lower = direction < 0 ? $from : next.$from;
    if (!isSafeToJoin(upper.parent, lower.parent)) {
      dispatch?.(state.tr.setSelection(next).scrollIntoView());
      return true;
    }
    // The usual join is right for two lines in the same block.
    if (upper.after() === lower.before()) return false;
    return (direction < 0 ? joinTextblockBackward : joinTextblockForward)(state, dispatch, view);
  };

/** A heading or code under an empty line moves up, and keeps its style. */
const deleteEmptyLineAbove: Command = (state, dispatch) => {
  const { $from } = state.selection;
  if (!neighbourOf(state, -1) || $from.parent.content.size === 0) return false;
  const above = state.doc.resolve($from.before()).nodeBefore;
  if (!above || !isEmptyLine(above)) return false;
  dispatch?.(state.tr.delete($from.before() - above.nodeSize, $from.before()).scrollIntoView());
  return true;
};

/** Delete on an empty line takes that line, and leaves the block below as it is. */
const deleteEmptyLine: Command = (state, dispatch) => {
  const { $from } = state.selection;
  if (!neighbourOf(state, 1) || !isEmptyLine($from.parent) || isAtItemStart(state)) return false;
  if (!state.doc.resolve($from.after()).nodeAfter) return false;
  dispatch?.(state.tr.delete($from.before(), $from.after()).scrollIntoView());
  return true;
};

const outdentAtItemStart: Command = (state, dispatch) =>
  isAtItemStart(state) && outdent(state, dispatch);

/** Runs the first command that applies. Lists of one kind that it brings together become one. */
const joiningLists = (...commands: Command[]) => autoJoin(chainCommands(...commands), isSameList);

export const deleteBackward = joiningLists(
  deleteEmptyLineAbove,
  unstyleBlock,
  outdentAtItemStart,
  deleteRule(-1),
  joinLines(-1),
  stepIntoTable(-1),
  baseKeymap.Backspace as Command,
);

export const deleteForward = joiningLists(
  deleteRule(1),
  deleteEmptyLine,
  joinLines(1),
  stepIntoTable(1),
  baseKeymap.Delete as Command,
);
