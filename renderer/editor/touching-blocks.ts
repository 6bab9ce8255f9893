// A cut, a paste or a drop can leave one list right under another, each counting from 1, or a
// quote under a quote.
import type { Node } from 'prosemirror-model';
import { Plugin } from 'prosemirror-state';
import type { StepMap } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';
import { isSameList } from './lists.js';
import { mapsOfRestructuring } from './undo-steps.js';

type Range = { from: number; to: number };

/** Where each of these steps changed the document, in positions after the last one. */
function findChangedRanges(maps: StepMap[]) {
  let ranges: Range[] = [];
  for (const map of maps) {
    ranges = ranges.map(({ from, to }) => ({ from: map.map(from, -1), to: map.map(to, 1) }));
    map.forEach((_oldFrom, _oldTo, from, to) => ranges.push({ from, to }));
  }
  return ranges;
}

const isQuote = (node: Node | null) => node?.type === schema.nodes.blockquote;

/** The positions in a range that lie between two quotes, or two lists of one kind. */
function findSeams(doc: Node, { from, to }: Range) {
  const seams: number[] = [];
  doc.nodesBetween(from, Math.min(to + 1, doc.content.size), (node, pos, parent, index) => {
    const above = parent?.maybeChild(index - 1) ?? null;
    const isSameKind = isSameList(above, node) || (isQuote(above) && isQuote(node));
    if (pos >= from && isSameKind) seams.push(pos);
    return !node.isTextblock;
  });
  return seams;
}

/** Joins the lists and quotes that a local edit brings together. Others in the note stay apart. */
export const touchingBlocks = () =>
  new Plugin({
    appendTransaction(transactions, _before, state) {
      const maps = mapsOfRestructuring(transactions);
      if (!maps) return null;
      const ranges = findChangedRanges(maps);
      const seams = new Set(ranges.flatMap((range) => findSeams(state.doc, range)));
      const { tr } = state;
      for (const pos of [...seams].sort((a, b) => b - a)) tr.join(pos);
      return tr.docChanged ? tr : null;
    },
  });
