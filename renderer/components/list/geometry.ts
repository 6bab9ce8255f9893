// Where each row and heading of the list lies, worked out from the sections' counts alone.
import type { Section } from '../../../shared/notes/sections.js';

export const HEADING_HEIGHT = 34;

/** A section's heading and rows, or all the rows of a list without sections. */
export type Group = {
  section?: Section;
  /** The index of its first row. */
  first: number;
  count: number;
  /** Where its heading and its rows start, in pixels. */
  top: number;
  rowsTop: number;
};

export function layOut(
  { total, sections }: { total: number; sections: Section[] },
  rowHeight: number,
  columns = 1,
) {
  const groups: Group[] = [];
  let first = 0;
  let height = 0;
  for (const section of sections.length > 0 ? sections : [undefined]) {
    const count = section?.count ?? total;
    const rowsTop = height + (section ? HEADING_HEIGHT : 0);
    groups.push({ section, first, count, top: height, rowsTop });
    first += count;
    height = rowsTop + Math.ceil(count / columns) * rowHeight;
  }

  return {
    groups,
    height,
    /** The stretch of the list, in pixels, that shows a row and any heading right above it. */
    extentOf(index: number) {
      const group = groups.findLast((each) => each.first <= index);
      const row = Math.floor((index - (group?.first ?? 0)) / columns);
      const top = (group?.rowsTop ?? 0) + row * rowHeight;
      return { top: group && row === 0 ? group.top : top, bottom: top + rowHeight };
    },
    /** The note above or below one, or the last of that row if it is shorter. */
    stepFrom(index: number, rows: 1 | -1) {
      const group = groups.findLast((each) => each.first <= index);
      if (!group) return index;
      const column = (index - group.first) % columns;
      const rowStart = index - column;
      const end = group.first + group.count;
      const inNextRow = rows > 0 ? Math.min(rowStart + columns, end) : rowStart - 1;
      const next = groups.findLast((each) => each.first <= inNextRow);
      if (!next || inNextRow >= total) return index;
      const nextStart = inNextRow - ((inNextRow - next.first) % columns);
      return Math.min(nextStart + column, next.first + next.count - 1);
    },
    /** The first note in the row at a height. */
    indexAt(y: number) {
      const group = groups.findLast(({ top }) => top <= y);
      if (!group) return 0;
      const lastRow = Math.ceil(group.count / columns) - 1;
      const row = Math.min(Math.floor((y - group.rowsTop) / rowHeight), lastRow);
      return group.first + Math.max(0, row) * columns;
    },
  };
}
