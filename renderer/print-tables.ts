// Paper cannot scroll, so a wide table first wraps its cells, then takes smaller type, and at last
// goes on in further tables below, each with its first column again.
//
// Widths are in ems of a table's type. They are set as percentages, so that a table also fits
// paper that is narrower than the one assumed here.

/** A4 inside its margins, at 10pt. */
const PAGE_WIDTH = 48;
const SMALLEST_SCALE = 0.75;
const CELL_PADDING = 1.5;
/** A longer word is broken. */
const MAX_WORD_WIDTH = 11;
/** A narrower column of sentences would have one word a line. */
const MIN_TEXT_WIDTH = 5.5;
const MAX_TEXT_WIDTH = 30;
/** The editor stores a resized column's width in pixels. */
const PIXELS_PER_EM = 15;

type Column = {
  index: number;
  /** The least width that reads well. */
  least: number;
  /** The width that it would take if there were room. */
  wanted: number;
};

type Measure = (text: string) => number;

const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);
const leastWidth = (columns: readonly Column[]) => sum(columns.map(({ least }) => least));
const wantedWidth = (columns: readonly Column[]) => sum(columns.map(({ wanted }) => wanted));
const longest = (texts: readonly string[]) =>
  texts.reduce((best, each) => (each.length > best.length ? each : best), '');

function createMeasure(): Measure {
  const pen = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  pen.font = `600 100px ${getComputedStyle(document.body).fontFamily}`;
  // Only a column's longest text is measured, so numbers of equal length must measure the same.
  return (text) => pen.measureText(text.slice(0, 200).replace(/\d/g, '0')).width / 100;
}

/** A sheet's cell holds text, and a rich one holds blocks. */
const linesOf = (cell: Element) =>
  [...cell.childNodes].flatMap((child) => (child.textContent ?? '').split('\n'));

function measureColumn(rows: readonly HTMLTableRowElement[], index: number, measure: Measure) {
  const cells = rows.flatMap((row) => row.cells[index] ?? []);
  const lines = cells.flatMap(linesOf);
  const hasPicture = cells.some((cell) => cell.querySelector('.attachment'));
  const line = hasPicture ? MAX_TEXT_WIDTH : Math.min(measure(longest(lines)), MAX_TEXT_WIDTH);
  const word = measure(longest(lines.flatMap((each) => each.split(/\s/))));
  const leastText = Math.max(1, Math.min(word, MAX_WORD_WIDTH), Math.min(line, MIN_TEXT_WIDTH));
  const least = leastText + CELL_PADDING;
  // This is NaN for a column that has not been resized.
  const resized = Number(cells[0]?.dataset.colwidth) / PIXELS_PER_EM;
  return { index, least, wanted: Math.max(least, resized || line + CELL_PADDING) };
}

/** Runs of columns that each fit the page at the smallest scale, and all start with the first. */
function splitColumns([first, ...others]: readonly Column[]) {
  if (!first) return [];
  let part = [first];
  const parts = [part];
  for (const column of others) {
    if (leastWidth(part) + column.least > PAGE_WIDTH / SMALLEST_SCALE) {
      part = [first];
      parts.push(part);
    }
    part.push(column);
  }
  return parts;
}

/** Each column gets its least width, and a share of the rest by how much more it wants. */
function shareWidth(columns: readonly Column[], room: number) {
  const spare = room - leastWidth(columns);
  const asked = wantedWidth(columns) - leastWidth(columns);
  if (asked > spare) {
    return columns.map(({ least, wanted }) => least + ((wanted - least) * spare) / asked);
  }
  return columns.map(({ wanted }) => wanted);
}

function copyRow(row: HTMLTableRowElement, columns: readonly Column[]) {
  const copy = document.createElement('tr');
  for (const { index } of columns) {
    copy.append(row.cells[index]?.cloneNode(true) ?? document.createElement('td'));
  }
  return copy;
}

function buildPart(
  table: HTMLTableElement,
  columns: readonly Column[],
  { scale, isFullWidth }: { scale: number; isFullWidth: boolean },
) {
  const room = PAGE_WIDTH / scale;
  const widths = shareWidth(columns, room);
  const total = sum(widths);
  const part = Object.assign(document.createElement('table'), { className: 'print-table' });
  if (table.dir) part.dir = table.dir;
  part.style.setProperty('--scale', String(scale));
  part.style.width = `${isFullWidth ? 100 : Math.min(100, (100 * total) / room)}%`;

  const group = part.appendChild(document.createElement('colgroup'));
  for (const width of widths) {
    const column = group.appendChild(document.createElement('col'));
    column.style.width = `${(100 * width) / total}%`;
  }

  // A table's head repeats on each page.
  const head = part.createTHead();
  const body = part.createTBody();
  for (const [at, row] of [...table.rows].entries()) {
    const section = at === 0 ? head : body;
    section.append(copyRow(row, columns));
  }
  return part;
}

function fitTable(table: HTMLTableElement, measure: Measure) {
  const rows = [...table.rows];
  const count = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: count }, (_, index) => measureColumn(rows, index, measure));
  const parts = splitColumns(columns);
  const scale = Math.min(1, ...parts.map((part) => PAGE_WIDTH / leastWidth(part)));
  // As in the editor, which gives a table a width only once all its columns have been resized.
  const isFullWidth = table.style.minWidth !== '' && parts.length === 1;
  table.replaceWith(...parts.map((part) => buildPart(table, part, { scale, isFullWidth })));
}

/** Replaces each table inside `root` with one or more that fit a page. */
export function fitTablesToPage(root: Element) {
  const measure = createMeasure();
  // Inner tables go first, as an outer one's cells are copied.
  for (const table of [...root.querySelectorAll('table')].reverse()) fitTable(table, measure);
}
