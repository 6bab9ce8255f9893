// y-prosemirror compares text only at its ends and pairs blocks by position, which would carry a
// concurrent edit off to another place or delete it. This changes only what the file changed.
import { equalityDeep } from 'lib0/function';
import type { Node } from 'prosemirror-model';
import * as Y from 'yjs';
import { readDocument } from '../../../shared/richtext/fragment.js';
import { schema } from '../../../shared/richtext/schema.js';
import { plainTextOf } from '../../../shared/workspace/content/text.js';
import { alignBlocks, diffWords } from './words.js';

type Child = Y.XmlElement | Y.XmlText;
/** An inline node, or the text nodes between two of those. */
type Piece = Node | Node[];

/** What has become of a part of the fork in the note itself. */
export type Meanwhile = Record<'isTypedIn' | 'isDeleted', (part: Child) => boolean>;

const childrenOf = (parent: Y.XmlFragment) => parent.toArray() as Child[];
const marksOf = ({ marks }: Node) =>
  Object.fromEntries(marks.map(({ type, attrs }) => [type.name, { ...attrs }]));
const isBlank = (node: Node) => node.isTextblock && node.childCount === 0;

const describe = (piece: Piece) =>
  Array.isArray(piece)
    ? describeText(piece.map(({ text }) => text).join(''))
    : {
        key: `\0${JSON.stringify(piece)}`,
        text: piece.textBetween(0, piece.content.size, ' ', ' '),
      };
const describeText = (text: string) => ({ key: text, text });
const align = (before: readonly Node[], after: readonly Node[]) =>
  alignBlocks(before.map(describe), after.map(describe));

/** `readDocument` passes over containers that concurrent deletions have emptied. */
const isRead = (element: Y.XmlElement): boolean =>
  schema.nodes[element.nodeName as 'paragraph'].contentMatch.validEnd ||
  (element.toArray() as Y.XmlElement[]).some(isRead);

function piecesOf({ children }: Node) {
  const pieces: Piece[] = [];
  for (const child of children) {
    const last = pieces.at(-1);
    if (child.isText && Array.isArray(last)) last.push(child);
    else pieces.push(child.isText ? [child] : child);
  }
  return pieces;
}

function build(piece: Piece): Child {
  if (Array.isArray(piece)) {
    const text = new Y.XmlText();
    text.applyDelta(piece.map((node) => ({ insert: node.text, attributes: marksOf(node) })));
    return text;
  }
  const element = new Y.XmlElement(piece.type.name);
  for (const [name, value] of Object.entries(piece.attrs))
    if (value !== null) element.setAttribute(name, value as string);
  element.insert(0, piecesOf(piece).map(build));
  return element;
}

export function patchText(text: Y.Text, target: string) {
  for (const { index, removed, inserted } of diffWords(plainTextOf(text), target).reverse()) {
    text.insert(index + removed, inserted);
    text.delete(index, removed);
  }
}

function patchRun(text: Y.XmlText, run: Node[]) {
  patchText(text, run.map((node) => node.text).join(''));
  const spans = text.toDelta() as { insert: string; attributes?: Record<string, unknown> }[];
  let [at, next, spanEnd] = [0, 0, 0];
  for (const node of run) {
    const wanted = marksOf(node);
    for (const end = at + node.nodeSize; at < end; at = Math.min(end, spanEnd)) {
      if (at === spanEnd) spanEnd += spans[next++]?.insert.length ?? Infinity;
      const held = spans[next - 1]?.attributes ?? {};
      const changes = Object.keys({ ...held, ...wanted })
        .filter((name) => !equalityDeep({ value: held[name] }, { value: wanted[name] }))
        .map((name) => [name, wanted[name] ?? null] as const);
      if (changes.length > 0)
        text.format(at, Math.min(end, spanEnd) - at, Object.fromEntries(changes));
    }
  }
}

/** Makes in a fork the changes that turn `before` into `after`, both as read from Markdown. */
export function patchDocument(
  fragment: Y.XmlFragment,
  before: Node,
  after: Node,
  { isTypedIn, isDeleted }: Meanwhile,
) {
  /** Deleting a block would take along words that the file never had, so such a one is emptied. */
  function remove(parent: Y.XmlFragment, doomed: ReadonlySet<Child>) {
    for (const [at, child] of [...childrenOf(parent).entries()].reverse()) {
      if (!doomed.has(child)) continue;
      if (!isTypedIn(child)) parent.delete(at);
      else if (child instanceof Y.XmlText) child.delete(0, child.length);
      else remove(child, new Set(childrenOf(child)));
    }
  }

  /** Makes the pieces the children, in place of `old`. `keep` gives the child that stands for one. */
  function arrange<TPiece extends Piece>(
    parent: Y.XmlFragment,
    old: Child[],
    pieces: readonly TPiece[],
    keep: (piece: TPiece, at: number) => Child | undefined,
  ) {
    const doomed = new Set(old);
    let previous: Child | null = null;
    for (const [at, piece] of pieces.entries()) {
      const kept = keep(piece, at);
      const child = kept ?? build(piece);
      if (kept) doomed.delete(kept);
      else parent.insertAfter(previous, [child]);
      previous = child;
    }
    remove(parent, doomed);
  }

  function patchInline(element: Y.XmlElement, node: Node) {
    const [children, pieces] = [childrenOf(element), piecesOf(node)];
    const atomOf = (child: Y.XmlElement) => schema.node(child.nodeName, child.getAttributes());
    const sources = alignBlocks(
      children.map((child) =>
        child instanceof Y.XmlText ? describeText(plainTextOf(child)) : describe(atomOf(child)),
      ),
      pieces.map(describe),
    );
    arrange(element, children, pieces, (piece, at) => {
      const child = children[sources[at] ?? -1];
      if (!Array.isArray(piece))
        return child instanceof Y.XmlElement && atomOf(child).eq(piece) ? child : undefined;
      if (!(child instanceof Y.XmlText)) return undefined;
      patchRun(child, piece);
      return child;
    });
  }

  function patchBlock(element: Y.XmlElement, held: Node, from: Node, to: Node) {
    for (const [name, value] of Object.entries(to.attrs)) {
      if (name === 'colwidth' || value === from.attrs[name]) continue;
      if (value === null) element.removeAttribute(name);
      else element.setAttribute(name, value as string);
    }
    if (from.content.eq(to.content)) return;
    if (to.isTextblock) patchInline(element, to);
    else patchChildren(element, held, from, to);
  }

  /** `held` is what `parent` holds, and `from` is as much of that as Markdown carries. */
  function patchChildren(parent: Y.XmlFragment, held: Node, from: Node, to: Node) {
    const elements = (parent.toArray() as Y.XmlElement[]).filter(isRead);
    const all = elements.map((element, at) => ({ element, node: held.child(at) }));
    const holders = align(
      all.map(({ node }) => node),
      from.children,
    );
    const readAs = new Map(holders.map((holder, at) => [holder, from.child(at)]));
    // Where blocks do not come back one for one, as in a cell, the file's take their place.
    const isFaithful =
      !readAs.has(undefined) && all.every(({ node }, at) => readAs.has(at) || isBlank(node));
    const old = all.flatMap(({ element, node }, at) => {
      const read = readAs.get(at);
      const isTable = node.type === schema.nodes.table && read?.type === node.type;
      const was = isFaithful || isTable ? read : node;
      return was ? { element, node, was } : [];
    });

    const sources = align(
      old.map(({ was }) => was),
      to.children,
    );
    arrange(
      parent,
      old.map(({ element }) => element),
      to.children,
      (target, at) => {
        const source = old[sources[at] ?? -1];
        if (!source || source.was.eq(target)) return source?.element;
        const { element, node, was } = source;
        // An edit inside what the note has since deleted would be lost, so the block is made anew.
        const isGone = [
          element,
          ...childrenOf(element).filter((each) => each instanceof Y.XmlText),
        ].some(isDeleted);
        if (isGone || node.type !== target.type || was.type !== target.type) return undefined;
        patchBlock(element, node, was, target);
        return element;
      },
    );
  }

  if (!before.eq(after)) patchChildren(fragment, readDocument(fragment), before, after);
}
