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
) {
  const groups: Group[] = [];
  let first = 0;
  let height = 0;
  for (const section of sections.length > 0 ? sections : [undefined]) {
    const count = section?.count ?? total;
    const rowsTop = height + (section ? HEADING_HEIGHT : 0);
    groups.push({ section, first, count, top: height, rowsTop });
    first += count;
    height = rowsTop + count * rowHeight;
  }

  return {
    groups,
    height,
    /** The stretch of the list, in pixels, that shows a row and any heading right above it. */
    extentOf(index: number) {
      const group = groups.findLast((each) => each.first <= index);
      const top = (group?.rowsTop ?? 0) + (index - (group?.first ?? 0)) * rowHeight;
      return { top: index === group?.first ? group.top : top, bottom: top + rowHeight };
    },
    indexAt(y: number) {
      const group = groups.findLast(({ top }) => top <= y);
      if (!group) return 0;
      const within = Math.min(Math.floor((y - group.rowsTop) / rowHeight), group.count - 1);
      return group.first + Math.max(0, within);
    },
  };
}
