import type * as Y from 'yjs';
import { lastIdOf, type Change } from '../../../shared/workspace/content/moves/changes.js';
import { isSameId, keyOf } from '../../../shared/workspace/content/moves/items.js';
import { readLineage } from '../../../shared/workspace/content/moves/lineage.js';
import { readRecords, type MoveRecord } from '../../../shared/workspace/content/moves/records.js';
import { undoChanges } from '../../../shared/workspace/content/moves/undo.js';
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
  /** Old steps need records that the note itself has pruned. */
  records: Map<string, MoveRecord>;
};

export const emptyHistory = (): SavedHistory => ({
  undo: [],
  redo: [],
  clipboard: { blocks: [], isUsed: false },
  records: new Map(),
});

/** Keys typed in a row become one change. */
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
export function createHistory(fragment: Y.XmlFragment, saved: SavedHistory) {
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
    /** With the selection that it was made from, a change starts a step. */
    add(change: Change, selection: SavedSelection | undefined) {
      if (change.before.length + change.after.length === 0) return;
      if (selection) saved.undo.push({ changes: [], selection });
      addChange((saved.undo.at(-1) as Step).changes, change);
      saved.redo = [];
      lastChangeAt = performance.now();
    },
    can: (direction: Direction) => saved[direction].length > 0,
    /** Passes over steps of which others have left nothing. */
    go(direction: Direction, selection: SavedSelection) {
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

export type History = ReturnType<typeof createHistory>;
