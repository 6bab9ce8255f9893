import type { Peer } from '../../shared/notes/sync.js';
import { detectDirection } from '../../shared/text-direction.js';
import type { CellEditor } from './cell-editor.js';
import { childrenOf, make, setText, update } from './dom.js';
import { columnLetters, span, type Cell, type Grid } from './grid.js';
import { measureLayout } from './layout.js';
import { isSameCell, isWithin, placeOf, type Selection } from './selection.js';

/** Rows drawn beyond each edge, so that scrolling shows no gap. */
const SPARE_ROWS = 8;
const MAX_DRAWN_LENGTH = 400;
const ACTIVE_ID = 'sheet-active-cell';

/** Draws the cells that are on screen, and no others. */
export function createView(
  place: HTMLElement,
  grid: Grid,
  selection: Selection,
  editor: CellEditor,
) {
  const { field } = editor;
  const scroller = make('sheet');
  const canvas = make('sheet-canvas');
  const table = make('sheet-grid', {
    id: 'sheet-grid',
    role: 'grid',
    'aria-label': 'Sheet',
    'aria-multiselectable': 'true',
  });
  const label = { 'aria-label': 'Add Column', title: 'Add Column', tabindex: '-1' };
  const addColumn = make('sheet-add', label, 'button');
  canvas.append(table, field);
  scroller.append(canvas, addColumn);
  place.append(scroller);

  let layout = measureLayout(grid, scroller);
  let isLayoutStale = false;
  let frame: number | undefined;
  const marks = {
    matches: new Set<number>(),
    current: -1,
    peers: new Map<number, Peer>(),
  };

  const isMirrored = () => layout.direction === 'rtl';
  /** A cell's own text may run either way, so its place is given by a physical side. */
  const offsetStyle = (column: number) =>
    `${isMirrored() ? 'right' : 'left'}:${layout.startOf(column)}px`;
  /** How far the first column is scrolled out of view. */
  const scrolledAside = () => Math.abs(scroller.scrollLeft);

  function drawCell(element: Element, cell: Cell) {
    const [text, at] = [grid.get(cell), placeOf(cell)];
    const [peer, isName] = [marks.peers.get(at), cell.row === 0];
    update(element, {
      role: isName ? 'columnheader' : 'gridcell',
      id: isSameCell(cell, selection.active) && ACTIVE_ID,
      dir: detectDirection(text),
      style: `${offsetStyle(cell.column)};width:${layout.widthOf(cell.column)}px`,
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
    update(element, { role: 'row', 'aria-rowindex': row + 1, style });
    const [number, ...cells] = childrenOf(element, columns.length + 1) as [Element, ...Element[]];
    const isBlank = row > grid.last('row');
    update(number, {
      role: row === 0 ? 'columnheader' : 'rowheader',
      class: 'sheet-number',
      'aria-colindex': 1,
      'aria-label': (row === 0 && 'Row') || (isBlank && 'New row'),
      'data-selected': row >= first.row && row <= last.row && '',
    });
    setText(number, isBlank ? '+' : String(row || ''));
    cells.forEach((cell, at) => drawCell(cell, { row, column: columns[at] ?? 0 }));
  }

  function resize() {
    // Columns hold still while one of their cells is being typed in.
    const isCurrent = layout.widthOf(grid.count('column') - 1) > 0;
    if (isLayoutStale && !(editor.isEditing && isCurrent)) {
      [layout, isLayoutStale] = [measureLayout(grid, scroller), false];
    }
    const { direction, rowHeight, gutter, width } = layout;
    update(scroller, { dir: direction, style: `--row:${rowHeight}px;--gutter:${gutter}px` });
    update(canvas, { style: `width:${width}px;height:${grid.count('row') * rowHeight}px` });
  }

  function draw() {
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    resize();
    const { scrollTop, clientHeight, clientWidth } = scroller;
    const aside = scrolledAside();
    const [{ rowHeight, columnAt }, { active }] = [layout, selection];
    const top = Math.max(1, Math.floor(scrollTop / rowHeight) - SPARE_ROWS);
    const bottom = Math.ceil((scrollTop + clientHeight) / rowHeight) + SPARE_ROWS;
    const rows = [0, ...span(top, Math.min(bottom, grid.count('row') - 1))];
    const columns = span(columnAt(aside - 200), columnAt(aside + clientWidth + 200));
    update(table, {
      'aria-rowcount': grid.count('row'),
      'aria-colcount': grid.count('column') + 1,
      'aria-readonly': String(field.readOnly),
    });
    childrenOf(table, rows.length).forEach((row, at) => drawRow(row, rows[at] ?? 0, columns));

    const name = grid.get({ ...active, row: 0 }).slice(0, 60) || columnLetters(active.column);
    const y = active.row === 0 ? scrollTop : active.row * rowHeight;
    const isDrawn = rows.includes(active.row) && columns.includes(active.column);
    update(field, {
      dir: detectDirection(field.value),
      style: `top:${y}px;${offsetStyle(active.column)};min-width:${layout.widthOf(active.column)}px`,
      'aria-label': active.row === 0 ? 'Column name' : `${name}, row ${active.row}`,
      'aria-controls': table.id,
      'aria-activedescendant': isDrawn && !editor.isEditing && ACTIVE_ID,
      'data-editing': editor.isEditing && (active.row === 0 ? 'name' : 'cell'),
    });
    addColumn.hidden = field.readOnly;
  }

  const redraw = () => void (frame ??= requestAnimationFrame(draw));
  function remeasure() {
    isLayoutStale = true;
    redraw();
  }

  scroller.addEventListener('scroll', draw, { passive: true });
  // The button is sized in ems, so it tells of a change in the text size.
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
    /** Whether the first column is on the right. */
    isMirrored,
    rowsPerPage: () => Math.max(1, Math.floor(scroller.clientHeight / layout.rowHeight) - 2),
    /** Scrolls as little as brings a cell into view, clear of the names and the row numbers. */
    reveal({ row, column }: Cell) {
      resize();
      const { rowHeight, gutter, startOf } = layout;
      const { scrollTop, clientHeight, clientWidth } = scroller;
      const top = Math.min(
        Math.max(scrollTop, (row + 2) * rowHeight - clientHeight),
        (row - 1) * rowHeight,
      );
      const aside = Math.min(
        Math.max(scrolledAside(), startOf(column + 1) - clientWidth),
        startOf(column) - gutter,
      );
      scroller.scrollTo(isMirrored() ? -aside : aside, Math.max(0, top));
      redraw();
    },
    /** The nearest cell to a pointer, and whether the pointer is on a row's number. */
    locate({ clientX, clientY }: MouseEvent) {
      const [pane, sheet] = [scroller.getBoundingClientRect(), canvas.getBoundingClientRect()];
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

export type View = ReturnType<typeof createView>;
