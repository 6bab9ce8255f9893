// A sheet's undo. Its steps are plain data, so they still apply to a later copy of the sheet.
//
// A line is a row or a column. Its fields are its `order`, and a column's name or a row's cells.
// Undo puts a field back only if it still holds what the step left there, and removes a line only
// if nothing is then written in it. So it never takes away what someone else has written.
import * as Y from 'yjs';
import type { Sheet } from '../../shared/workspace/index.js';
import { entriesOfRemovedMap } from '../../shared/workspace/yjs/transactions.js';

/** A position in the grid. */
export type Cell = { row: number; column: number };

type Line = Y.Map<string>;
type LineAddress = { lines: 'rows' | 'columns'; id: string };
type FieldChange = { field: string; before?: string; after?: string };
type LineChange = LineAddress & { kind: 'added' | 'removed' | 'edited'; fields: FieldChange[] };

/** `selection` is the active cell and the far corner when the step began. */
type Step = { changes: LineChange[]; selection?: [Cell, Cell] };
type Direction = 'undo' | 'redo';

export type SheetHistory = Record<Direction, Step[]>;
export type UndoOptions = { history?: SheetHistory; getSelection?: () => [Cell, Cell] };

function fieldsOfRemoved(line: Line, event: Y.YEvent<Line>): FieldChange[] {
  return entriesOfRemovedMap(line, event).map(([field, before]) => ({ field, before }));
}

/** What an event says has happened to the sheet's rows or columns, or to the fields of one. */
function changesIn(sheet: Sheet, lines: LineAddress['lines'], event: Y.YEvent<Line>): LineChange[] {
  const [editedId] = event.path;
  if (editedId !== undefined) {
    const fields = [...event.keys].map(([field, { oldValue }]) => ({
      field,
      before: oldValue as string | undefined,
      after: event.target.get(field),
    }));
    return [{ lines, id: String(editedId), kind: 'edited', fields }];
  }
  return [...event.keys].map(([id, { oldValue }]) => {
    const line = sheet[lines].get(id);
    if (!line) {
      return { lines, id, kind: 'removed', fields: fieldsOfRemoved(oldValue as Line, event) };
    }
    const fields = [...line.entries()].map(([field, after]) => ({ field, after }));
    return { lines, id, kind: 'added', fields };
  });
}

function revertFields(sheet: Sheet, { lines, id, kind, fields }: LineChange) {
  if (kind === 'removed' && !sheet[lines].has(id)) sheet[lines].set(id, new Y.Map<string>());
  const line = sheet[lines].get(id);
  if (!line) return;
  for (const { field, before, after } of fields) {
    if (line.get(field) !== after) continue;
    if (before !== undefined) line.set(field, before);
    // An added line that has to stay keeps its place.
    else if (field !== 'order') line.delete(field);
  }
}

function hasContent(sheet: Sheet, { lines, id }: LineAddress) {
  const fields = [...(sheet[lines].get(id)?.keys() ?? [])];
  if (fields.some((field) => field !== 'order')) return true;
  return lines === 'columns' && [...sheet.rows.values()].some((row) => row.has(id));
}

function revert(sheet: Sheet, { changes }: Step) {
  for (const change of changes.toReversed()) revertFields(sheet, change);
  for (const change of changes) {
    if (change.kind !== 'added' || hasContent(sheet, change)) continue;
    sheet[change.lines].delete(change.id);
  }
}

export type SheetUndo = {
  /** Reverts the latest step that still changes something, and returns it. */
  undo: () => Step | undefined;
  redo: () => Step | undefined;
  canUndo: () => boolean;
  canRedo: () => boolean;
  /** How many steps there are to undo. */
  stepCount: () => number;
  /** Ends the present step. Until then, every change joins it. */
  stopCapturing: () => void;
  clearRedo: () => void;
  /** `undefined` if there is nothing to undo or redo. */
  save: () => SheetHistory | undefined;
  destroy: () => void;
};

/** Keeps the history of the changes that are made with `origin`. */
export function createUndo(
  sheet: Sheet,
  origin: object,
  { history = { undo: [], redo: [] }, getSelection }: UndoOptions,
): SheetUndo {
  const ydoc = sheet.rows.doc as Y.Doc;
  let openStep: Step | undefined;
  /** Set while a step is reverted. What an undo changes is recorded as a step to redo. */
  let reverting: Direction | undefined;

  function record(changes: LineChange[]) {
    if (!reverting) history.redo = [];
    if (!openStep) {
      openStep = { changes: [], selection: getSelection?.() };
      history[reverting === 'undo' ? 'redo' : 'undo'].push(openStep);
    }
    for (const change of changes) openStep.changes.push(change);
  }

  function observe(lines: LineAddress['lines']) {
    function observer(events: Y.YEvent<Line>[], transaction: Y.Transaction) {
      if (transaction.origin !== origin) return;
      record(events.flatMap((event) => changesIn(sheet, lines, event)));
    }
    sheet[lines].observeDeep(observer);
    return () => sheet[lines].unobserveDeep(observer);
  }
  const observers = [observe('rows'), observe('columns')];

  function revertLatest(direction: Direction) {
    openStep = undefined;
    reverting = direction;
    try {
      while (history[direction].length > 0) {
        const step = history[direction].pop() as Step;
        ydoc.transact(() => revert(sheet, step), origin);
        // If that changed anything, `record` has opened a step for the opposite direction.
        if (openStep) return step;
      }
      return undefined;
    } finally {
      openStep = undefined;
      reverting = undefined;
    }
  }

  return {
    undo: () => revertLatest('undo'),
    redo: () => revertLatest('redo'),
    canUndo: () => history.undo.length > 0,
    canRedo: () => history.redo.length > 0,
    stepCount: () => history.undo.length,
    stopCapturing() {
      openStep = undefined;
    },
    clearRedo() {
      history.redo = [];
    },
    save: () => (history.undo.length + history.redo.length > 0 ? history : undefined),
    destroy() {
      for (const stop of observers) stop();
    },
  };
}
