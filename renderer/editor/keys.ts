import {
  baseKeymap,
  chainCommands,
  joinTextblockBackward,
  newlineInCode,
} from 'prosemirror-commands';
import { undoInputRule } from 'prosemirror-inputrules';
import type { Command } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import { leaveCodeBlock, unstyleBlock } from './blocks.js';
import { fenceToCodeBlock } from './input-rules.js';
import { linkTypedUrl } from './links.js';
import { indent, isAtItemStart, itemAt, nextItem, outdent } from './lists.js';

const insertBreak: Command = (state, dispatch) => {
  dispatch?.(state.tr.replaceSelectionWith(schema.nodes.hard_break.create()).scrollIntoView());
  return true;
};

const insertTab: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const isCode = Boolean($from.parent.type.spec.code);
  if (empty && (isCode || !itemAt($from))) dispatch?.(state.tr.insertText('\t').scrollIntoView());
  return true;
};

const isInCode: Command = ({ selection }) => Boolean(selection.$from.parent.type.spec.code);

const enter = chainCommands(
  fenceToCodeBlock,
  leaveCodeBlock,
  newlineInCode,
  nextItem,
  baseKeymap.Enter as Command,
);

/** Keys that only make sense in text. Shortcuts with Mod are the app's commands. */
export const editingKeys: Record<string, Command> = {
  Enter(state, dispatch, view) {
    if (view) linkTypedUrl(state, dispatch);
    return enter(view?.state ?? state, dispatch, view);
  },
  'Shift-Enter': chainCommands(newlineInCode, insertBreak),
  Backspace: chainCommands(
    undoInputRule,
    unstyleBlock,
    (state, dispatch) => isAtItemStart(state) && outdent(state, dispatch),
    // The usual join would pull a paragraph that has just left a list back into it.
    (state, dispatch, view) => {
      const { $from } = state.selection;
      const followsList =
        $from.depth > 0 && state.doc.resolve($from.before()).nodeBefore?.type === schema.nodes.list;
      return followsList && joinTextblockBackward(state, dispatch, view);
    },
  ),
  Tab: chainCommands((state, dispatch) => !isInCode(state) && indent(state, dispatch), insertTab),
  'Shift-Tab': outdent,
};
