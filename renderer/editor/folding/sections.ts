import type { Node } from 'prosemirror-model';

/** A heading and what it folds. `index` and `endIndex` count the note's top-level blocks. */
export type Section = {
  index: number;
  /** The index of the heading that ends the section, or the number of blocks if none does. */
  endIndex: number;
  /** Just before the heading. */
  pos: number;
  /** The range under the heading. */
  from: number;
  to: number;
};

const levelOf = ({ attrs }: Node) => (attrs.level as number | null | undefined) ?? Infinity;

/** The section of the block at `index`, if that is a heading, not the title, with blocks under it. */
export function sectionAt(doc: Node, index: number): Section | undefined {
  const heading = doc.maybeChild(index);
  if (!heading || index === 0 || levelOf(heading) === Infinity) return undefined;
  const pos = doc.resolve(0).posAtIndex(index);
  const from = pos + heading.nodeSize;
  let endIndex = index + 1;
  let to = from;
  while (endIndex < doc.childCount && levelOf(doc.child(endIndex)) > levelOf(heading)) {
    to += doc.child(endIndex).nodeSize;
    endIndex += 1;
  }
  return to > from ? { index, endIndex, pos, from, to } : undefined;
}

/** The innermost section that a position is in, be it in the heading or under it. */
export function sectionAround(doc: Node, pos: number) {
  const at = doc.resolve(pos).index(0);
  for (let index = at; index > 0; index -= 1) {
    const section = sectionAt(doc, index);
    if (section && section.endIndex > at) return section;
  }
  return undefined;
}

/** Whether any of a range, or a cursor, is under the section's heading. */
export const reachesInto = (section: Section, { from, to }: { from: number; to: number }) =>
  from === to ? from >= section.from && to <= section.to : from < section.to && to > section.from;
