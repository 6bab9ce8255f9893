// Typing and pasting in maths, where characters mean themselves and a line break stays in the block.
import { InputRule } from 'prosemirror-inputrules';
import { Fragment, Slice, type ResolvedPos } from 'prosemirror-model';
import { TextSelection, type Command } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';

/** All after a `$` or `$$` that may open maths, and that nothing has closed yet. */
const UNCLOSED = /(?<![\w$\\*_~=`])\$\$?([^\s$][^$\n]*)$/;
const PRICE = /^[\d.,]+[*_~=]*$/;
const FORMULA_SIGN = /[\\^_=+{]/;

/** In Markdown it is a bare newline, as other programs write in maths and callouts. */
export const newline = () => schema.nodes.hard_break.create({ soft: true });

const textBefore = ({ parent, parentOffset }: ResolvedPos) =>
  parent.textBetween(0, parentOffset, undefined, '\n');

const textAfter = ({ parent, parentOffset }: ResolvedPos) =>
  parent.textBetween(parentOffset, parent.content.size, undefined, '\n');

function isBetweenFences($pos: ResolvedPos) {
  if ($pos.parent.type !== schema.nodes.paragraph) return false;
  const isAfterOpener = textBefore($pos).split('$$').length % 2 === 0;
  return isAfterOpener && textAfter($pos).includes('$$');
}

/** A guess, as the closing `$` may be yet to come. Words after `$5` or `$HOME` are not maths. */
function isInFormula($pos: ResolvedPos) {
  const [, typed] = UNCLOSED.exec(textBefore($pos)) ?? [];
  if (!typed || PRICE.test(typed)) return false;
  return !/\s/.test(typed) || FORMULA_SIGN.test(typed);
}

export const isInMaths = ($pos: ResolvedPos) => isBetweenFences($pos) || isInFormula($pos);

/** Keeps the other rules from such characters as `_`, `*` and `'`. It must come first. */
export const typingInMaths = new InputRule(
  /[_*~='".>)-]$/,
  (state, [typed], start, end) => {
    if (!isInMaths(state.doc.resolve(start))) return null;
    // After an input method, the character is in the document already.
    const isWritten = state.selection.empty && start < end;
    return isWritten ? state.tr : state.tr.insertText(typed, start, end);
  },
  { undoable: false },
);

/** Enter between the fences of a block of maths stays in it. On an empty last row, it leaves. */
export const newLineOfMaths: Command = (state, dispatch) => {
  const { $from, empty, from } = state.selection;
  if (!empty || !isBetweenFences($from)) return false;
  const { tr } = state;
  if (textAfter($from) === '\n$$' && textBefore($from).endsWith('\n')) {
    tr.insert($from.after(), schema.nodes.paragraph.create());
    tr.setSelection(TextSelection.create(tr.doc, $from.after() + 1)).delete(from - 1, from);
  } else {
    tr.replaceSelectionWith(newline());
  }
  dispatch?.(tr.scrollIntoView());
  return true;
};

/** Text as it is pasted between the fences of a block of maths. Elsewhere it gives nothing. */
export function pastedInMaths(text: string, $from: ResolvedPos) {
  if (text === '' || !isBetweenFences($from)) return undefined;
  const rows = text.replace(/\n$/, '').split('\n');
  const nodes = rows.flatMap((row) => (row ? [newline(), schema.text(row)] : [newline()]));
  return new Slice(Fragment.from(nodes.slice(1)), 0, 0);
}
