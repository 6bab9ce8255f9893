import Papa from 'papaparse';
import { alignLines } from './diff/align.js';
import type { Sheet } from './sheet.js';

/** The column names, then a record per row. */
export function readRecords(sheet: Sheet) {
  const columns = sheet.getColumns();
  if (columns.length === 0) return [];
  return [
    columns.map(({ name }) => name),
    ...sheet.getRowIds().map((rowId) => columns.map(({ id }) => sheet.getCell(rowId, id))),
  ];
}

/** The column names and each row as people would read them, one at a time. */
export function* sheetLines(sheet: Sheet) {
  const filled = (cells: string[]) => cells.filter((cell) => cell.trim());
  const columns = sheet.getColumns();
  yield filled(columns.map(({ name }) => name)).join(' · ');
  for (const rowId of sheet.getRowIds()) {
    yield filled(columns.map(({ id }) => sheet.getCell(rowId, id))).join('\t');
  }
}

export function readCsv(sheet: Sheet) {
  const records = readRecords(sheet);
  // Unquoted, a lone empty cell would read as the end of the text.
  const quotes = (value: string) => value === '' && records[0]?.length === 1;
  return records.length === 0 ? '' : Papa.unparse(records, { newline: '\n', quotes });
}

function parseCsv(csv: string) {
  const text = csv.replace(/\r?\n$/, '');
  const { data, errors } = Papa.parse<string[]>(text, { delimiter: ',' });
  // Prose with stray quotes is not CSV. A cell per line keeps every character of it.
  return errors.length === 0 ? data : text.split(/\r?\n/).map((line) => [line]);
}

export const writeCsv = (sheet: Sheet, csv: string) => writeRecords(sheet, parseCsv(csv));

/** Rows and columns that are kept or edited keep their ids. */
export function writeRecords(sheet: Sheet, [header = [], ...records]: readonly string[][]) {
  const width = records.reduce((widest, { length }) => Math.max(widest, length), header.length);
  const pad = (cells: string[]) => Array.from({ length: width }, (_, at) => cells[at] ?? '');
  const names = pad(header);

  const columnIds = reconcile({
    before: sheet.getColumns().map(({ id, name }) => ({ id, key: name })),
    after: names,
    remove: sheet.deleteColumn,
    insert: (index, count) => sheet.insertColumns(index, names.slice(index, index + count)),
  });
  columnIds.forEach((id, at) => sheet.renameColumn(id, names[at] ?? ''));

  const rowIds = reconcile({
    before: sheet.getRowIds().map((id) => ({
      id,
      key: columnIds.map((columnId) => sheet.getCell(id, columnId)).join('\0'),
    })),
    after: records.map((record) => pad(record).join('\0')),
    remove: sheet.deleteRow,
    insert: sheet.insertRows,
  });
  rowIds.forEach((rowId, row) =>
    columnIds.forEach((id, column) => sheet.setCell(rowId, id, records[row]?.[column] ?? '')),
  );
}

/**
 * Removes and inserts rows or columns until there is one for each key in `after`. Returns their
 * ids.
 */
function reconcile({
  before,
  after,
  remove,
  insert,
}: {
  before: { id: string; key: string }[];
  after: string[];
  remove: (id: string) => void;
  insert: (index: number, count: number) => string[];
}) {
  const sources = alignLines(
    before.map(({ key }) => key),
    after,
  );
  const kept = new Set(sources);
  for (const [at, { id }] of before.entries()) {
    if (!kept.has(at)) remove(id);
  }

  const ids: string[] = [];
  while (ids.length < sources.length) {
    const existing = before[sources[ids.length] ?? -1];
    if (existing) {
      ids.push(existing.id);
    } else {
      let end = ids.length;
      while (end < sources.length && sources[end] === undefined) end += 1;
      for (const id of insert(ids.length, end - ids.length)) ids.push(id);
    }
  }
  return ids;
}
