// Ranges as spreadsheets write them in plain text: a line for each row, and tabs between cells.
import type { Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';

const cellText = ({ content }: Node) =>
  content.textBetween(0, content.size, ' ').replace(/[\t\n]/g, ' ');

export const rowText = (row: Node) => row.children.map(cellText).join('\t');

/** The table that text stands for, if its lines all have the same number of tabs. */
export function readRange(text: string) {
  const rows = text
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split('\t'));
  const width = rows[0]?.length ?? 0;
  const isIndented = rows.every(([first]) => first === '');
  if (width < 2 || isIndented || rows.some(({ length }) => length !== width)) return undefined;
  const toCell = (words: string) =>
    schema.node(
      'table_cell',
      null,
      schema.node('paragraph', null, words ? schema.text(words) : []),
    );
  return schema.node(
    'table',
    null,
    rows.map((cells) => schema.node('table_row', null, cells.map(toCell))),
  );
}
