// A change as Undo needs it: plain values, which name characters by their ids and so stay true
// whatever others do. Content is a flat list here, in which each line begins with a `LineStart`.
import * as Y from 'yjs';
import { keyOf, offsetId, type Id } from '../../yjs/ids.js';
import { elementIn } from '../../yjs/item-content.js';
import { idOf, itemOf, liveLeftOf } from '../../yjs/items.js';
import { isLive } from '../../yjs/store.js';
import { ancestorsOf, inlineIds, isLine, liveElements } from './lines.js';
import {
  blocksIn,
  isRun,
  isSameValue,
  readWithoutChildren,
  sourceId,
  type Element,
  type Node,
} from './tree.js';

/** A line or a rule without its content, and the containers around it, outermost first. */
export type LineStart = Element & { path: Element[] };

/** One member of the flat list: a line's start, a run, or an element in a line. */
export type Token = LineStart | Node;

export type Change = {
  /** The token before the change, unless that is at the very start. */
  left: Id | undefined;
  before: Token[];
  after: Token[];
  /** Whether the change brought back content that had been cut. Undoing it cuts that again. */
  isPaste?: boolean;
};

export const isLineStart = (token: Token): token is LineStart => 'path' in token;

export const lastIdOf = (token: Token) =>
  offsetId(sourceId(token), isRun(token) ? token.text.length - 1 : 0);

export function tokensOf(blocks: readonly Element[], path: Element[] = []): Token[] {
  return blocks.flatMap((block) => {
    const childless = { ...block, children: [] };
    const inner = blocksIn(block);
    return inner.length > 0
      ? tokensOf(inner, [...path, childless])
      : [{ ...childless, path }, ...block.children];
  });
}

/** The last live line or rule before a block. The block itself may be deleted. */
export function leafBefore(block: Y.XmlElement) {
  for (const level of [block, ...ancestorsOf(block).reverse()]) {
    let leaf = elementIn(liveLeftOf(itemOf(level)));
    while (leaf) {
      const lastChild = isLine(leaf) ? undefined : liveElements(leaf).at(-1);
      if (!lastChild) return leaf;
      leaf = lastChild;
    }
  }
  return undefined;
}

/** The id of the last token before a block. */
export function tokenBefore(block: Y.XmlElement) {
  const leaf = leafBefore(block);
  if (!leaf) return undefined;
  const lastInline = inlineIds(leaf).findLast((id) => isLive(leaf.doc as Y.Doc, id));
  return lastInline ?? idOf(leaf);
}

function identityOf(token: Token): unknown {
  const path = isLineStart(token) ? token.path.map(identityOf) : [];
  return [keyOf(sourceId(token)), isRun(token) ? token.text : token.name, token.style, path];
}

/** The containers that a parent's children are in. */
export const pathInside = (parent: Y.XmlFragment) =>
  parent instanceof Y.XmlElement
    ? [...ancestorsOf(parent), parent as Y.XmlElement].map((each) => readWithoutChildren(each))
    : [];

/** The same change, without the lines at either end that it left as they were. */
export function trimChange({ left, before, after, isPaste }: Change): Change {
  const isSame = (a: Token | undefined, b: Token | undefined) =>
    a !== undefined && b !== undefined && isSameValue(identityOf(a), identityOf(b));
  const isAtLineEdge = (token: Token | undefined) => token === undefined || isLineStart(token);
  let start = 0;
  for (let at = 0; isSame(before[at], after[at]); at += 1) {
    if (isAtLineEdge(before[at + 1]) && isAtLineEdge(after[at + 1])) start = at + 1;
  }
  let end = 0;
  const room = Math.min(before.length, after.length) - start;
  for (let at = 1; at <= room && isSame(before.at(-at), after.at(-at)); at += 1) {
    if (isAtLineEdge(before.at(-at))) end = at;
  }
  const previous = before[start - 1];
  return {
    left: previous ? lastIdOf(previous) : left,
    before: before.slice(start, before.length - end),
    after: after.slice(start, after.length - end),
    isPaste,
  };
}
