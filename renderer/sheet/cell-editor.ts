import type { Axis, Grid } from './grid.js';
import type { Selection } from './selection.js';

/**
 * The field over the active cell. It has the focus even while it is unseen, so that an input method
 * can start in it. Each keystroke goes straight to the sheet, so there is never unsaved text.
 *
 * An edit starts in one of two ways. Typing replaces the cell's text. *Revising* keeps that text, to
 * work on it.
 */
export type CellEditor = {
  field: HTMLTextAreaElement;
  isEditing: boolean;
  /** While revising, the arrow keys move within the text, and not on to the next cell. */
  isRevising: boolean;
  /** Starts revising the active cell, or turns the edit under way into revising. */
  revise: () => void;
  /** Ends the edit, and keeps what was typed. */
  commit: () => void;
  /** Ends the edit and writes nothing more. What was typed is in the sheet already. */
  abandon: () => void;
  /** Ends the edit, and puts back the text that the cell had. */
  cancel: () => void;
  /**
   * Call it after someone else's change. `gone` says if the active cell's row or column was deleted.
   * Text that the user has typed stays in the field.
   */
  onRemoteChange: (gone: readonly Axis[]) => void;
};

type Edit = {
  /** What Escape goes back to. */
  original: string;
  /** How many steps could be undone when the edit began. */
  stepsBefore: number;
  isRevising: boolean;
  hasTyped: boolean;
};

export function createCellEditor(
  grid: Grid,
  selection: Selection,
  onChange: () => void,
): CellEditor {
  const field = Object.assign(document.createElement('textarea'), {
    className: 'sheet-field',
    rows: 1,
  });
  let edit: Edit | undefined;

  function begin({ isRevising }: { isRevising: boolean }) {
    grid.undo.stopCapturing();
    const { active } = selection;
    const stepsBefore = grid.undo.stepCount();
    edit = { original: grid.get(active), stepsBefore, isRevising, hasTyped: false };
    // A selected range shrinks to the cell that is edited.
    selection.set(active);
    return edit;
  }

  function store(text: string) {
    const { active } = selection;
    if (text === grid.get(active)) return;
    grid.write(active, [[text]]);
    // If this was the blank row, it is now stored, and the selection has moved to the new blank row.
    selection.set(active);
  }

  function end() {
    edit = undefined;
    field.value = '';
    grid.undo.stopCapturing();
    onChange();
  }

  function commit() {
    if (!edit) return;
    try {
      if (edit.hasTyped) store(field.value);
    } finally {
      end();
    }
  }

  field.addEventListener('input', () => {
    const current = edit ?? begin({ isRevising: false });
    current.hasTyped = true;
    store(field.value);
    onChange();
  });
  field.addEventListener('blur', () => {
    // The field stays the active element when another window comes in front, and the edit goes on.
    if (document.activeElement !== field) commit();
  });

  return {
    field,
    get isEditing() {
      return edit !== undefined;
    },
    get isRevising() {
      return edit?.isRevising === true;
    },
    revise() {
      if (field.readOnly) return;
      if (edit) edit.isRevising = true;
      else field.value = begin({ isRevising: true }).original;
      onChange();
    },
    commit,
    abandon: end,
    cancel() {
      if (!edit) return;
      const { original, stepsBefore, hasTyped } = edit;
      const { active } = selection;
      end();
      if (grid.undo.stepCount() > stepsBefore) {
        grid.undo.undo();
        grid.undo.clearRedo();
      }
      selection.set(active);
      if (hasTyped) store(original);
    },
    onRemoteChange(gone) {
      if (!edit) return;
      if (gone.length === 0) {
        const text = grid.get(selection.active);
        if (text === field.value) return;
        edit.original = text;
        if (!edit.hasTyped) field.value = text;
      } else if (!edit.hasTyped) {
        end();
      } else {
        // The text being typed gets a new row or column, where the deleted one was.
        const { active } = selection;
        for (const axis of gone) grid.insert(axis, active[axis], 1);
        selection.set(active);
        edit.original = '';
        edit.stepsBefore = grid.undo.stepCount();
        store(field.value);
      }
    },
  };
}
