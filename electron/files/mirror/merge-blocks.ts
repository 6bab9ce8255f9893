// Markdown does not carry all that a note holds, such as empty lines and the widths of columns.
// This applies a file's change to the note's own blocks, so that the rest stays. It takes three nodes:
//
//   held   The block as the note holds it.
//   from   The same block as it reads back from the file's old text.
//   to     The block in the file's new text.
import { Fragment, type Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { alignBlocks } from '../../../shared/workspace/content/diff/align.js';

const isBlank = (node: Node) => node.isTextblock && node.childCount === 0;

const describe = (node: Node) => ({
  key: JSON.stringify(node),
  text: node.textBetween(0, node.content.size, ' ', ' '),
});

/** For each node in `after`, the index of the one in `before` that it continues. */
export const alignNodes = (before: readonly Node[], after: readonly Node[]) =>
  alignBlocks(before.map(describe), after.map(describe));

/** Gives the content of a paragraph or code block that has changed. */
type MergeText = (held: Node, from: Node, to: Node) => Fragment;

const takeNewText: MergeText = (_held, _from, to) => to.content;

function mergeChildren(held: Node, from: Node, to: Node, mergeText: MergeText) {
  const heldIndexes = alignNodes(held.children, from.children);
  const readAs = new Map(heldIndexes.map((heldIndex, at) => [heldIndex, from.child(at)]));
  // If the blocks do not read back one for one, as in a table cell, the file's blocks replace them.
  const isFaithful =
    !readAs.has(undefined) && held.children.every((node, at) => readAs.has(at) || isBlank(node));
  /** The held blocks, each with how it read back and with the empty lines that come before it. */
  const old: { node: Node; was: Node; blanksBefore: Node[] }[] = [];
  let blanks: Node[] = [];
  for (const [at, node] of held.children.entries()) {
    const read = readAs.get(at);
    const isTable = node.type === schema.nodes.table && read?.type === node.type;
    const was = isFaithful || isTable ? read : node;
    if (was) old.push({ node, was, blanksBefore: blanks });
    blanks = was ? [] : [...blanks, node];
  }

  const sources = alignNodes(
    old.map(({ was }) => was),
    to.children,
  );
  let passed = 0;
  /** Empty lines stay, even if the block after them has gone. */
  function blanksUpTo(end: number) {
    const blocks = old.slice(passed, end);
    passed = end;
    return blocks.flatMap(({ blanksBefore }) => blanksBefore);
  }
  const merged = to.children.flatMap((target, at) => {
    const index = sources[at];
    const source = old[index ?? -1];
    if (index === undefined || !source) return target;
    return [...blanksUpTo(index + 1), mergeBlock(source.node, source.was, target, mergeText)];
  });
  return Fragment.from([...merged, ...blanksUpTo(old.length), ...blanks]);
}

/** Returns `held` with the change from `from` to `to`. */
export function mergeBlock(held: Node, from: Node, to: Node, mergeText = takeNewText): Node {
  if (from.eq(to)) return held;
  if (held.type !== to.type || from.type !== to.type) return to;
  const changed = Object.entries(to.attrs).filter(
    ([name, value]) => name !== 'colwidth' && value !== from.attrs[name],
  );
  const attrs = { ...held.attrs, ...Object.fromEntries(changed) };
  if (from.content.eq(to.content)) return to.type.create(attrs, held.content);
  const content = to.isTextblock
    ? mergeText(held, from, to)
    : mergeChildren(held, from, to, mergeText);
  return to.type.create(attrs, content);
}
