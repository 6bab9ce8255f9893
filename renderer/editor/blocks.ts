import { lift, setBlockType, wrapIn } from 'prosemirror-commands';
import type { Node, ResolvedPos } from 'prosemirror-model';
import {
  Selection,
  TextSelection,
  type Command,
  type EditorState,
  type Transaction,
} from 'prosemirror-state';
import { liftTarget } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';
import { appendCommand } from './append-command.js';
import { itemAt, leaveLists } from './lists.js';
import { withinBlocks } from './selection.js';

const { paragraph, blockquote, code_block: codeBlock, horizontal_rule: rule } = schema.nodes;

export const setBody = setBlockType(paragraph, { level: null });

export const toggleHeading =
  (level: number): Command =>
  (state, dispatch) =>
    setBlockType(paragraph, { level })(state, dispatch) || setBody(state, dispatch);

export function isInQuote($pos: ResolvedPos) {
  for (let depth = $pos.depth; depth > 0; depth -= 1) {
    if ($pos.node(depth).type === blockquote) return true;
  }
  return false;
}

export const toggleQuote: Command = (state, dispatch) => {
  const { $from, $to } = withinBlocks(state.selection);
  const range = $from.blockRange($to, (node) => node.type === blockquote);
  const target = range && liftTarget(range);
  if (!range || target === null) return wrapIn(blockquote)(state, dispatch);
  dispatch?.(state.tr.lift(range, target).scrollIntoView());
  return true;
};

/** Whether a line holds a picture, a file or a link to a note. Code would drop it. */
export const holdsMoreThanText = (line: Node) =>
  line.children.some(({ isText, type }) => !isText && !type.spec.linebreakReplacement);

function canBecomeCode({ doc, selection }: EditorState) {
  let isOnlyText = true;
  doc.nodesBetween(selection.from, selection.to, (node) => {
    if (node.isTextblock && holdsMoreThanText(node)) isOnlyText = false;
    return !node.isTextblock;
  });
  return isOnlyText;
}

/** Joins the selected code blocks that touch, with a newline between them. */
function joinSelectedCodeBlocks(tr: Transaction) {
  const seams: number[] = [];
  tr.doc.nodesBetween(tr.selection.from, tr.selection.to, (node, pos) => {
    const followsCode =
      pos > tr.selection.from && tr.doc.resolve(pos).nodeBefore?.type === codeBlock;
    if (node.type === codeBlock && followsCode) seams.push(pos);
  });
  for (const pos of seams.reverse()) tr.insertText('\n', pos - 1).join(pos + 1);
  return tr;
}

/** Several paragraphs become one block of code, with a line for each. */
export const toggleCodeBlock: Command = (state, dispatch) => {
  if (withinBlocks(state.selection).$from.parent.type === codeBlock) {
    return setBody(state, dispatch);
  }
  if (!canBecomeCode(state)) return false;
  if (!dispatch) return setBlockType(codeBlock)(state);
  return setBlockType(codeBlock)(state, (tr) => dispatch(joinSelectedCodeBlocks(tr)));
};

/** Puts a rule at the cursor, and the cursor on the line below it. */
export function addRule(tr: Transaction) {
  // A rule in an empty item would get that item's marker.
  const { $from } = tr.selection;
  if ($from.parent.content.size === 0 && itemAt($from)?.node.childCount === 1) {
    appendCommand(tr, leaveLists);
  }
  const { $to } = tr.selection;
  if (!$to.parent.isTextblock) return tr.insert($to.pos, rule.create());
  if ($to.parentOffset === 0) return tr.insert($to.before(), rule.create());
  const pos = $to.after();
  tr.insert(pos, [rule.create(), paragraph.create()]);
  return tr.setSelection(TextSelection.create(tr.doc, pos + 2));
}

export const insertRule: Command = (state, dispatch) => {
  dispatch?.(addRule(state.tr).scrollIntoView());
  return true;
};

/** Backspace at the start of a heading, code block or quote takes the style off first. */
export const unstyleBlock: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  if (!empty || $from.parentOffset > 0 || !$from.parent.isTextblock) return false;
  const opensQuote = $from.depth > 1 && $from.node(-1).type === blockquote && $from.index(-1) === 0;
  return setBody(state, dispatch) || (opensQuote && lift(state, dispatch));
};

/** Enter in front of a heading's text puts a line of body text above it. */
export const openLineAboveHeading: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  if (!empty || $from.parentOffset > 0 || !$from.parent.attrs.level) return false;
  if ($from.parent.content.size === 0) return setBody(state, dispatch);
  dispatch?.(state.tr.insert($from.before(), paragraph.create()).scrollIntoView());
  return true;
};

/** Enter on a second empty line at the end of a code block leaves it. */
export const leaveCodeBlock: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const isAtEnd = empty && $from.pos === $from.end();
  if ($from.parent.type !== codeBlock || !isAtEnd || !$from.parent.textContent.endsWith('\n\n')) {
    return false;
  }
  const tr = state.tr.insert($from.after(), paragraph.create());
  tr.setSelection(TextSelection.create(tr.doc, $from.after() + 1));
  tr.delete($from.pos - '\n\n'.length, $from.pos);
  dispatch?.(tr.scrollIntoView());
  return true;
};

/** Enter in code keeps the line's indentation. A line that is only indentation loses it. */
export const newLineOfCode: Command = (state, dispatch) => {
  const { $from, $to } = state.selection;
  if ($from.parent.type !== codeBlock || !$from.sameParent($to)) return false;
  const before = $from.parent.textContent.slice(0, $from.parentOffset);
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const [indentation = ''] = /^[ \t]*/.exec(line) ?? [];
  const isAtLineEnd = /^(\n|$)/.test($to.parent.textContent.slice($to.parentOffset));
  const { tr } = state;
  if (line === indentation && isAtLineEnd) tr.insertText('\n', $from.pos - line.length, $to.pos);
  else tr.insertText(`\n${indentation}`);
  dispatch?.(tr.scrollIntoView());
  return true;
};

/** Down from the last line of a code block that ends the note starts a line below it. */
export const stepBelowCodeBlock: Command = (state, dispatch, view) => {
  const { doc, selection } = state;
  const { $from, empty } = selection;
  if (!empty || $from.parent.type !== codeBlock || !view?.endOfTextblock('down')) return false;
  if (Selection.findFrom(doc.resolve($from.after()), 1)) return false;
  const tr = state.tr.insert(doc.content.size, paragraph.create());
  dispatch?.(tr.setSelection(Selection.atEnd(tr.doc)).scrollIntoView());
  return true;
};
