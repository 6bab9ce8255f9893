// Gives new content its sources: which old character, line and container each one continues.
// Both sides are flattened to a string, and a caller pairs their characters. `assignSources` then
// works outwards: a new line *claims* the old lines whose characters it has, and so on for
// containers.
import { offsetId } from '../../yjs/ids.js';
import { isLineName } from './lines.js';
import { blocksIn, isRun, leavesOf, type Element, type Node, type Source } from './tree.js';

/** A line or a rule, and the stretch of the flat text that it holds. A newline follows each. */
export type Leaf = { element: Element; start: number; end: number };

/** Blocks as one string, in which an inline element takes one character. */
export type Flat = { blocks: readonly Element[]; text: string; leaves: Leaf[] };

export type Pairing = {
  before: Flat;
  after: Flat;
  /** For each index in the new text, the index in the old text that it continues, or -1. */
  sources: Int32Array;
  /** For each index in the old text, whether something continues it. */
  isTaken: Uint8Array;
  /**
   * For a new leaf, the old leaf that it continues, unless its paired characters point elsewhere.
   */
  leafHints: Map<Leaf, Leaf>;
};

/**
 * A bonus for the claim of a new element that starts with what the old element started with. It
 * outweighs any count of shared characters or children.
 */
const HAS_START = 2 ** 40;

function textOf(node: Node) {
  if (isRun(node)) return node.text;
  return node.name === 'hard_break' ? '\n' : '\ufffc';
}

function flatten(blocks: readonly Element[]): Flat {
  let text = '';
  const leaves = leavesOf(blocks).map((element) => {
    const start = text.length;
    text += `${element.children.map(textOf).join('')}\n`;
    return { element, start, end: text.length - 1 };
  });
  return { blocks, text, leaves };
}

export function createPairing(
  oldBlocks: readonly Element[],
  newBlocks: readonly Element[],
): Pairing {
  const before = flatten(oldBlocks);
  const after = flatten(newBlocks);
  return {
    before,
    after,
    sources: new Int32Array(after.text.length).fill(-1),
    isTaken: new Uint8Array(before.text.length),
    leafHints: new Map(),
  };
}

/**
 * Says that `length` characters from the new index `to` on continue those from the old index `from`
 * on.
 */
export function pair({ sources, isTaken }: Pairing, from: number, to: number, length = 1) {
  for (let offset = 0; offset < length; offset += 1) {
    sources[to + offset] = from + offset;
    isTaken[from + offset] = 1;
  }
}

/** Pairs two leaves that have the same text. */
export function pairLeaves(pairing: Pairing, from: Leaf, to: Leaf) {
  pair(pairing, from.start, to.start, to.end - to.start);
  pairing.leafHints.set(to, from);
}

/** The last range that starts at or before an index. The ranges must be in order, and at least one. */
export function findContaining<TRange extends { start: number }>(
  all: readonly TRange[],
  index: number,
) {
  let low = 0;
  let high = all.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((all[middle] as TRange).start <= index) low = middle;
    else high = middle - 1;
  }
  return all[low] as TRange;
}

/**
 * Whether two inline elements are the same thing. A picture, file or note link that replaces
 * another must count as a new element, and not as the old element with changed attributes.
 */
const isSameInline = (a: Element, b: Element) =>
  a.name === b.name && a.style.hash === b.style.hash && a.style.noteId === b.style.noteId;

type Claim = { element: Element; old: Element; score: number };

/** Gives each old element to the new one with the best claim on it. Returns whether it gave any. */
function grantClaims(claims: Claim[], continued: Map<Element, Element>, taken: Set<Element>) {
  const count = taken.size;
  for (const { element, old } of claims.sort((a, b) => b.score - a.score)) {
    if (continued.has(element) || taken.has(old) || !old.source) continue;
    continued.set(element, old);
    taken.add(old);
  }
  return taken.size > count;
}

/**
 * Gives the new inlines their sources, and cuts a run wherever its sources stop being consecutive.
 * Returns each new leaf's claims on the old leaves.
 */
function assignInlines({ before, after, sources, isTaken }: Pairing) {
  const oldNodes = before.leaves.flatMap((leaf) => {
    let end = leaf.start;
    return leaf.element.children.map((node) => {
      const start = end;
      end += textOf(node).length;
      return { node, leaf, start, end };
    });
  });

  return after.leaves.flatMap(({ element, start }) => {
    const scores = new Map<Leaf, number>();
    const children: Node[] = [];
    let index = start;
    for (const node of element.children) {
      const nodeStart = index;
      const end = index + textOf(node).length;
      while (index < end) {
        const from = sources[index] as number;
        const old = from >= 0 && oldNodes.length > 0 ? findContaining(oldNodes, from) : undefined;
        const continues = (length: number) =>
          from < 0
            ? sources[index + length] === -1
            : sources[index + length] === from + length && from + length < (old?.end ?? 0);
        let length = 1;
        while (index + length < end && continues(length)) length += 1;

        let source: Source | undefined;
        if (old?.node.source && from >= old.start && from < old.end) {
          const isAlike = isRun(old.node)
            ? isRun(node)
            : !isRun(node) && isSameInline(old.node, node);
          if (isAlike) {
            source = { ...old.node.source, id: offsetId(old.node.source.id, from - old.start) };
          }
        }
        if (old && source) {
          const hasStart = scores.size === 0 && isTaken.indexOf(1, old.leaf.start) === from;
          scores.set(old.leaf, (scores.get(old.leaf) ?? 0) + length + (hasStart ? HAS_START : 0));
        }
        if (isRun(node)) {
          const offset = index - nodeStart;
          children.push({
            text: node.text.slice(offset, offset + length),
            style: node.style,
            source,
          });
        } else {
          children.push({ ...node, source });
        }
        index += length;
      }
    }
    element.children = children;
    return [...scores].map(([leaf, score]) => ({ element, old: leaf.element, score }));
  });
}

function* containersIn(blocks: readonly Element[]): Generator<Element> {
  for (const block of blocks) {
    if (blocksIn(block).length === 0) continue;
    yield block;
    yield* containersIn(blocksIn(block));
  }
}

/** Sets the source of everything in the new blocks, from the characters that have been paired. */
export function assignSources(pairing: Pairing) {
  const { before, after, leafHints } = pairing;
  const continued = new Map<Element, Element>();
  const taken = new Set<Element>();
  const hints = [...leafHints]
    .map(([to, from]) => ({ element: to.element, old: from.element, score: 0 }))
    .filter(({ element, old }) => isLineName(element.name) === isLineName(old.name));
  grantClaims([...assignInlines(pairing), ...hints], continued, taken);

  // A container continues the one that held its children, so each round reaches one level further
  // out.
  const oldParents = new Map<Element, Element>();
  for (const parent of containersIn(before.blocks)) {
    for (const child of blocksIn(parent)) oldParents.set(child, parent);
  }
  function claimsOf(element: Element) {
    const scores = new Map<Element, number>();
    for (const child of blocksIn(element)) {
      const oldChild = continued.get(child);
      const old = oldChild && oldParents.get(oldChild);
      if (old?.name !== element.name) continue;
      const hasStart = scores.size === 0 && old.children[0] === oldChild;
      scores.set(old, (scores.get(old) ?? 0) + 1 + (hasStart ? HAS_START : 0));
    }
    return [...scores].map(([old, score]) => ({ element, old, score }));
  }
  const containers = [...containersIn(after.blocks)];
  let hasGranted = true;
  while (hasGranted) hasGranted = grantClaims(containers.flatMap(claimsOf), continued, taken);

  /**
   * Sets the blocks' sources. If a new block continues no old block, and an old block of the same
   * kind has gone from the same place, that old block becomes its source.
   */
  function assign(blocks: readonly Element[], olds: readonly Element[]) {
    const places = new Map(olds.map((old, place) => [old, place]));
    let next = 0;
    for (const block of blocks) {
      const free = olds[next];
      const canTakeOver = free?.name === block.name && !taken.has(free) && !free.source?.copyAs;
      const old = continued.get(block) ?? (canTakeOver ? free : undefined);
      block.source = old?.source;
      if (old) taken.add(old);
      if (old && places.has(old)) next = (places.get(old) as number) + 1;
      assign(blocksIn(block), old ? blocksIn(old) : []);
    }
  }
  assign(after.blocks, before.blocks);
}
