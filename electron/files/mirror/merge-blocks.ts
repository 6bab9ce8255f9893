// Markdown does not carry all that a note holds, such as empty lines and the widths of columns.
// This makes a file's change to the note's own blocks, so that the rest stays.
import { Fragment, type Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { alignBlocks } from './words.js';

const isBlank = (node: Node) => node.isTextblock && node.childCount === 0;

const describe = (node: Node) => ({
  key: JSON.stringify(node),
  text: node.textBetween(0, node.content.size, ' ', ' '),
});

const align = (before: readonly Node[], after: readonly Node[]) =>
  alignBlocks(before.map(describe), after.map(describe));

function mergeChildren(held: Node, from: Node, to: Node) {
  const holders = align(held.children, from.children);
  const readAs = new Map(holders.map((holder, at) => [holder, from.child(at)]));
  // Where blocks do not come back one for one, as in a cell, the file's take their place.
  const isFaithful =
    !readAs.has(undefined) && held.children.every((node, at) => readAs.has(at) || isBlank(node));
  const old: { node: Node; was: Node; blanksBefore: Node[] }[] = [];
  let blanks: Node[] = [];
  for (const [at, node] of held.children.entries()) {
    const read = readAs.get(at);
    const isTable = node.type === schema.nodes.table && read?.type === node.type;
    const was = isFaithful || isTable ? read : node;
    if (was) old.push({ node, was, blanksBefore: blanks });
    blanks = was ? [] : [...blanks, node];
  }

  const sources = align(
    old.map(({ was }) => was),
    to.children,
  );
  let passed = 0;
  /** Empty lines stay, even if the block after them has gone. */
  const blanksUpTo = (end: number) =>
    old.slice(passed, (passed = end)).flatMap(({ blanksBefore }) => blanksBefore);
  const merged = to.children.flatMap((target, at) => {
    const index = sources[at];
    const source = old[index ?? -1];
    if (index === undefined || !source) return target;
    return [...blanksUpTo(index + 1), mergeBlock(source.node, source.was, target)];
  });
  return Fragment.from([...merged, ...blanksUpTo(old.length), ...blanks]);
}

/** `held` with the change from `from` to `to`, where `from` is as much of `held` as Markdown carries. */
export function mergeBlock(held: Node, from: Node, to: Node): Node {
  if (from.eq(to)) return held;
  if (held.type !== to.type || from.type !== to.type) return to;
  const changed = Object.entries(to.attrs).filter(
    ([name, value]) => name !== 'colwidth' && value !== from.attrs[name],
  );
  const attrs = { ...held.attrs, ...Object.fromEntries(changed) };
  if (from.content.eq(to.content)) return to.type.create(attrs, held.content);
  return to.type.create(attrs, to.isTextblock ? to.content : mergeChildren(held, from, to));
}
