// Lays a table's rows out as its file does, and keeps the spelling of the cells that have not changed.
import { isPadded, openingOf, type Habits } from './habits.js';
import type { Line } from './lines.js';
import type { Speller } from './link-spellings.js';
import type { Source } from './sources.js';

/** The table that was edited, and its rows as the writer gives them. */
type OldTable = { source: Source; written: readonly string[] };

const USUAL_HEADER = '| a |';
const BAR = /(?<!\\)\|/;

const cellsIn = (row: string) =>
  row
    .trim()
    .replace(/^[>\s]*\|?|(?<!\\)\|$/g, '')
    .split(BAR);

const textsIn = (row: string) => cellsIn(row).map((cell) => cell.trim());

/** Pads a table's rows: to the widths of its old second row if it still fits them, or else to its own. */
function padRows(table: readonly string[][], oldRule: string) {
  const oldWidths = cellsIn(oldRule).map((cell) => cell.length - '  '.length);
  const widths =
    oldRule && oldWidths.length === table[0]?.length
      ? oldWidths
      : table.reduce<number[]>(
          (most, row) => row.map((cell, at) => Math.max(cell.length, most[at] ?? 0)),
          [],
        );
  return table.map((row, index) => {
    const cells = row.map((cell, at) => {
      const width = widths[at] ?? 0;
      if (index !== 1) return cell.padEnd(width);
      return cell.replace('-', '-'.repeat(Math.max(1, width - cell.length + 1)));
    });
    return `| ${cells.join(' | ')} |`;
  });
}

/** A row with outer bars only if the header has them, and likewise with spaces. */
function likeHeader(cells: readonly string[], header: string) {
  const written = header.replace(/^[>\s]*/, '').trimEnd();
  const space = /\s\||\|\s/.test(written) ? ' ' : '';
  const row = cells.join(`${space}|${space}`);
  const hasBars = written.startsWith('|') || cells.includes('') || cells.length < 2;
  return hasBars ? `|${space}${row}${space}|` : row;
}

/** For each cell as the writer gives it, its spelling in the file. */
function findCellSpellings({ source, written }: OldTable, lines: readonly Line[]) {
  const spellings = new Map<string, string>();
  for (const [index, row] of written.entries()) {
    const cells = textsIn(row);
    const line = index === 0 ? openingOf(source, lines) : lines[source.first + index]?.text;
    const inFile = textsIn(line ?? '');
    if (inFile.length !== cells.length) continue;
    for (const [at, cell] of cells.entries()) spellings.set(cell, inFile[at] ?? cell);
  }
  return spellings;
}

/**
 * @param rows as the writer gives them
 * @param keptRule the old table's second row, if that stays
 */
export function spellTable(
  rows: readonly string[],
  old: OldTable | undefined,
  keptRule: string,
  { lines, habits, speller }: { lines: readonly Line[]; habits: Habits; speller: Speller },
) {
  const spellings = old && findCellSpellings(old, lines);
  const table = rows.map((row) =>
    textsIn(row).map((cell) => spellings?.get(cell) ?? speller.spell(cell, true)),
  );
  if (old ? isPadded(old.source, lines) : habits.padsTables) return padRows(table, keptRule);
  const header = old ? openingOf(old.source, lines) : USUAL_HEADER;
  return table.map((cells) => likeHeader(cells, header));
}
