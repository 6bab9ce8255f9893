// The edits that a replay is made of: inserting and removing inlines and blocks, each with a
// record.
import * as Y from 'yjs';
import { keyOf } from '../../yjs/ids.js';
import { elementIn, textIn } from '../../yjs/item-content.js';
import { idOf, itemOf } from '../../yjs/items.js';
import { isContainerName, isLine, itemsInside, liveElements, parentOf } from './lines.js';
import type { BlockPlace, Place } from './places.js';
import type { Recorder } from './recorder.js';
import { readChildren, sourceId, splitRuns, type Element, type Node } from './tree.js';
import { insertBlock, removeBlock } from './write-blocks.js';
import { fitsIn, writeLine } from './write-line.js';

/** The only kind of child that each of these can have. */
const CHILD_NAMES: Record<string, string | undefined> = {
  list: 'list_item',
  table: 'table_row',
  table_row: 'table_cell',
};

export const sourceKey = (node: Node) => keyOf(sourceId(node));

/** A line's content, with a node for each inline. */
export const liveInlines = (line: Y.XmlElement) => splitRuns(readChildren(line));

export const wrapIn = (name: string, children: Node[], style = {}): Element => ({
  name,
  style,
  children,
});

const nameOf = (parent: Y.XmlFragment) => (parent instanceof Y.XmlElement ? parent.nodeName : '');

/** Whether moving a line's inlines, given by their keys, to a place would leave them where they are. */
export function isAt(place: Place, line: Y.XmlElement, keys: readonly string[]) {
  if (place.line !== line) return false;
  const held = liveInlines(line).map(sourceKey);
  const index = place.after ? held.indexOf(keyOf(place.after)) : -1;
  const isPlaceAmongThem = keys.includes(held[index] ?? '');
  return isPlaceAmongThem || keys.every((key, at) => held[index + 1 + at] === key);
}

export function removeInlines(recorder: Recorder, line: Y.XmlElement, nodes: readonly Node[]) {
  const keys = new Set(nodes.map(sourceKey));
  const rest = liveInlines(line).filter((node) => !keys.has(sourceKey(node)));
  writeLine(recorder, line, rest);
}

/**
 * Inserts inlines at a place. If the line is a block of code, any inlines that it cannot hold go in
 * a new paragraph below it.
 */
export function insertInlines(recorder: Recorder, { line, after }: Place, nodes: readonly Node[]) {
  const held = liveInlines(line);
  const index = after ? held.findIndex((node) => sourceKey(node) === keyOf(after)) + 1 : 0;
  writeLine(recorder, line, [...held.slice(0, index), ...nodes, ...held.slice(index)]);
  const misfits = nodes.filter((node) => !fitsIn(line.nodeName, node));
  if (misfits.length > 0) {
    insertBlock(recorder, parentOf(line), idOf(line), wrapIn('paragraph', misfits));
  }
}

/**
 * Inserts a block at a place, wrapped in a list or a list item if it needs one. Returns false, and
 * inserts nothing, for a row or a cell that does not fit there.
 */
export function insertFitted(recorder: Recorder, place: BlockPlace, block: Element): boolean {
  const { parent, after } = place;
  const wanted = CHILD_NAMES[nameOf(parent)];
  const needsParent = Object.values(CHILD_NAMES).includes(block.name);
  if (wanted === block.name || (!wanted && !needsParent)) {
    insertBlock(recorder, parent, after, block);
    return true;
  }
  if (block.name === 'list_item') return insertFitted(recorder, place, wrapIn('list', [block]));
  if (needsParent) return false;
  if (wanted === 'list_item') {
    const hasBoxes = liveElements(parent).some((item) => item.hasAttribute('checked'));
    const item = wrapIn('list_item', [block], hasBoxes ? { checked: false } : {});
    return insertFitted(recorder, place, item);
  }
  // The place is in a table, where a new cell would push others out of their columns. Try outside
  // it.
  const outside = { parent: parentOf(parent as Y.XmlElement), after: idOf(parent) };
  return insertFitted(recorder, outside, block);
}

/** Whether an element holds nothing but empty lines. */
export function isBlank(element: Y.XmlElement) {
  return [...itemsInside(element)].every((item) => {
    if (item.deleted || !item.countable || textIn(item)) return true;
    const inner = elementIn(item);
    return inner !== undefined && (isLine(inner) || isContainerName(inner.nodeName));
  });
}

/** Removes a container that has no children left, and so on outwards. */
export function removeIfChildless(recorder: Recorder, parent: Y.XmlFragment) {
  const isContainer = isContainerName(nameOf(parent));
  if (!isContainer || parent.length > 0 || itemOf(parent).deleted) return;
  const element = parent as Y.XmlElement;
  if (element.nodeName === 'table_cell') {
    insertBlock(recorder, element, undefined, wrapIn('paragraph', []));
    return;
  }
  removeBlock(recorder, element);
  removeIfChildless(recorder, parentOf(element));
}

export function removeIfBlank(recorder: Recorder, element: Y.XmlElement) {
  if (itemOf(element).deleted || !isBlank(element)) return;
  const parent = parentOf(element);
  if (nameOf(parent) === 'table_cell' && parent.length === 1) return;
  removeBlock(recorder, element);
  removeIfChildless(recorder, parent);
}
