// Where something belongs now, given what it used to stand next to.
import * as Y from 'yjs';
import { isSameId, type Id } from '../../yjs/ids.js';
import { elementIn } from '../../yjs/item-content.js';
import { idOf, itemOf, leftOf } from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import { isDeparture, isSameSlot, type Lineage } from './lineage.js';
import { childElements, inlineIds, isLine, itemsInside, lineAround, parentOf } from './lines.js';
import { walkLine } from './walk-line.js';

/** One side of an inline. With the id of a line, it is that line's start. */
export type Anchor = { id: Id; side: 'before' | 'after' };

/** A place in a live line: after a live inline, or at its start. */
export type Place = { line: Y.XmlElement; after?: Id };

/** A place among a live parent's children: after one, or at its start. */
export type BlockPlace = { parent: Y.XmlFragment; after?: Id };

function placeInLiveLine(ydoc: Y.Doc, line: Y.XmlElement, { id, side }: Anchor): Place {
  if (side === 'after' && isLive(ydoc, id)) return { line, after: id };
  const ids = inlineIds(line);
  const index = ids.findIndex((each) => isSameId(each, id));
  return { line, after: ids.slice(0, Math.max(index, 0)).findLast((each) => isLive(ydoc, each)) };
}

/**
 * Follows an anchor through the records. Returns nothing if its line was deleted, or cut and not
 * pasted.
 * @param visited the lines whose neighbours have been tried, which keeps the search from going in
 * circles
 */
export function locate(
  lineage: Lineage,
  anchor: Anchor,
  visited = new Set<Y.XmlElement>(),
): Place | undefined {
  const id = lineage.latest(anchor.id);
  const item = itemAt(lineage.ydoc, id);
  const element = elementIn(item);
  if (isLine(element)) {
    return item?.deleted ? locateStart(lineage, element, visited) : { line: element };
  }
  const line = lineAround(item);
  if (!line) return undefined;
  if (!item?.deleted) return placeInLiveLine(lineage.ydoc, line, { id, side: anchor.side });
  return visited.has(line) ? undefined : locateNeighbours(lineage, line, id, visited);
}

/** Where the text around an id has gone, whatever has become of that id itself. */
export function locateNeighbours(
  lineage: Lineage,
  line: Y.XmlElement,
  id: Id,
  visited = new Set<Y.XmlElement>(),
): Place | undefined {
  visited.add(line);
  for (const step of walkLine(lineage, line)) {
    if (!isSameSlot(lineage, step.slot.id, id)) continue;
    for (let departed = step.departed; departed; departed = departed.earlier) {
      const place = locate(lineage, { id: departed.id, side: 'after' }, visited);
      if (place) return place;
    }
    break;
  }
  if (itemOf(line).deleted) return locateStart(lineage, line, visited);
  return placeInLiveLine(lineage.ydoc, line, { id, side: 'before' });
}

/**
 * Where the start of a deleted line is now: at the start of the line's copy, or else before the
 * first of the line's text that has moved.
 */
function locateStart(lineage: Lineage, line: Y.XmlElement, visited: Set<Y.XmlElement>) {
  visited.add(line);
  const copy = elementIn(itemAt(lineage.ydoc, lineage.latest(idOf(line))));
  if (isLine(copy) && !visited.has(copy)) {
    return locate(lineage, { id: idOf(copy), side: 'after' }, visited);
  }
  for (const id of inlineIds(line)) {
    const hasDeparted = lineage.mentionsOf(id).some(({ span }) => isDeparture(span));
    const place = hasDeparted && locate(lineage, { id, side: 'before' }, visited);
    if (place) return place;
  }
  return undefined;
}

export function liveCopyOf(lineage: Lineage, element: Y.XmlElement) {
  const item = itemAt(lineage.ydoc, lineage.latest(idOf(element)));
  return item?.deleted ? undefined : elementIn(item);
}

/**
 * The live copy of a deleted block. If the block has none, the live copy of its first or last line
 * that has one, or that copy's parent if the parent is the same kind of block.
 */
function standInFor(lineage: Lineage, block: Y.XmlElement, end: 'first' | 'last') {
  const lines = [...itemsInside(block)].map(elementIn).filter(isLine);
  for (const element of [block, ...(end === 'last' ? lines.reverse() : lines)]) {
    const copy = liveCopyOf(lineage, element);
    if (!copy) continue;
    const parent = parentOf(copy);
    const isSameKind = parent instanceof Y.XmlElement && parent.nodeName === block.nodeName;
    return element !== block && isSameKind ? (parent as Y.XmlElement) : copy;
  }
  return undefined;
}

/** Where a deleted block's neighbours or parent have gone. Nothing if all of them were deleted. */
export function locateBlock(lineage: Lineage, block: Y.XmlElement): BlockPlace | undefined {
  const parent = parentOf(block);
  if (!itemOf(parent).deleted) return { parent, after: idOf(block) };
  const siblings = childElements(parent);
  const index = siblings.indexOf(block);
  for (const sibling of siblings.slice(0, index).reverse()) {
    const copy = standInFor(lineage, sibling, 'last');
    if (copy) return { parent: parentOf(copy), after: idOf(copy) };
  }
  const parentCopy = parent instanceof Y.XmlElement && liveCopyOf(lineage, parent as Y.XmlElement);
  if (parentCopy) return { parent: parentCopy };
  for (const sibling of siblings.slice(index + 1)) {
    const copy = standInFor(lineage, sibling, 'first');
    if (copy) return { parent: parentOf(copy), after: leftOf(itemOf(copy))?.lastId };
  }
  return undefined;
}
