import { requireSheetSize, SHEET_LIMITS, widthOf } from '../../../../shared/notes/sheet-text.js';
import type { FormatReader } from '../format-reader.js';
import { readWholeFile, stemOf } from './whole-file.js';

const DELIMITERS = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  [',', 'commas'],
  ['|', 'vertical bars'],
]);
const SAMPLED_ROWS = 200;

/**
 * A quote that does not close at the end of a cell is part of the cell. Papa Parse would take the
 * rows that follow into it. A row is cut off once it is too wide for a sheet.
 */
function* rowsIn(text: string, delimiter: string) {
  const ends = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}\\n`;
  // People write `a, "b, c"`, with a space before the quote.
  const padding = delimiter === ' ' ? '' : ' *';
  const cell = new RegExp(`${padding}"([^"]*(?:""[^"]*)*)"(?=[${ends}]|$)|[^${ends}]*`, 'y');
  let row = { cells: [] as string[], width: 0, hasStrayQuote: false };
  for (let at = 0; at <= text.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    const [whole = '', quoted] = cell.exec(text) ?? [];
    if ((row.width += 1) <= SHEET_LIMITS.columns) {
      row.cells.push(quoted?.replaceAll('""', '"') ?? whole);
    }
    row.hasStrayQuote ||= quoted === undefined && whole.startsWith('"');
    if (text[cell.lastIndex] === delimiter) continue;
    yield row;
    row = { cells: [], width: 0, hasStrayQuote: false };
  }
}

/** How well a delimiter makes a table: by dividing each row, into as many cells, outside quotes. */
function measure(text: string, delimiter: string) {
  const widths = new Map<number, number>();
  let [rows, divided, strays] = [0, 0, 0];
  for (const { cells, width, hasStrayQuote } of rowsIn(text, delimiter)) {
    if (width === 1 && !cells[0]?.trim()) continue;
    if (width > 1) widths.set(width, (widths.get(width) ?? 0) + 1);
    divided += Number(width > 1);
    strays += Number(hasStrayQuote);
    if ((rows += 1) === SAMPLED_ROWS) break;
  }
  const [width = 1, regular = 0] = [...widths].sort((a, b) => b[1] - a[1])[0] ?? [];
  const score = (divided + regular - strays) / rows;
  return { delimiter, width, score, isLikely: divided * 2 > rows };
}

function findDelimiter(text: string, isTsv: boolean, warn: (message: string) => void) {
  const likely = [...DELIMITERS.keys()]
    .map((delimiter) => measure(text, delimiter))
    .filter(({ isLikely }) => isLikely)
    .sort((a, b) => b.score - a.score || b.width - a.width);
  if (isTsv && likely.some(({ delimiter }) => delimiter === '\t')) return '\t';
  const [best, second] = likely;
  if (!best || (isTsv && best.score < 2)) return isTsv ? '\t' : ',';
  if (second && best.score - second.score < 0.1) {
    const [chosen, other] = [best, second].map(({ delimiter }) => DELIMITERS.get(delimiter));
    warn(
      `Its cells could be divided by ${chosen} or by ${other}, and ${chosen} were taken. A first line of “sep=${second.delimiter}” chooses ${other}.`,
    );
  }
  return best.delimiter;
}

/** CSV or TSV as a sheet. The first row names the columns, and no cell is interpreted. */
export const readCsvFile: FormatReader = async (file, collector) => {
  const warn = (message: string) => collector.warn(file.path, message);
  const whole = await readWholeFile(file, collector);
  const [hint = '', , stated] = /^("?)sep=([^"\n])\1\2*(?:\n|$)/i.exec(whole) ?? [];
  let end = whole.length;
  while (whole[end - 1] === '\n') end -= 1;
  const text = whole.slice(hint.length, end).replace(/^\n+/, '');
  const delimiter = stated ?? findDelimiter(text, /\.(tsv|tab)$/i.test(file.name), warn);

  const records: string[][] = [];
  let [rows, columns, strayAt] = [0, 0, 0];
  for (const { cells, width, hasStrayQuote } of rowsIn(text, delimiter)) {
    [rows, columns] = [rows + 1, Math.max(columns, width)];
    if (hasStrayQuote) strayAt ||= rows;
    // Past a limit the rows are only counted, so that the refusal can give their number.
    const fits = (rows - 1) * columns <= SHEET_LIMITS.cells && rows - 1 <= SHEET_LIMITS.rows;
    if (fits) records.push(cells);
  }
  requireSheetSize(rows - 1, columns);
  if (strayAt) {
    warn(`Row ${strayAt} has a quote that does not enclose a cell. It was kept as text.`);
  }

  const [name, width] = [stemOf(file), widthOf(records)];
  for (const cells of records) while (cells.length < width) cells.push('');
  await collector.note({
    path: file.path,
    id: collector.idFor('sheet', name, JSON.stringify(records)),
    folders: file.folders,
    createdAt: file.createdAt,
    updatedAt: file.modifiedAt,
    content: { yaml: `title: ${JSON.stringify(name)}\n`, mode: 'sheet', records },
  });
};
