// A sheet of Standard Notes' spreadsheet editor. It lists only the cells in use, each with its column.
import { requireSheetSize } from '../../../../../shared/richtext/sheet-text.js';
import { recordsIn, textIn, type Fields } from '../json-export.js';
import { escapeValue } from './lexical.js';

/** As in Excel, a date is a number of days since this one. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const DAY_MS = 86_400_000;
const MAX_DAYS = 2_900_000;
/** The parts of a number's format that are literal text, a colour or a locale. */
const NOT_PATTERN = /"[^"]*"|\[[^\]]*\]|\\./g;
const DATE_PATTERN = /^(?=.*[dyhs])(?:[dmyhs\s/:.,;@-]|am\/pm)+$/i;
/** Hours, minutes or seconds that go on past a day. */
const DURATION = /\[[hms]+\]/i;
/** A currency or unit: in quotes, as in `[$€-407]`, or bare. */
const UNIT = /"([^"]+)"|\[\$([^\]-]+)|(?<!\[)(\p{Sc}|\b[A-Z]{3}\b)/u;

/** Multiplying leaves noise in the last digits. */
const times = (value: number, factor: number) => Number((value * factor).toPrecision(15));

function formatDays(days: number, pattern: string) {
  const time = new Date(DAY_ZERO + Math.round((days * DAY_MS) / 1000) * 1000).toISOString();
  const day = /[dy]/i.test(pattern) ? time.slice(0, 10) : '';
  const clock = /[hs]/i.test(pattern) ? time.slice(11, 19).replace(/:00$/, '') : '';
  return `${day} ${clock}`.trim();
}

/** A number keeps all its digits, and what its format says that it is: a time, a share or money. */
function formatNumber(value: number, format: string) {
  const pattern = format.replace(NOT_PATTERN, '');
  if (DURATION.test(format)) return `${times(value, 24)} h`;
  const isDate = DATE_PATTERN.test(pattern);
  if (isDate) return value >= 0 && value < MAX_DAYS ? formatDays(value, pattern) : String(value);
  if (pattern.includes('%')) return `${times(value, 100)}%`;
  const unit = UNIT.exec(format)?.slice(1).find(Boolean) ?? '';
  return `${value} ${unit.trim()}`.trim();
}

function cellToHtml({ value, format, formula, link, comment }: Fields) {
  let shown = typeof value === 'boolean' ? String(value) : textIn(value);
  if (typeof value === 'number') shown = formatNumber(value, textIn(format));
  const text = escapeValue(shown || link);
  const remarks = [textIn(formula) && `=${textIn(formula)}`, textIn(comment)].filter(Boolean);
  return [
    textIn(link) ? `<a href="${escapeValue(link)}">${text}</a>` : text,
    ...remarks.map((remark) => `(${escapeValue(remark)})`),
  ]
    .join(' ')
    .trim();
}

/** Empty rows and columns are left out. A sheet with nothing in it gives ''. */
export function sheetToHtml(sheet: Fields) {
  const rows = recordsIn(sheet.rows).map(({ cells }) => {
    const all = recordsIn(cells).map(
      (cell, at) => [Number(cell.index ?? at), cellToHtml(cell)] as const,
    );
    return new Map(all.filter(([, html]) => html));
  });
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))].sort((a, b) => a - b);
  if (columns.length === 0) return '';
  requireSheetSize(rows.length, columns.length);
  const html = rows
    .filter((row) => row.size > 0)
    .map((row) => `<tr>${columns.map((at) => `<td>${row.get(at) ?? ''}`).join('')}`);
  return `<table>${html.join('')}</table>`;
}
