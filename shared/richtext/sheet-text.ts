// Between a sheet's records and the text that people paste or type.
import Papa from 'papaparse';

export const SHEET_LIMITS = { rows: 200_000, columns: 256, cells: 1_000_000 };

export const widthOf = (records: readonly (readonly string[])[]) =>
  records.reduce((widest, { length }) => Math.max(widest, length), 0);

/** Throws if a sheet of this size is past a limit. */
export function requireSheetSize(rows: number, columns: number) {
  for (const [noun, count] of Object.entries({ rows, columns, cells: rows * columns })) {
    const limit = SHEET_LIMITS[noun as keyof typeof SHEET_LIMITS];
    if (count > limit) {
      const [most, needed] = [limit, count].map((each) => each.toLocaleString('en'));
      throw new Error(`A sheet holds up to ${most} ${noun}, and this would need ${needed}.`);
    }
  }
}

const normalizeLines = (text: string) => text.replace(/\r\n?/g, '\n').replace(/\n$/, '');

/** A cell in quotes, or else anything up to the next tab or line. */
const TSV_CELL = /"([^"]*(?:""[^"]*)*)"(?=[\t\n]|$)|[^\t\n]*/y;

/** A range as spreadsheets copy it. Quotes that no spreadsheet would have added stay in the cell. */
export function parseTsv(source: string) {
  const text = normalizeLines(source);
  const records: string[][] = [];
  for (let at = 0; at <= text.length; at = TSV_CELL.lastIndex + 1) {
    if (at === 0 || text[at - 1] === '\n') records.push([]);
    TSV_CELL.lastIndex = at;
    const [whole = '', quoted = ''] = TSV_CELL.exec(text) ?? [];
    const needsQuotes = /["\t\n]/.test(quoted);
    records.at(-1)?.push(needsQuotes ? quoted.replaceAll('""', '"') : whole);
  }
  return records;
}

export function toTsv(records: readonly (readonly string[])[]) {
  const quote = (cell: string) =>
    /^"|[\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lines = records.map((cells) => cells.map(quote).join('\t'));
  // A reader drops one closing line break, which would take an empty last row with it.
  return lines.join('\n') + (lines.length > 1 && lines.at(-1) === '' ? '\n' : '');
}

/** Tabs divide cells. So do commas, but only if every line has as many: prose has commas too. */
export function parseRecords(source: string) {
  const text = normalizeLines(source);
  const { data, errors } = Papa.parse<string[]>(text, { delimiter: ',', newline: '\n' });
  const filled = data.filter((cells) => cells.length > 1 || cells[0]);
  const width = filled[0]?.length ?? 0;
  const isCsv =
    errors.length === 0 &&
    width > 1 &&
    filled.length > 1 &&
    filled.every(({ length }) => length === width) &&
    !filled[0]?.some((name) => name.includes('\t'));
  return isCsv ? data : parseTsv(text);
}

const FIRST_LINE_AND_REST = /^\n*([^\t\n]+)\n+([^]+)$/;

/** Splits off the first line as a title, if the text reads as cells only once that line is gone. */
export function splitOffTitle(source: string) {
  const [, title, rest] = FIRST_LINE_AND_REST.exec(normalizeLines(source)) ?? [];
  const isCells = (text: string) => (parseRecords(text)[0]?.length ?? 0) > 1;
  if (!title?.trim() || !rest || isCells(source) || !isCells(rest)) return undefined;
  return { title: title.trim(), records: parseRecords(rest) };
}
