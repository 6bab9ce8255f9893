import type { Direction } from '../../shared/text-direction.js';
import { isTouchScreen } from '../touch-screen.js';
import { directionOfSheet } from './direction.js';
import { span, type Grid } from './grid.js';

/** In pixels. */
const TOUCH_ROW_HEIGHT = 44;

// These are in ems.
const ROW_HEIGHT = 2.25;
const MIN_WIDTH = 7.5;
const MAX_WIDTH = 24;
const PADDING = 1.5;
const MIN_GUTTER = 2.6;
const GUTTER_PADDING = 1.3;
const DIGIT_WIDTH = 0.55;

const FALLBACK_EM_PX = 14;
/** Columns are as wide as their text in the first rows needs. */
const MEASURED_ROWS = 100;

/** In each column, only the few longest texts of those rows are measured, and only their start. */
const MEASURED_TEXTS = 3;
const MEASURED_CHARACTERS = 80;

/** Where rows and columns lie, in pixels from the side that the columns start on. */
export type Layout = {
  direction: Direction;
  rowHeight: number;
  /** The width of the row numbers. */
  gutter: number;
  /** The width of the whole sheet, with the gutter. */
  width: number;
  startOf: (column: number) => number;
  /** Not positive for a column that was added since the layout was measured. */
  widthOf: (column: number) => number;
  /** The nearest column to an offset. */
  columnAt: (x: number) => number;
};

let canvasContext: CanvasRenderingContext2D | null | undefined;

/** The width of a text in the font that was last set, in pixels. */
function textWidth(text: string) {
  if (!text || !canvasContext) return 0;
  // Cells use tabular figures, in which every digit and sign is as wide as a zero. A canvas has no
  // tabular figures, so zeros are measured in their place.
  const sample = text.slice(0, MEASURED_CHARACTERS).replace(/[\d+-]/g, '0');
  return canvasContext.measureText(sample).width;
}

/** Lays a sheet out in an element's font. */
export function measureLayout(grid: Grid, element: Element): Layout {
  const { fontSize, fontFamily } = getComputedStyle(element);
  const em = Number.parseFloat(fontSize) || FALLBACK_EM_PX;
  canvasContext ??= document.createElement('canvas').getContext('2d');
  if (canvasContext) canvasContext.font = `600 ${em}px ${fontFamily}`;

  const rows = span(0, Math.min(grid.last('row'), MEASURED_ROWS));
  const digits = String(grid.count('row')).length;
  const gutter = Math.round(em * Math.max(MIN_GUTTER, GUTTER_PADDING + DIGIT_WIDTH * digits));
  // Where each column starts, and then where the last one ends.
  const edges = [gutter];
  for (const column of span(0, grid.count('column') - 1)) {
    const longest = rows
      .map((row) => grid.get({ row, column }))
      .sort((a, b) => b.length - a.length)
      .slice(0, MEASURED_TEXTS);
    const wanted = Math.max(...longest.map(textWidth)) / em + PADDING;
    const width = Math.ceil(em * Math.min(Math.max(wanted, MIN_WIDTH), MAX_WIDTH));
    edges.push((edges.at(-1) ?? 0) + width);
  }

  const startOf = (column: number) => edges[column] ?? 0;
  return {
    direction: directionOfSheet(grid),
    rowHeight: Math.max(Math.round(em * ROW_HEIGHT), isTouchScreen() ? TOUCH_ROW_HEIGHT : 0),
    gutter,
    width: edges.at(-1) ?? 0,
    startOf,
    widthOf: (column) => startOf(column + 1) - startOf(column),
    columnAt(x) {
      const column = edges.findLastIndex((edge) => edge <= x);
      const lastColumn = edges.length - 2;
      return Math.max(0, Math.min(column, lastColumn));
    },
  };
}
