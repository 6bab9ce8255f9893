// The handles of the cursor's row and column. A click opens a menu, and a drag moves the row or column.
import type { Command } from 'prosemirror-state';
import { isInTable } from 'prosemirror-tables';
import type { EditorView } from 'prosemirror-view';
import { commands, TABLE_MENU } from '../../../shared/commands.js';
import type { MenuItem, Overlays } from '../../state/overlays.svelte.js';
import { directionAt } from '../block-attributes.js';
import { moveColumns, moveRows, tableCommands } from '../tables/commands.js';
import { gridAt } from '../tables/grid.js';
import type { Drag, Layer, Point } from './layer.js';

type Axis = 'Row' | 'Column';

const THICKNESS = 12;
const LENGTH = 24;
const GAP = 2;

export function createTableHandles(view: EditorView, layer: Layer, openOverlay: Overlays['open']) {
  const handles = {
    Row: layer.addHandle('row-handle', 'Row', () => startDrag('Row')),
    Column: layer.addHandle('column-handle', 'Column', () => startDrag('Column')),
  };

  /** The table at the cursor, as it is on the page. */
  function measure() {
    const grid = view.editable ? gridAt(view.state.selection) : undefined;
    const wrapper = grid && (view.nodeDOM(grid.pos) as HTMLElement);
    const table = wrapper?.querySelector('table');
    const row = grid && table?.rows[grid.row];
    const cell = grid && row?.cells[grid.column];
    if (!wrapper || !table || !row || !cell) return undefined;
    return { grid, table, row, cell, frame: wrapper.getBoundingClientRect() };
  }

  function run(command: Command) {
    if (view.isDestroyed || !view.editable) return;
    view.focus();
    command(view.state, view.dispatch, view);
  }

  function menuFor(axis: Axis) {
    const items: MenuItem[] = [];
    for (const id of TABLE_MENU) {
      if (id === '-') {
        items.push(id);
      } else if (id.includes(axis)) {
        items.push({ label: commands[id].label, run: () => run(tableCommands[id]) });
      }
    }
    return items.filter((item, at) => item !== '-' || items[at - 1] !== '-');
  }

  /** How many places a drop at a point would move the row or column, and the line that shows it. */
  function plan(axis: Axis, { x, y }: Point) {
    const shown = measure();
    if (!shown) return undefined;
    const { grid, table, row, frame } = shown;
    const isRow = axis === 'Row';
    const rects = [...(isRow ? table.rows : row.cells)].map((each) => each.getBoundingClientRect());
    const distanceTo = ({ left, top, width, height }: DOMRect) =>
      Math.abs(isRow ? top + height / 2 - y : left + width / 2 - x);
    const distances = rects.map(distanceTo);
    const index = distances.indexOf(Math.min(...distances));
    const own = isRow ? grid.row : grid.column;
    const target = rects[index];
    if (!target || index === own) return undefined;
    const isPastOwn = target.left > (rects[own]?.left ?? 0) || target.top > (rects[own]?.top ?? 0);
    const line = isRow
      ? new DOMRect(frame.left, (isPastOwn ? target.bottom : target.top) - 1, frame.width, 2)
      : new DOMRect((isPastOwn ? target.right : target.left) - 1, frame.top, 2, frame.height);
    return { by: index - own, line };
  }

  function startDrag(axis: Axis): Drag {
    return {
      lineAt: (point) => plan(axis, point)?.line,
      drop(point) {
        const by = plan(axis, point)?.by;
        if (by) run(axis === 'Row' ? moveRows(by) : moveColumns(by));
      },
      click() {
        const anchor = handles[axis].element.getBoundingClientRect();
        openOverlay({ kind: 'menu', label: axis, anchor, items: menuFor(axis) });
      },
    };
  }

  return {
    /** Whether they are on show, or should be. */
    isNeeded: () => !handles.Row.element.hidden || isInTable(view.state),
    place() {
      const shown = measure();
      if (!shown) return Object.values(handles).forEach((handle) => handle.place(undefined));
      const { frame, table } = shown;
      const cell = shown.cell.getBoundingClientRect();
      const middle = { x: cell.left + cell.width / 2, y: cell.top + cell.height / 2 };
      const rowX = directionAt(table) === 'rtl' ? frame.right + GAP : frame.left - GAP - THICKNESS;
      handles.Row.place(new DOMRect(rowX, middle.y - LENGTH / 2, THICKNESS, LENGTH));
      const isInSight = middle.x > frame.left && middle.x < frame.right;
      const above = new DOMRect(
        middle.x - LENGTH / 2,
        frame.top - GAP - THICKNESS,
        LENGTH,
        THICKNESS,
      );
      handles.Column.place(isInSight ? above : undefined);
    },
  };
}
