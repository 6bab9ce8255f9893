export type SortDirection = 'ascending' | 'descending';

const CURRENCY_OR_SPACE = /[\p{Sc}%\s']/gu;
/** `1,234.5`, and then `1.234,5`. A number that fits both is read the first way. */
const WITH_POINT = /^[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d+)?$/;
const WITH_COMMA = /^[-+]?(\d{1,3}(\.\d{3})+|\d+)(,\d+)?$/;

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

function numberIn(cell: string) {
  const text = cell.replace(CURRENCY_OR_SPACE, '').replace('−', '-');
  if (!/\d/.test(text)) return undefined;
  if (WITH_POINT.test(text)) return Number(text.replaceAll(',', ''));
  return WITH_COMMA.test(text) ? Number(text.replaceAll('.', '').replace(',', '.')) : undefined;
}

type Key = { index: number; text: string; number: number | undefined };

function compare(a: Key, b: Key) {
  if (a.number === undefined && b.number === undefined) return collator.compare(a.text, b.text);
  return (a.number ?? Infinity) - (b.number ?? Infinity);
}

/** The indexes of a column's cells, sorted: numbers before words, and empty cells always last. Ties stay. */
export function sortedIndexes(cells: readonly string[], direction: SortDirection) {
  const keys = cells.map((cell, index) => ({ index, text: cell.trim(), number: numberIn(cell) }));
  const sign = direction === 'ascending' ? 1 : -1;
  keys.sort((a, b) => Number(a.text === '') - Number(b.text === '') || sign * compare(a, b));
  return keys.map(({ index }) => index);
}
