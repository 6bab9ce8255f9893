// Typing and splitting lines, where a format is stored as text: tags, a colour's dot, or leading tabs.
import { InputRule } from 'prosemirror-inputrules';
import { TextSelection, type Command } from 'prosemirror-state';
import { appendCommand } from '../append-command.js';
import { colouredRuns, leaveColour } from './colours.js';
import { leaveTags } from './scripts.js';

/** For a command that splits the line. Both halves keep their format. */
export const outsideMarkup =
  (split: Command): Command =>
  (state, dispatch, view) => {
    const { tr } = state;
    leaveTags(tr);
    leaveColour(tr);
    if (!tr.docChanged && !tr.selectionSet) return split(state, dispatch, view);
    const selection = appendCommand(tr, split);
    if (selection) dispatch?.(tr.setSelection(selection).scrollIntoView());
    return selection !== undefined;
  };

/** What is typed at the very start of a line goes after its indentation and its colour's dot. */
export const typingAtLineStart = new InputRule(
  /^[^]$/u,
  (state, [typed], start, end) => {
    const { parent, parentOffset } = state.doc.resolve(start);
    if (start !== end || parentOffset > 0) return null;
    const tabs = /^\t*/.exec(parent.firstChild?.text ?? '')?.[0].length ?? 0;
    const offset = colouredRuns(parent).find(({ from }) => from === tabs)?.dotEnd ?? tabs;
    if (offset === 0) return null;
    const { tr } = state;
    return tr.setSelection(TextSelection.create(tr.doc, start + offset)).insertText(typed);
  },
  { undoable: false },
);
