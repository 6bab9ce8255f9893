import { baseKeymap, chainCommands, newlineInCode } from 'prosemirror-commands';
import { undoInputRule } from 'prosemirror-inputrules';
import type { Command } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import { leaveCodeBlock, stepBelowCodeBlock } from './blocks.js';
import { deleteBackward, deleteForward } from './deleting.js';
import { fenceToCodeBlock } from './input-rules.js';
import { linkTypedUrl } from './links.js';
import { indent, itemAt, nextItem, outdent } from './lists.js';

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
  Backspace: chainCommands(undoInputRule, deleteBackward),
  'Shift-Backspace': deleteBackward,
  'Mod-Backspace': deleteBackward,
  Delete: deleteForward,
  'Mod-Delete': deleteForward,
  ArrowDown: stepBelowCodeBlock,
  Tab: chainCommands((state, dispatch) => !isInCode(state) && indent(state, dispatch), insertTab),
  'Shift-Tab': outdent,
};
