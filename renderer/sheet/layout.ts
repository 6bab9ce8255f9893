import { directionOfSheet } from './direction.js';
import { span, type Grid } from './grid.js';

/** In ems. */
const [ROW_HEIGHT, MIN_WIDTH, MAX_WIDTH, PADDING] = [2.25, 7.5, 24, 1.5];
/** Columns are as wide as their text in the first rows needs. */
const MEASURED_ROWS = 100;

let pen: CanvasRenderingContext2D | null | undefined;

/** Where rows and columns lie for an element's font, in pixels from the side that they start on. */
export function measureLayout(grid: Grid, element: Element) {
  const { fontSize, fontFamily } = getComputedStyle(element);
  const em = Number.parseFloat(fontSize) || 14;
  pen ??= document.createElement('canvas').getContext('2d');
  if (pen) pen.font = `600 ${em}px ${fontFamily}`;
  // Cells have tabular figures, which a canvas lacks: digits and signs are all as wide as a zero.
  const widthOf = (text: string) =>
    text ? (pen?.measureText(text.slice(0, 80).replace(/[\d+-]/g, '0')).width ?? 0) : 0;

  const rows = span(0, Math.min(grid.last('row'), MEASURED_ROWS));
  const gutter = Math.round(em * Math.max(2.6, 1.3 + 0.55 * String(grid.count('row')).length));
  const edges = [gutter];
  for (const column of span(0, grid.count('column') - 1)) {
    const longest = rows
      .map((row) => grid.get({ row, column }))
      .sort((a, b) => b.length - a.length)
      .slice(0, 3);
    const wanted = Math.max(...longest.map(widthOf)) / em + PADDING;
    const width = Math.ceil(em * Math.min(Math.max(wanted, MIN_WIDTH), MAX_WIDTH));
    edges.push((edges.at(-1) ?? 0) + width);
  }

  const startOf = (column: number) => edges[column] ?? 0;
  return {
    direction: directionOfSheet(grid),
    rowHeight: Math.round(em * ROW_HEIGHT),
    gutter,
    width: edges.at(-1) ?? 0,
    startOf,
    widthOf: (column: number) => startOf(column + 1) - startOf(column),
    columnAt: (x: number) =>
      Math.max(
        0,
        Math.min(
          edges.findLastIndex((edge) => edge <= x),
          edges.length - 2,
        ),
      ),
  };
}
