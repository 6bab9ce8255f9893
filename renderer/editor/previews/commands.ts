// Commands that write the source of a preview, and the keys that are different inside maths.
import { wrapIn } from 'prosemirror-commands';
import { InputRule } from 'prosemirror-inputrules';
import type { Node, ResolvedPos } from 'prosemirror-model';
import { TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { appendCommand } from '../append-command.js';

const { paragraph, blockquote, code_block: codeBlock, hard_break: lineBreak } = schema.nodes;

const CALLOUT_MARKER = '[!note]';
const FIRST_DIAGRAM = 'flowchart LR\n  Start --> Finish';
/** A `$` that opens maths and is not closed yet. With a digit after it, it is more likely a price. */
const OPEN_INLINE_MATHS = /(?<![\w$\\])\$(?![\s\d$])[^$\n]*$/;

/** In Markdown it is a bare newline, as other programs write in maths and callouts. */
const newline = () => lineBreak.create({ soft: true });

const textBefore = ({ parent, parentOffset }: ResolvedPos) =>
  parent.textBetween(0, parentOffset, undefined, '\n');

const isAfterOpenFence = ($pos: ResolvedPos) => textBefore($pos).split('$$').length % 2 === 0;

const putCursor = (tr: Transaction, pos: number) =>
  tr.setSelection(TextSelection.create(tr.doc, pos)).scrollIntoView();

/** Puts a block in place of the cursor's line if that is empty, or else below it. Returns its start. */
function addBlock(tr: Transaction, block: Node) {
  const { $to } = tr.selection;
  const isEmpty = $to.parent.content.size === 0;
  const pos = isEmpty ? $to.before() : $to.after();
  tr.replaceWith(pos, $to.after(), block);
  return pos + 1;
}

/** A command for when the selection ends in a paragraph. */
const inParagraph =
  (change: (tr: Transaction) => Transaction): Command =>
  (state, dispatch) => {
    if (state.selection.$to.parent.type !== paragraph) return false;
    dispatch?.(change(state.tr));
    return true;
  };

/** Adds a block of maths, with the cursor between its fences. */
export function addMathsBlock(tr: Transaction) {
  const fence = schema.text('$$');
  const start = addBlock(tr, paragraph.create(null, [fence, newline(), newline(), fence]));
  return putCursor(tr, start + '$$\n'.length);
}

/** Selected words become maths in their line. With none, it adds a block. */
export const insertMaths = inParagraph((tr) => {
  const { empty, $from, $to, from, to } = tr.selection;
  if (empty || !$from.sameParent($to)) return addMathsBlock(tr);
  const selected = tr.doc.textBetween(from, to, undefined, ' ');
  // Maths cannot start or end with a space.
  const start = to - selected.trimStart().length;
  const end = from + selected.trimEnd().length;
  if (start >= end) return addMathsBlock(tr);
  return putCursor(tr.insertText('$', end).insertText('$', start), end + 1);
});

export const insertDiagram = inParagraph((tr) => {
  const start = addBlock(tr, codeBlock.create({ language: 'mermaid' }, schema.text(FIRST_DIAGRAM)));
  return putCursor(tr, start + FIRST_DIAGRAM.length);
});

/** Puts the selected lines in a callout. */
export const insertCallout: Command = (state, dispatch) => {
  const { tr, selection } = state;
  const { $from } = selection;
  if ($from.parent.type !== paragraph || !appendCommand(tr, wrapIn(blockquote))) return false;
  const marker = schema.text(CALLOUT_MARKER);
  const { $from: $first } = tr.selection;
  const opensQuote = $first.node(-1).type === blockquote && $first.index(-1) === 0;
  if (opensQuote && !$first.parent.attrs.level) {
    tr.insert($first.start(), [marker, newline()]);
  } else {
    const quoteStart = tr.mapping.map($from.blockRange(selection.$to)?.start ?? 0);
    tr.insert(quoteStart, paragraph.create(null, marker));
  }
  dispatch?.(tr.scrollIntoView());
  return true;
};

/** Adds a reference at the cursor, and takes the cursor to its definition at the end of the note. */
export const insertFootnote = inParagraph((tr) => {
  const text = tr.doc.textContent;
  let number = 1;
  while (text.includes(`[^${number}]`)) number += 1;
  tr.insert(tr.selection.to, schema.text(`[^${number}]`));
  tr.insert(tr.doc.content.size, paragraph.create(null, schema.text(`[^${number}]: `)));
  return putCursor(tr, tr.doc.content.size - 1);
});

/** Enter between the fences of a block of maths stays in it. On an empty last row, it leaves. */
export const newLineOfMaths: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const { parent, parentOffset, pos } = $from;
  if (!empty || parent.type !== paragraph || !isAfterOpenFence($from)) return false;
  const after = parent.textBetween(parentOffset, parent.content.size, undefined, '\n');
  if (!after.includes('$$')) return false;
  const { tr } = state;
  if (after === '\n$$' && textBefore($from).endsWith('\n')) {
    tr.insert($from.after(), paragraph.create());
    dispatch?.(putCursor(tr, $from.after() + 1).delete(pos - 1, pos));
  } else {
    dispatch?.(tr.replaceSelectionWith(newline()).scrollIntoView());
  }
  return true;
};

/** In maths, such characters as `_`, `*` and `'` mean themselves. This rule must come first. */
export const typingInMaths = new InputRule(
  /[_*~='".>)`-]$/,
  (state, [typed], start, end) => {
    const $start = state.doc.resolve(start);
    if (!isAfterOpenFence($start) && !OPEN_INLINE_MATHS.test(textBefore($start))) return null;
    // After an input method, the character is in the document already.
    const isWritten = state.selection.empty && start < end;
    return isWritten ? state.tr : state.tr.insertText(typed, start, end);
  },
  { undoable: false },
);
