import {
  autoJoin,
  baseKeymap,
  chainCommands,
  joinTextblockBackward,
  joinTextblockForward,
} from 'prosemirror-commands';
import type { Command } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';
import { unstyleBlock } from './blocks.js';
import { isAtItemStart, isSameList, itemAt, outdent } from './lists.js';

const { list } = schema.nodes;

/** The usual join would pull a paragraph that has just left a list back into it. */
const joinToListAbove: Command = (state, dispatch, view) => {
  const { $from } = state.selection;
  const followsList =
    $from.depth > 0 && state.doc.resolve($from.before()).nodeBefore?.type === list;
  return followsList && joinTextblockBackward(state, dispatch, view);
};

/** The usual join would keep the line, and take the first item out of the list. */
const deleteLineAboveList: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  if (!empty || !$from.parent.isTextblock || $from.parent.content.size > 0) return false;
  if (state.doc.resolve($from.after()).nodeAfter?.type !== list) return false;
  dispatch?.(state.tr.delete($from.before(), $from.after()).scrollIntoView());
  return true;
};

/** Lists of one kind that a deletion brings together become one. */
const joiningLists = (...commands: Command[]) => autoJoin(chainCommands(...commands), isSameList);

export const deleteBackward = joiningLists(
  unstyleBlock,
  (state, dispatch) => isAtItemStart(state) && outdent(state, dispatch),
  joinToListAbove,
  baseKeymap.Backspace as Command,
);

export const deleteForward = joiningLists(
  // The usual join would leave the next item's text as a second paragraph, with no marker.
  (state, dispatch, view) =>
    itemAt(state.selection.$from)
      ? joinTextblockForward(state, dispatch, view)
      : deleteLineAboveList(state, dispatch),
  baseKeymap.Delete as Command,
);
