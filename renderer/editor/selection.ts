import type { Node } from 'prosemirror-model';
import {
  AllSelection,
  EditorState,
  Selection,
  TextSelection,
  type Command,
} from 'prosemirror-state';
import { appendCommand } from './append-command.js';

/** Turns Select All, whose ends lie outside every block, into a selection with its ends in text. */
export const withinBlocks = (selection: Selection) =>
  selection instanceof AllSelection
    ? TextSelection.between(selection.$from, selection.$to)
    : selection;

/** A cursor in the text nearest to `pos`, which may lie beyond the end. */
export function cursorNear(doc: Node, pos: number) {
  const $pos = doc.resolve(Math.min(pos, doc.content.size));
  return TextSelection.between($pos, $pos, -1);
}

/** For a command that splits a line. A selection that ends at another depth is deleted first. */
export const afterDeletingAcrossBlocks =
  (command: Command): Command =>
  (state, dispatch, view) => {
    const { $from, $to } = state.selection;
    if ($from.depth === $to.depth) return command(state, dispatch, view);
    const tr = state.tr.deleteSelection();
    const selection = appendCommand(tr, command);
    if (selection) tr.setSelection(selection);
    dispatch?.(tr.scrollIntoView());
    return true;
  };

/**
 * For a command on whole lines. Selecting a line with Shift+Down also reaches the start of the next
 * one, which the person does not see as selected.
 */
export const onSelectedLines =
  (command: Command): Command =>
  (state, dispatch, view) => {
    const { doc, selection } = state;
    const { $from, $to } = selection;
    const reachesNextLine =
      selection instanceof TextSelection && $to.parentOffset === 0 && !$from.sameParent($to);
    const lineEnd = reachesNextLine && Selection.findFrom(doc.resolve($to.before()), -1, true);
    if (!lineEnd) return command(state, dispatch, view);
    const trimmed = new TextSelection($from, lineEnd.$to);
    return command(EditorState.create({ doc, selection: trimmed }), dispatch, view);
  };
