import { baseKeymap, chainCommands, newlineInCode } from 'prosemirror-commands';
import { undoInputRule } from 'prosemirror-inputrules';
import type { Command, Transaction } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import {
  leaveCodeBlock,
  newLineOfCode,
  openLineAboveHeading,
  stepBelowCodeBlock,
} from './blocks.js';
import { deleteBackward, deleteForward } from './deleting.js';
import { convertLine } from './line-rules.js';
import { afterLinking } from './links.js';
import { nextItem } from './lists.js';
import { outsideMarkup } from './previews/around-markup.js';
import { newLineOfMaths } from './previews/in-maths.js';
import { deleteAtTag, passTag } from './previews/scripts.js';
import { afterDeletingAcrossBlocks, onSelectedLines } from './selection.js';
import { nextIndentedParagraph, shiftTab, tab } from './tabs.js';

const insertBreak: Command = (state, dispatch) => {
  dispatch?.(state.tr.replaceSelectionWith(schema.nodes.hard_break.create()).scrollIntoView());
  return true;
};

/**
 * Inline code at the edge of a line has no text beside it for the cursor to move into. There the
 * arrow key turns the code mark off, so that the next characters typed are plain.
 */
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

const CARRIED_FORMATS = ['bold', 'italic', 'underline', 'strike', 'highlight'];

/** Typing on a new line goes on in the formats that were in force. */
const keepingFormats =
  (command: Command): Command =>
  (state, dispatch, view) => {
    const marks = state.storedMarks ?? state.selection.$from.marks();
    const carried = marks.filter(({ type }) => CARRIED_FORMATS.includes(type.name));
    function withFormats(tr: Transaction) {
      const isOnEmptyLine = tr.selection.$from.parent.content.size === 0;
      dispatch?.(isOnEmptyLine && carried.length > 0 ? tr.setStoredMarks(carried) : tr);
    }
    return command(state, dispatch && withFormats, view);
  };

const enter = chainCommands(
  convertLine,
  newLineOfMaths,
  leaveCodeBlock,
  newLineOfCode,
  keepingFormats(
    chainCommands(
      nextItem,
      nextIndentedParagraph,
      openLineAboveHeading,
      baseKeymap.Enter as Command,
    ),
  ),
);

/** Keystrokes that only make sense in text. Shortcuts with Mod are the app's commands. */
export const editingKeys: Record<string, Command> = {
  Enter: afterLinking(afterDeletingAcrossBlocks(outsideMarkup(enter))),
  'Shift-Enter': afterLinking(chainCommands(newlineInCode, outsideMarkup(insertBreak))),
  Backspace: chainCommands(undoInputRule, deleteAtTag('backward'), deleteBackward),
  'Shift-Backspace': deleteBackward,
  'Mod-Backspace': deleteBackward,
  Delete: chainCommands(deleteAtTag('forward'), deleteForward),
  'Mod-Delete': deleteForward,
  ArrowDown: stepBelowCodeBlock,
  ArrowLeft: chainCommands(passTag('left'), leaveInlineCode('left')),
  ArrowRight: chainCommands(passTag('right'), leaveInlineCode('right')),
  Tab: afterLinking(onSelectedLines(tab)),
  'Shift-Tab': onSelectedLines(shiftTab),
};
