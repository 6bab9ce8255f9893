import type { Peer } from '../../shared/notes/sync.js';
import { detectDirection } from '../../shared/text-direction.js';
import type { Scroll } from '../find/finder.js';
import type { CellEditor } from './cell-editor.js';
import { createElement, setAttributes, setChildCount, setText } from './dom.js';
import { columnLetters, span, type Cell, type Grid } from './grid.js';
import { measureLayout } from './layout.js';
import { isSameCell, isWithin, placeOf, type Selection } from './selection.js';

/** Rows drawn beyond each edge, so that scrolling shows no gap. */
const SPARE_ROWS = 8;
/** The extra width that is drawn beyond each side, for the same reason, in pixels. */
const SPARE_WIDTH = 200;
const MAX_DRAWN_LENGTH = 400;
/** How much of a column's name a screen reader is told. */
const MAX_SPOKEN_NAME_LENGTH = 60;
const ACTIVE_ID = 'sheet-active-cell';

/** What is drawn over cells. Each cell is given by its `placeOf`. */
type Marks = {
  matches: Set<number>;
  /** The current match, or -1. */
  current: number;
  peers: Map<number, Peer>;
};

/** Draws the cells that are on screen, and no others. */
export type View = {
  scroller: HTMLElement;
  /** The element that holds the rows. */
  table: HTMLElement;
  /** The Add Column button. */
  addColumn: HTMLElement;
  /** Call `redraw` after changing them. */
  marks: Marks;
  scroll: Scroll;
  /** Draws now. */
  draw: () => void;
  /** Draws in the next frame. */
  redraw: () => void;
  /** Measures the columns again, and draws, in the next frame. */
  remeasure: () => void;
  /** Whether the first column is on the right. */
  isMirrored: () => boolean;
  rowsPerPage: () => number;
  /** Scrolls just far enough to show a cell, clear of the column names and the row numbers. */
  reveal: (cell: Cell) => void;
  /** The nearest cell to a pointer, and whether the pointer is on a row's number. */
  locate: (event: MouseEvent) => { cell: Cell; isOnNumber: boolean };
  destroy: () => void;
};

export function createView(
  place: HTMLElement,
  grid: Grid,
  selection: Selection,
  editor: CellEditor,
): View {
  const { field } = editor;
  const scroller = createElement('sheet');
  const canvas = createElement('sheet-canvas');
  const table = createElement('sheet-grid', {
    id: 'sheet-grid',
    role: 'grid',
    'aria-label': 'Sheet',
    'aria-multiselectable': 'true',
  });
  const label = { 'aria-label': 'Add Column', title: 'Add Column', tabindex: '-1' };
  const addColumn = createElement('sheet-add', label, 'button');
  canvas.append(table, field);
  scroller.append(canvas, addColumn);
  place.append(scroller);

  let layout = measureLayout(grid, scroller);
  let isLayoutStale = false;
  let frame: number | undefined;
  const marks: Marks = { matches: new Set(), current: -1, peers: new Map() };

  const isMirrored = () => layout.direction === 'rtl';
  /**
   * A cell is placed with `left` or `right`. `inset-inline-start` would follow the cell's own text,
   * which may run either way.
   */
  const offsetStyle = (column: number) =>
    `${isMirrored() ? 'right' : 'left'}:${layout.startOf(column)}px`;
  /** How far the first column is scrolled out of view. */
  const horizontalScroll = () => Math.abs(scroller.scrollLeft);

  function drawCell(element: Element, cell: Cell) {
    const text = grid.get(cell);
    const at = placeOf(cell);
    const peer = marks.peers.get(at);
    const isName = cell.row === 0;
    setAttributes(element, {
      role: isName ? 'columnheader' : 'gridcell',
      id: isSameCell(cell, selection.active) && ACTIVE_ID,
      dir: detectDirection(text),
      style: `${offsetStyle(cell.column)};width:${layout.widthOf(cell.column)}px`,
      // It counts from 1, and the row numbers come first.
      'aria-colindex': cell.column + 2,
      'aria-selected': String(isWithin(selection.area, cell)),
      'data-letters': isName && !text && columnLetters(cell.column),
      'data-match': marks.matches.has(at) && (at === marks.current ? 'current' : 'other'),
      'data-peer-color': peer?.color,
      'data-peer': peer?.name,
    });
    setText(element, text.slice(0, MAX_DRAWN_LENGTH).replaceAll('\n', ' ↵ '));
  }

  function drawRow(element: Element, row: number, columns: number[]) {
    const { first, last } = selection.area;
    const style = row > 0 && `top:${row * layout.rowHeight}px`;
    setAttributes(element, { role: 'row', 'aria-rowindex': row + 1, style });
    const [number, ...cells] = setChildCount(element, columns.length + 1) as [
      Element,
      ...Element[],
    ];
    const isBlank = row > grid.last('row');
    const isSelected = row >= first.row && row <= last.row;
    let numberLabel: string | undefined;
    if (row === 0) numberLabel = 'Row';
    else if (isBlank) numberLabel = 'New row';
    setAttributes(number, {
      role: row === 0 ? 'columnheader' : 'rowheader',
      class: 'sheet-number',
      'aria-colindex': 1,
      'aria-label': numberLabel,
      'data-selected': isSelected ? '' : undefined,
    });
    setText(number, isBlank ? '+' : String(row || ''));
    cells.forEach((cell, at) => drawCell(cell, { row, column: columns[at] ?? 0 }));
  }

  function resize() {
    // Columns hold still while a cell is being typed in, unless a new one has no width yet.
    const hasEveryColumn = layout.widthOf(grid.count('column') - 1) > 0;
    const isHeldStill = editor.isEditing && hasEveryColumn;
    if (isLayoutStale && !isHeldStill) {
      layout = measureLayout(grid, scroller);
      isLayoutStale = false;
    }
    const { direction, rowHeight, gutter, width } = layout;
    setAttributes(scroller, { dir: direction, style: `--row:${rowHeight}px;--gutter:${gutter}px` });
    setAttributes(canvas, { style: `width:${width}px;height:${grid.count('row') * rowHeight}px` });
  }

  function draw() {
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    resize();
    const { scrollTop, clientHeight, clientWidth } = scroller;
    const aside = horizontalScroll();
    const { rowHeight, columnAt } = layout;
    const { active } = selection;
    const top = Math.max(1, Math.floor(scrollTop / rowHeight) - SPARE_ROWS);
    const bottom = Math.ceil((scrollTop + clientHeight) / rowHeight) + SPARE_ROWS;
    const rows = [0, ...span(top, Math.min(bottom, grid.count('row') - 1))];
    const columns = span(
      columnAt(aside - SPARE_WIDTH),
      columnAt(aside + clientWidth + SPARE_WIDTH),
    );
    setAttributes(table, {
      'aria-rowcount': grid.count('row'),
      'aria-colcount': grid.count('column') + 1,
      'aria-readonly': String(field.readOnly),
    });
    setChildCount(table, rows.length).forEach((row, at) => drawRow(row, rows[at] ?? 0, columns));

    const name =
      grid.get({ ...active, row: 0 }).slice(0, MAX_SPOKEN_NAME_LENGTH) ||
      columnLetters(active.column);
    // The row of names stays at the top of the pane.
    const y = active.row === 0 ? scrollTop : active.row * rowHeight;
    const isDrawn = rows.includes(active.row) && columns.includes(active.column);
    setAttributes(field, {
      dir: detectDirection(field.value),
      style: `top:${y}px;${offsetStyle(active.column)};min-width:${layout.widthOf(active.column)}px`,
      'aria-label': active.row === 0 ? 'Column name' : `${name}, row ${active.row}`,
      'aria-controls': table.id,
      'aria-activedescendant': isDrawn && !editor.isEditing && ACTIVE_ID,
      'data-editing': editor.isEditing && (active.row === 0 ? 'name' : 'cell'),
    });
    addColumn.hidden = field.readOnly;
  }

  function redraw() {
    frame ??= requestAnimationFrame(draw);
  }

  function remeasure() {
    isLayoutStale = true;
    redraw();
  }

  scroller.addEventListener('scroll', draw, { passive: true });
  // The button is observed too: it is sized in ems, so it resizes when the text size changes.
  const resizes = new ResizeObserver(remeasure);
  for (const element of [scroller, addColumn]) resizes.observe(element);

  return {
    scroller,
    table,
    addColumn,
    marks,
    scroll: {
      get: () => scroller.scrollTop,
      set: (top: number) => scroller.scrollTo({ top }),
    },
    draw,
    redraw,
    remeasure,
    isMirrored,
    rowsPerPage: () => Math.max(1, Math.floor(scroller.clientHeight / layout.rowHeight) - 2),
    reveal({ row, column }) {
      resize();
      const { rowHeight, gutter, startOf } = layout;
      const { scrollTop, clientHeight, clientWidth } = scroller;
      // One row more is kept in view below, and the row of names covers one above.
      const minTop = (row + 2) * rowHeight - clientHeight;
      const maxTop = (row - 1) * rowHeight;
      const top = Math.min(Math.max(scrollTop, minTop), maxTop);
      const minAside = startOf(column + 1) - clientWidth;
      const maxAside = startOf(column) - gutter;
      const aside = Math.min(Math.max(horizontalScroll(), minAside), maxAside);
      scroller.scrollTo(isMirrored() ? -aside : aside, Math.max(0, top));
      redraw();
    },
    locate({ clientX, clientY }) {
      const pane = scroller.getBoundingClientRect();
      const sheet = canvas.getBoundingClientRect();
      const isOnNames = clientY >= pane.top && clientY < pane.top + layout.rowHeight;
      const row = isOnNames ? 0 : Math.floor((clientY - sheet.top) / layout.rowHeight);
      const offsetIn = ({ left, right }: DOMRect) =>
        isMirrored() ? right - clientX : clientX - left;
      return {
        cell: { row, column: layout.columnAt(offsetIn(sheet)) },
        isOnNumber: offsetIn(pane) < layout.gutter,
      };
    },
    destroy() {
      if (frame !== undefined) cancelAnimationFrame(frame);
      resizes.disconnect();
      scroller.removeEventListener('scroll', draw);
      scroller.remove();
    },
  };
}
