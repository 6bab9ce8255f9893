// A change as Undo needs it: plain values, which name characters by their ids and so stay true
// whatever others do. Content is a flat list here, in which each line starts with a marker.
import * as Y from 'yjs';
import {
  ancestorsOf,
  elementIn,
  idOf,
  inlineIds,
  isLine,
  isLive,
  itemOf,
  keyOf,
  liveElements,
  offsetId,
  type Id,
} from './items.js';
import {
  blocksIn,
  isRun,
  isSameValue,
  readShell,
  type Element,
  type Node,
  type Source,
} from './tree.js';

/** A line or a rule without its content, and the containers around it, outermost first. */
export type Marker = Element & { path: Element[] };

export type Token = Marker | Node;

export type Change = {
  /** The token before the change, unless that is at the very start. */
  left: Id | undefined;
  before: Token[];
  after: Token[];
  /** It brought back something that had been cut, which undoing it therefore cuts again. */
  isPaste?: boolean;
};

export const isMarker = (token: Token): token is Marker => 'path' in token;

export const sourceId = ({ source }: Token) => (source as Source).id;

export const lastIdOf = (token: Token) =>
  offsetId(sourceId(token), isRun(token) ? token.text.length - 1 : 0);

export function tokensOf(blocks: readonly Element[], path: Element[] = []): Token[] {
  return blocks.flatMap((block) => {
    const shell = { ...block, children: [] };
    const inner = blocksIn(block);
    return inner.length > 0
      ? tokensOf(inner, [...path, shell])
      : [{ ...shell, path }, ...block.children];
  });
}

/** The last live line or rule before a block, which may be a deleted one. */
export function leafBefore(block: Y.XmlElement) {
  for (const level of [block, ...ancestorsOf(block).reverse()]) {
    let leaf = elementIn(itemOf(level).prev);
    for (let inner = leaf; inner; inner = isLine(inner) ? undefined : liveElements(inner).at(-1)) {
      leaf = inner;
    }
    if (leaf) return leaf;
  }
  return undefined;
}

/** The id of the last token before a block. */
export function tokenBefore(block: Y.XmlElement) {
  const leaf = leafBefore(block);
  return leaf && (inlineIds(leaf).findLast((id) => isLive(leaf.doc as Y.Doc, id)) ?? idOf(leaf));
}

function describe(token: Token): unknown {
  const path = isMarker(token) ? token.path.map(describe) : [];
  return [keyOf(sourceId(token)), isRun(token) ? token.text : token.name, token.style, path];
}

/** The containers that a parent's children are in. */
export const pathInside = (parent: Y.XmlFragment) =>
  parent instanceof Y.XmlElement
    ? [...ancestorsOf(parent), parent as Y.XmlElement].map((each) => readShell(each))
    : [];

/** Without the lines at either end that it left as they were. */
export function trimChange({ left, before, after, isPaste }: Change): Change {
  const isSame = (a: Token | undefined, b: Token | undefined) =>
    a !== undefined && b !== undefined && isSameValue(describe(a), describe(b));
  const isLineStart = (token: Token | undefined) => token === undefined || isMarker(token);
  let start = 0;
  for (let at = 0; isSame(before[at], after[at]); at += 1) {
    if (isLineStart(before[at + 1]) && isLineStart(after[at + 1])) start = at + 1;
  }
  let end = 0;
  const room = Math.min(before.length, after.length) - start;
  for (let at = 1; at <= room && isSame(before.at(-at), after.at(-at)); at += 1) {
    if (isLineStart(before.at(-at))) end = at;
  }
  const previous = before[start - 1];
  return {
    left: previous ? lastIdOf(previous) : left,
    before: before.slice(start, before.length - end),
    after: after.slice(start, after.length - end),
    isPaste,
  };
}
