import { baseKeymap, chainCommands, newlineInCode } from 'prosemirror-commands';
import { undoInputRule } from 'prosemirror-inputrules';
import type { Command } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import { leaveCodeBlock, openLineAboveHeading, stepBelowCodeBlock } from './blocks.js';
import { deleteBackward, deleteForward } from './deleting.js';
import { convertLine } from './line-rules.js';
import { afterLinking } from './links.js';
import { nextItem } from './lists.js';
import { shiftTab, tab } from './tabs.js';

const insertBreak: Command = (state, dispatch) => {
  dispatch?.(state.tr.replaceSelectionWith(schema.nodes.hard_break.create()).scrollIntoView());
  return true;
};

/** Inline code at the edge of a line has no text beside it to move into, so the arrow ends it. */
const leaveInlineCode =
  (direction: 'left' | 'right'): Command =>
  (state, dispatch, view) => {
    const { code } = schema.marks;
    const { $from, empty } = state.selection;
    const isInCode = empty && code.isInSet(state.storedMarks ?? $from.marks());
    if (!isInCode || !view?.endOfTextblock(direction)) return false;
    dispatch?.(state.tr.removeStoredMark(code));
    return true;
  };

const enter = chainCommands(
  convertLine,
  leaveCodeBlock,
  newlineInCode,
  nextItem,
  openLineAboveHeading,
  baseKeymap.Enter as Command,
);

/** Keys that only make sense in text. Shortcuts with Mod are the app's commands. */
export const editingKeys: Record<string, Command> = {
  Enter: afterLinking(enter),
  'Shift-Enter': afterLinking(chainCommands(newlineInCode, insertBreak)),
  Backspace: chainCommands(undoInputRule, deleteBackward),
  'Shift-Backspace': deleteBackward,
  'Mod-Backspace': deleteBackward,
  Delete: deleteForward,
  'Mod-Delete': deleteForward,
  ArrowDown: stepBelowCodeBlock,
  ArrowLeft: leaveInlineCode('left'),
  ArrowRight: leaveInlineCode('right'),
  Tab: afterLinking(tab),
  'Shift-Tab': shiftTab,
};
