import type * as Y from 'yjs';
import { lastIdOf, type Change } from '../../../shared/workspace/content/moves/changes.js';
import { readLineage } from '../../../shared/workspace/content/moves/lineage.js';
import { readRecords, type MoveRecord } from '../../../shared/workspace/content/moves/records.js';
import { undoChanges } from '../../../shared/workspace/content/moves/undo.js';
import { isSameId, keyOf } from '../../../shared/workspace/yjs/ids.js';
import type { Clipboard } from './clipboard.js';
import { selectionKey, type SavedSelection } from './selection.js';

/** A pause this long ends a step. */
const PAUSE_MS = 500;

/** The origin of the Yjs transactions that undo and redo. */
export const UNDO_ORIGIN = 'undo';

export type Direction = 'undo' | 'redo';

type Step = { changes: Change[]; selection: SavedSelection };

/** All that a note's editor remembers. It is plain data, and outlasts the editor. */
export type SavedHistory = Record<Direction, Step[]> & {
  clipboard: Clipboard;
  /**
   * Copies of the note's move records. An old step may need a record that the note has since
   * pruned.
   */
  records: Map<string, MoveRecord>;
};

export const emptyHistory = (): SavedHistory => ({
  undo: [],
  redo: [],
  clipboard: { blocks: [], isUsed: false },
  records: new Map(),
});

/** Characters typed in a row become one change. */
function addChange(changes: Change[], change: Change) {
  const last = changes.at(-1);
  const lastToken = last?.after.at(-1);
  const isAdjacent = lastToken && change.left && isSameId(lastIdOf(lastToken), change.left);
  if (last && isAdjacent && last.before.length + change.before.length === 0) {
    last.after = last.after.concat(change.after);
  } else {
    changes.push(change);
  }
}

/** Undo and redo of this editor's own changes, which follow their text as edits do. */
export type History = {
  /** Copies the note's records into the saved history, before the note can prune them. */
  rememberRecords: () => void;
  /** Whether the next change would join the last step. */
  isStepOpen: () => boolean;
  endStep: () => void;
  /**
   * Adds a change to the history. With `selection`, which is the selection before the change, it
   * starts a new step. Without, the change joins the last step.
   */
  add: (change: Change, selection: SavedSelection | undefined) => void;
  can: (direction: Direction) => boolean;
  /** Undoes or redoes one step. It skips steps that other people have wholly overwritten. */
  go: (direction: Direction, selection: SavedSelection) => void;
};

/** The history is kept in `saved`, which it changes in place. */
export function createHistory(fragment: Y.XmlFragment, saved: SavedHistory): History {
  const ydoc = fragment.doc as Y.Doc;
  let lastChangeAt = -Infinity;

  function rememberRecords() {
    for (const record of readRecords(ydoc)) saved.records.set(keyOf(record.id), record);
  }

  return {
    rememberRecords,
    isStepOpen: () => performance.now() - lastChangeAt < PAUSE_MS,
    endStep() {
      lastChangeAt = -Infinity;
    },
    add(change, selection) {
      if (change.before.length + change.after.length === 0) return;
      if (selection) saved.undo.push({ changes: [], selection });
      addChange((saved.undo.at(-1) as Step).changes, change);
      saved.redo = [];
      lastChangeAt = performance.now();
    },
    can: (direction) => saved[direction].length > 0,
    go(direction, selection) {
      lastChangeAt = -Infinity;
      rememberRecords();
      ydoc.transact((transaction) => {
        for (let step = saved[direction].pop(); step; step = saved[direction].pop()) {
          const lineage = readLineage(ydoc, [...saved.records.values()]);
          const change = undoChanges(transaction, fragment, lineage, step.changes);
          if (!change) continue;
          if (change.isPaste) saved.clipboard.isUsed = true;
          saved[direction === 'undo' ? 'redo' : 'undo'].push({ changes: [change], selection });
          transaction.meta.set(selectionKey, step.selection);
          return;
        }
      }, UNDO_ORIGIN);
    },
  };
}
