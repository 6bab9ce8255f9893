import type { NoteId } from '../notes/workspace.js';
import type { Spaces } from './spaces.js';

/**
 * The undo histories of notes that windows have stopped showing. They are kept in memory only, and
 * only a window's editor knows what is in one.
 */
export type UndoHistories = {
  /**
   * Replaces the note's history. It does nothing if the note was erased before the window left it,
   * or is locked, as a history holds text.
   */
  keep: (id: NoteId, history: unknown) => void;
  /** Gives a history out once, so that two windows never undo the same step. */
  take: (id: NoteId) => unknown;
};

export function createUndoHistories(
  spaces: Spaces,
  isLocked: (id: NoteId) => boolean,
): UndoHistories {
  const histories = new Map<NoteId, unknown>();

  /** A note that has moved to another space is in `erased` too, but its row says so. */
  function isErased(id: NoteId) {
    const space = spaces.findLoaded(({ tables }) => tables.erased.get(id)?.movedTo === null);
    return space !== undefined && !spaces.holdsNote(id);
  }

  spaces.onRowsChanged(({ table, ids }) => {
    if (table !== 'erased') return;
    for (const id of histories.keys()) {
      if (ids.has(id) && (isErased(id) || isLocked(id))) histories.delete(id);
    }
  });

  return {
    keep(id, history) {
      if (!isErased(id) && !isLocked(id)) histories.set(id, history);
    },
    take(id) {
      const history = histories.get(id);
      histories.delete(id);
      return history;
    },
  };
}
