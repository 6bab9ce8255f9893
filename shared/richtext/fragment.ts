import type { Node } from 'prosemirror-model';
import { updateYFragment } from 'y-prosemirror';
import * as Y from 'yjs';
import { rewrite } from '../workspace/content/moves/rewrite.js';
import type { Element, Node as TreeNode, Style } from '../workspace/content/moves/tree.js';
import { stringIn } from '../workspace/yjs/item-content.js';
import { firstItemOf, mapItemsOf, rightOf } from '../workspace/yjs/items.js';
import { isKnownContent } from './compatibility.js';
import { schema } from './schema.js';

function requireKnown(fragment: Y.XmlFragment) {
  if (!isKnownContent(fragment)) throw new Error('Update Russet to edit this note.');
}

function readText(text: Y.XmlText, nodes: Node[]) {
  const item = firstItemOf(text);
  // Text that was written at once and has no marks is one item, and needs no delta.
  const isOneItem = item !== null && rightOf(item) === null && !item.deleted;
  const plainText = isOneItem ? stringIn(item) : undefined;
  if (plainText !== undefined) {
    nodes.push(schema.text(plainText));
    return;
  }
  const delta = text.toDelta() as { insert: string; attributes?: Record<string, object> }[];
  for (const { insert, attributes = {} } of delta) {
    const marks = Object.entries(attributes).map(([name, attrs]) => schema.mark(name, attrs));
    nodes.push(schema.text(insert, marks));
  }
}

function readChildren(parent: Y.XmlFragment) {
  const nodes: Node[] = [];
  for (const child of parent.toArray()) {
    if (child instanceof Y.XmlText) {
      readText(child, nodes);
      continue;
    }
    const element = child as Y.XmlElement;
    const type = schema.nodes[element.nodeName as 'paragraph'];
    const content = readChildren(element);
    // Concurrent deletions can leave a list with no items.
    if (content.length > 0 || type.contentMatch.validEnd) {
      const attributes = mapItemsOf(element).size > 0 ? element.getAttributes() : null;
      nodes.push(type.create(attributes, content));
    }
  }
  return nodes;
}

/** Reads known content. Unlike y-prosemirror's readers, it never changes the fragment. */
export function readDocument(fragment: Y.XmlFragment) {
  const blocks = readChildren(fragment);
  return schema.node('doc', null, blocks.length > 0 ? blocks : schema.node('paragraph'));
}

/** Yjs passes a new element's children as arguments, and many more than this overflow the stack. */
const MAX_CHILDREN = 100_000;

/** Refuses a document that cannot be written. */
export function requireWritable(doc: Node) {
  doc.descendants(({ childCount, isTextblock }) => {
    if (childCount <= MAX_CHILDREN) return !isTextblock;
    throw new Error(
      'A paragraph has more than 50,000 lines, or a list or table more than 100,000 rows.',
    );
  });
}

/** A node as plain values, without sources. */
export function toTree(node: Node): TreeNode {
  if (node.text !== undefined) {
    const marks = node.marks.map(({ type, attrs }) => [type.name, { ...attrs }]);
    return { text: node.text, style: Object.fromEntries(marks) as Style };
  }
  const style = Object.fromEntries(
    Object.entries(node.attrs).filter(([, value]) => value !== null),
  );
  return { name: node.type.name, style, children: node.children.map(toTree) };
}

export const toBlocks = (nodes: readonly Node[]) => nodes.map(toTree) as Element[];

/** Makes the fragment hold `doc`. It changes only what differs, and records what has moved. */
export function writeDocument(fragment: Y.XmlFragment, doc: Node) {
  requireKnown(fragment);
  requireWritable(doc);
  if (fragment.length > 0) return rewrite(fragment, toBlocks(doc.children));
  // An import must make the same Yjs items from the same file in every version of Russet. Otherwise
  // two imports of one file would not merge.
  updateYFragment(fragment.doc as Y.Doc, fragment, doc, { mapping: new Map(), isOMark: new Map() });
}

const isBlank = (doc: Node) =>
  doc.childCount === 1 && doc.child(0).isTextblock && doc.child(0).content.size === 0;

/**
 * Adds `doc` at the end of the fragment, without rewriting the existing content. If the fragment
 * ends in a list and `doc` starts with one, they become one list, provided that both are numbered
 * or neither is.
 */
export function appendDocument(fragment: Y.XmlFragment, doc: Node) {
  requireKnown(fragment);
  if (isBlank(doc)) return;
  const ydoc = fragment.doc as Y.Doc;
  const scratch = new Y.Doc().getXmlFragment();
  writeDocument(scratch, doc);
  const blocks = scratch.toArray() as Y.XmlElement[];
  const last = fragment.toArray().at(-1) as Y.XmlElement | undefined;
  const first = blocks[0];
  const isNumbered = (list: Y.XmlElement) => list.hasAttribute('start');
  const clone = (nodes: unknown[]) => (nodes as Y.XmlElement[]).map((node) => node.clone());

  ydoc.transact(() => {
    const areLists = last?.nodeName === 'list' && first?.nodeName === 'list';
    if (areLists && isNumbered(last) === isNumbered(first)) {
      last.push(clone(first.toArray()));
      blocks.shift();
    }
    fragment.push(clone(blocks));
  });
}
