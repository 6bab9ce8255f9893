import { TextSelection, type Command } from 'prosemirror-state';
import {
  getRelativeSelection,
  relativePositionToAbsolutePosition,
  yUndoPluginKey,
} from 'y-prosemirror';
import type * as Y from 'yjs';
import { bindingOf } from './cursors.js';

type Direction = 'undo' | 'redo';
type Step = Y.UndoManager['undoStack'][number];

const restorers = new WeakMap<Step, (direction: Direction) => void>();

function onPopped({ stackItem, type }: { stackItem: Step; type: Direction }, from: Y.UndoManager) {
  const restore = restorers.get(stackItem);
  if (!restore) return;
  const inverse = (type === 'undo' ? from.redoStack : from.undoStack).at(-1);
  if (inverse) restorers.set(inverse, restore);
  restore(type);
}

/**
 * Makes undo and redo of a command bring back its selection. Yjs has no move, so reordered blocks
 * swap their text instead, and undoing that would leave the cursor in another block.
 */
export const withUndoableSelection =
  (command: Command): Command =>
  (state, dispatch, view) => {
    const binding = bindingOf(state);
    const manager = yUndoPluginKey.getState(state)?.undoManager;
    if (!dispatch || !view || !binding || !manager) return command(state, dispatch, view);

    const [undo, previous] = [getRelativeSelection(binding, state), manager.undoStack.at(-1)];
    if (!command(state, dispatch, view)) return false;
    const selections = { undo, redo: getRelativeSelection(binding, view.state) };
    const step = manager.undoStack.at(-1);
    if (!step || step === previous) return true;

    restorers.set(step, (direction) => {
      const { doc, tr } = view.state;
      const [$anchor, $head] = (['anchor', 'head'] as const).map((end) => {
        const pos = relativePositionToAbsolutePosition(
          binding.doc,
          binding.type,
          selections[direction][end],
          binding.mapping,
        );
        return pos === null ? null : doc.resolve(Math.min(pos, doc.content.size));
      });
      if ($anchor && $head)
        view.dispatch(tr.setSelection(TextSelection.between($anchor, $head)).scrollIntoView());
    });
    // Adding the same listener again changes nothing.
    manager.on('stack-item-popped', onPopped);
    return true;
  };
