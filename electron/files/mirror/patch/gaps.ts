// A *gap* is the lines between two blocks: blank lines, and the definitions of links. It stays before
// the block that it was before.
import type { Node } from 'prosemirror-model';
import { needsBlankLine } from '../../../../shared/richtext/markdown/blank-lines.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { isBlank, type Line } from './lines.js';
import type { Child, Container, Reach } from './pair-blocks.js';
import type { Prefix } from './sources.js';

const { doc, list, list_item: listItem, horizontal_rule: rule } = schema.nodes;

export type WriteChild = (child: Child, prefix: Prefix, at: number) => Line[];

/** Whether two blocks need blank lines in the same places. */
const isSameKind = (a: Node, b: Node | undefined) =>
  a.type === b?.type &&
  a.attrs.level === b.attrs.level &&
  (a.childCount === 0) === (b.childCount === 0);

const mustBeApart = (above: Node, below: Node) =>
  below.type !== listItem && (below.type === rule || needsBlankLine(above, below));

/** A block that had its first line to itself keeps its own indentation. */
function prefixOnOwnLine({ source }: Child, usual: Prefix) {
  const rest =
    source && source.prefix.first === source.prefix.rest ? source.prefix.rest : usual.rest;
  return { first: rest, rest };
}

/** A container's lines: those that `write` gives for each of its blocks, with the gaps around them. */
export function joinChildren(
  { node: parent, source, prefix }: Container,
  children: readonly Child[],
  write: WriteChild,
  { lines, reach }: { lines: readonly Line[]; reach: Reach },
) {
  const old = source?.children ?? [];
  const gaps = old.map(({ first }, at) => lines.slice((old[at - 1]?.last ?? first) + 1, first));
  const hasGapAt = (index: number) => Boolean(gaps[index]?.length);
  /** The gaps of removed blocks go with them, unless they define links. */
  const definitionsIn = (from: number, to: number) =>
    gaps
      .slice(from, to)
      .filter((gap) => !gap.every(isBlank))
      .flat();

  const isAsBefore = (child: Child) =>
    reach !== 'blocks'
      ? isSameKind(child.node, old[child.oldIndex ?? -1]?.node)
      : child.source !== undefined;

  /** For two blocks with no gap of their own. They get a blank line if they need one, or if those nearby have one. */
  function wantsBlank(above: Child, below: Child, nextOld: number) {
    const wereNeighbours = (above.oldIndex ?? NaN) + 1 === below.oldIndex;
    if (wereNeighbours && isAsBefore(above) && isAsBefore(below)) return false;
    if (reach === 'blocks' || mustBeApart(above.node, below.node)) return true;
    if (parent.type === listItem) return false;
    const isBetweenOld = nextOld > 0 && nextOld < old.length;
    if (isBetweenOld) return hasGapAt(nextOld);
    if (parent.type !== list) return true;
    return old.length < 2
      ? parent.attrs.loose === true
      : hasGapAt(nextOld === 0 ? 1 : old.length - 1);
  }

  // An item's or a quote's marker can have a line to itself.
  const opening = source && old[0] ? lines.slice(source.first, old[0].first) : [];
  const marker = prefix.first.trimEnd();
  if (parent.type !== doc && opening[0] && opening[0].text.trimEnd() !== marker) {
    opening[0] = { text: marker };
  }

  const blankLine = { text: prefix.rest.trimEnd() };
  /** A definition cannot start right below a paragraph, so it needs a blank line below a new neighbour. */
  function setApart(gap: Line[], above: Child | undefined) {
    const [first] = gap;
    if (!above || !first || isBlank(first)) return gap;
    const wasBelow = above.source?.node.eq(above.node) && lines[above.source.last + 1] === first;
    const staysHeading = above.node.attrs.level && above.source;
    return wasBelow || staysHeading ? gap : [blankLine, ...gap];
  }

  const parts = [opening];
  let nextOld = 0;
  for (const [at, child] of children.entries()) {
    const above = children[at - 1];
    const { oldIndex } = child;
    const gap =
      oldIndex === undefined
        ? []
        : [...definitionsIn(nextOld, oldIndex), ...(gaps[oldIndex] ?? [])];
    if (above || !gap.every(isBlank)) parts.push(setApart(gap, above));
    if (above && gap.length === 0 && wantsBlank(above, child, oldIndex ?? nextOld)) {
      parts.push([blankLine]);
    }
    const isOnOpeningLine = !above && opening.length === 0 && parent.type !== doc;
    parts.push(write(child, isOnOpeningLine ? prefix : prefixOnOwnLine(child, prefix), at));
    if (oldIndex !== undefined) nextOld = oldIndex + 1;
  }
  const tail = source ? lines.slice((old.at(-1)?.last ?? source.last) + 1, source.last + 1) : [];
  parts.push(setApart([...definitionsIn(nextOld, old.length), ...tail], children.at(-1)));
  return parts.flat();
}
