import type { Axis, Grid } from './grid.js';
import type { Selection } from './selection.js';

/**
 * The field over the active cell. It has the focus even while it is unseen, so that an input method
 * can start in it. Each key goes straight to the sheet, so there is never unsaved text.
 */
export function createCellEditor(grid: Grid, selection: Selection, onChange: () => void) {
  const field = Object.assign(document.createElement('textarea'), {
    className: 'sheet-field',
    rows: 1,
  });
  /** `original` is what Escape goes back to. `isRevising` if the old text was kept to work on. */
  let edit: { original: string; steps: number; isRevising: boolean; hasTyped: boolean } | undefined;

  function begin(isRevising: boolean) {
    grid.undo.stopCapturing();
    const { active } = selection;
    const steps = grid.undo.stepCount();
    edit = { original: grid.get(active), steps, isRevising, hasTyped: false };
    selection.set(active);
    return edit;
  }

  function store(text: string) {
    const { active } = selection;
    if (text === grid.get(active)) return;
    grid.write(active, [[text]]);
    // The blank row has just become a real one, and the selection has followed the new blank row.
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
    (edit ?? begin(false)).hasTyped = true;
    store(field.value);
    onChange();
  });
  // The edit goes on while another window is in front.
  field.addEventListener('blur', () => document.activeElement === field || commit());

  return {
    field,
    get isEditing() {
      return edit !== undefined;
    },
    /** Whether the arrow keys move within the text, and not on to the next cell. */
    get isRevising() {
      return edit?.isRevising === true;
    },
    revise() {
      if (field.readOnly) return;
      if (edit) edit.isRevising = true;
      else field.value = begin(true).original;
      onChange();
    },
    commit,
    /** Ends the edit and writes nothing more. What was typed is in the sheet already. */
    abandon: end,
    cancel() {
      if (!edit) return;
      const [{ original, steps, hasTyped }, { active }] = [edit, selection];
      end();
      if (grid.undo.stepCount() > steps) {
        grid.undo.undo();
        grid.undo.clearRedo();
      }
      selection.set(active);
      if (hasTyped) store(original);
    },
    /** Call it after someone else's change. The field is left alone. */
    noticeRemote(gone: readonly Axis[]) {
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
        Object.assign(edit, { original: '', steps: grid.undo.stepCount() });
        store(field.value);
      }
    },
  };
}

export type CellEditor = ReturnType<typeof createCellEditor>;
