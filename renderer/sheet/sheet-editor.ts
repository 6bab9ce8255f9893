// Puts a sheet's editor together. The grid is the data, by row and column. The selection and the cell
// editor say where typing goes. The view draws all three, and the operations change them.
import { readProperties } from '../../shared/richtext/properties.js';
import type { Peer } from '../../shared/notes/sync.js';
import { isMenuKey, menuAnchor } from '../components/ui/context-menu.js';
import type { EditorOptions } from '../editor/note-editor.js';
import { findAddresses } from '../find-addresses.js';
import { createScanningFinder } from '../find/scanning-finder.js';
import type { OpenMenu, Surface, SurfaceSetup } from '../modes/surface.js';
import type { MenuItem } from '../state/overlays.svelte.js';
import { createCellEditor } from './cell-editor.js';
import { findTarget } from './find-target.js';
import { createGrid, type Cell, type GridChange } from './grid.js';
import { createKeys } from './keys.js';
import { sheetMenu, type SheetCommandId } from './menu.js';
import { createOperations, type LineCommandId } from './operations.js';
import { followPointer } from './pointer.js';
import { printableSheet } from './print.js';
import { cellAt, createSelection, placeOf } from './selection.js';
import type { SheetHistory } from './undo.js';
import { createView } from './view.js';
import './sheet.css';

export type SheetEditor = Omit<Surface, 'run'> & {
  rowCount: () => number;
  /** Ends any edit of a cell, and lists what can be done with the selection. */
  menu: () => MenuItem[];
  /** Whether one of the Table menu's commands means anything in a sheet. */
  offers: (id: string) => id is LineCommandId;
  /** Runs Undo, Redo or a command that the sheet offers, and ignores any other. */
  run: (id: string) => void;
};

/** Shows a sheet inside `place`, and edits it through its handle. */
export function createSheetEditor({
  place,
  handle,
  cursor = Infinity,
  history,
  options,
  onChange,
  onEdit,
  onMenu,
  onCopy,
}: SurfaceSetup & { onMenu: OpenMenu; onCopy: (text: string) => void }): SheetEditor {
  function isEmpty() {
    const lines = handle.timeline.current?.lines() ?? [];
    for (const line of lines) {
      if (line) return false;
    }
    return true;
  }

  const grid = createGrid(handle.asSheet(), onGridChange, {
    history: history as SheetHistory | undefined,
    getSelection: (): [Cell, Cell] => [selection.active, selection.corner],
  });

  function startingCell() {
    if (cursor < Infinity) return cellAt(cursor);
    // As in any note, typing starts at the end, where it replaces nothing.
    return { row: isEmpty() ? 0 : Infinity, column: 0 };
  }

  const selection = createSelection(grid, startingCell(), () => {
    scanner.selectionChanged();
    view.redraw();
    onChange();
  });
  const editor = createCellEditor(grid, selection, () => {
    updateSpellCheck();
    view.redraw();
  });
  const view = createView(place, grid, selection, editor);
  const operations = createOperations(grid, selection);
  const scanner = createScanningFinder(findTarget(grid, selection, editor, view), onChange);
  const { field } = editor;
  const listening = new AbortController();
  let peers: readonly Peer[] = [];

  function onGridChange({ isOwn, follow }: GridChange) {
    const active = follow?.(selection.active);
    if (follow && active) {
      selection.set(active.cell, follow(selection.corner).cell);
      markPeers();
    }
    if (isOwn) onEdit();
    else editor.onRemoteChange(active?.gone ?? []);
    scanner.contentChanged(isOwn);
    view.remeasure();
    onChange();
  }

  /** In a sheet, a shared cursor's `anchor` is a row's id, and its `head` is a column's. */
  function markPeers() {
    const marked = peers.flatMap((peer) => {
      const row = grid.indexOf('row', peer.cursor?.anchor ?? '');
      const column = grid.indexOf('column', peer.cursor?.head ?? '');
      return row < 0 || column < 0 ? [] : [[placeOf({ row, column }), peer] as const];
    });
    view.marks.peers = new Map(marked);
    view.redraw();
  }

  /** Makes a change one step of undo, apart from any typing. */
  function asUndoStep(change: () => void) {
    if (field.readOnly) return;
    editor.commit();
    grid.undo.stopCapturing();
    change();
    grid.undo.stopCapturing();
    view.reveal(selection.active);
  }

  /** Undo goes back to where the change was made. */
  function revert(direction: 'undo' | 'redo') {
    const step = grid.undo[direction]();
    if (step?.selection) selection.set(...step.selection);
  }

  function run(id: SheetCommandId | 'undo' | 'redo') {
    field.focus({ preventScroll: true });
    if (id === 'copy' || id === 'cut') onCopy(operations.copy());
    if (id === 'copy') return;
    asUndoStep(() => {
      if (id === 'undo' || id === 'redo') {
        revert(id);
      } else if (id === 'clear' || id === 'cut') {
        operations.clear();
      } else if (id === 'ascending' || id === 'descending') {
        // The selection stays where it is, and does not follow its row.
        const { active } = selection;
        grid.sort(active.column, id);
        selection.set(active);
      } else if (id === 'rename') {
        selection.set({ ...selection.active, row: 0 });
        editor.revise();
        field.select();
      } else if (operations.lines[id].isPossible()) {
        operations.lines[id].run();
      }
    });
    onChange();
  }

  function menu() {
    editor.commit();
    return sheetMenu(operations, field.readOnly, run);
  }

  function openMenu(event: MouseEvent | KeyboardEvent) {
    if (editor.isEditing && event.target === field) return;
    event.preventDefault();
    onMenu({ label: 'Sheet', anchor: menuAnchor(event, field), items: menu() });
  }

  const { rowsPerPage, isMirrored } = view;
  const handleKey = createKeys({ grid, selection, editor, rowsPerPage, isMirrored, run });
  field.addEventListener('keydown', (event) => {
    if (isMenuKey(event)) return openMenu(event);
    if (event.isComposing || !handleKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const isSelectingAll = event.key.toLowerCase() === 'a';
    if (!isSelectingAll) view.reveal(event.shiftKey ? selection.corner : selection.active);
  });
  field.addEventListener('input', () => view.reveal(selection.active));

  for (const kind of ['copy', 'cut'] as const) {
    field.addEventListener(kind, (event) => {
      if (editor.isEditing) return;
      event.preventDefault();
      event.clipboardData?.setData('text/plain', operations.copy());
      if (kind === 'cut') asUndoStep(operations.clear);
    });
  }
  field.addEventListener('paste', (event) => {
    if (editor.isEditing) return;
    event.preventDefault();
    const text = event.clipboardData?.getData('text/plain');
    if (text) asUndoStep(() => operations.paste(text));
  });

  view.scroller.addEventListener('contextmenu', openMenu);
  view.addColumn.addEventListener('click', () => {
    selection.set({ row: 0, column: grid.last('column') });
    run(isMirrored() ? 'addColumnLeft' : 'addColumnRight');
  });
  followPointer({ grid, selection, editor, view, signal: listening.signal });

  /**
   * The spell checker works on a whole field or not at all, so it is turned off for a cell that
   * holds a web or email address.
   */
  function updateSpellCheck() {
    field.spellcheck = options.isSpellCheckOn && findAddresses(field.value).length === 0;
  }

  function setOptions(next: EditorOptions) {
    options = next;
    if (next.isReadOnly) editor.commit();
    field.readOnly = next.isReadOnly;
    updateSpellCheck();
    view.redraw();
  }
  setOptions(options);
  if (cursor < Infinity) view.reveal(selection.active);
  view.draw();

  const offers = (id: string): id is LineCommandId => id in operations.lines;

  return {
    status: () => ({ canUndo: grid.undo.canUndo(), canRedo: grid.undo.canRedo() }),
    saveHistory: grid.undo.save,
    finder: scanner.finder,
    cursor: () => (selection.active.row > grid.last('row') ? Infinity : placeOf(selection.active)),
    sharedCursor() {
      const { row, column } = selection.active;
      const anchor = grid.idAt('row', row);
      const head = grid.idAt('column', column);
      return anchor && head ? { anchor, head } : null;
    },
    showPeers(next) {
      peers = next;
      markPeers();
    },
    rowCount: () => grid.last('row'),
    isEmpty,
    scroll: view.scroll,
    printable: () => printableSheet(grid, readProperties(handle).title),
    focus() {
      scanner.finder.acceptResult();
      field.focus({ preventScroll: true });
    },
    setOptions,
    destroy() {
      editor.abandon();
      listening.abort();
      scanner.destroy();
      view.destroy();
      grid.destroy();
    },
    menu,
    offers,
    run(id) {
      if (id === 'undo' || id === 'redo' || offers(id)) run(id);
    },
  };
}
