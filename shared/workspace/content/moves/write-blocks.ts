import type * as Y from 'yjs';
import { deleteItem } from '../../yjs/edit-items.js';
import { keyOf, type Id } from '../../yjs/ids.js';
import { idOf } from '../../yjs/items.js';
import { longestIncreasing } from './longest-increasing.js';
import { liveElements } from './lines.js';
import type { Recorder } from './recorder.js';
import { blocksIn, holdsInlines, type Element } from './tree.js';
import { insertWithoutChildren, insertText, writeLine } from './write-line.js';
import { writeAttributes } from './write-styles.js';

export function insertBlock(
  recorder: Recorder,
  parent: Y.XmlFragment,
  left: Id | undefined,
  block: Element,
) {
  const element = insertWithoutChildren(recorder, parent, left, block);
  if (!holdsInlines(block)) writeBlocks(recorder, element, blocksIn(block));
  else if (block.children.length > 0) writeLine(recorder, element, block.children);
  // Two people who type in an empty line then share one text.
  else insertText(recorder, element);
  return element;
}

export function removeBlock(recorder: Recorder, element: Y.XmlElement) {
  recorder.addRemoval(element);
  deleteItem(recorder.transaction, idOf(element));
}

/**
 * Makes a parent's children `blocks`, or only those from the index `from` up to `to`. A block whose
 * source is among them stays where it is, if the order allows. Any other with a source is copied,
 * with a record: no block's text is ever rewritten into another's. Returns the blocks' elements.
 */
export function writeBlocks(
  recorder: Recorder,
  parent: Y.XmlFragment,
  blocks: readonly Element[],
  { from = 0, to = Infinity } = {},
) {
  const children = liveElements(parent);
  const held = children.slice(from, to);
  const places = new Map(held.map((element, place) => [keyOf(idOf(element)), place]));

  function placeOf({ source, name }: Element) {
    const place = source && places.get(keyOf(source.id));
    return place !== undefined && held[place]?.nodeName === name ? place : undefined;
  }

  const kept = longestIncreasing(blocks, placeOf);
  const previous = children[from - 1];
  let left = previous && idOf(previous);
  const written = blocks.map((block) => {
    let element = kept.has(block) ? held[placeOf(block) as number] : undefined;
    if (element) {
      writeAttributes(element, block.style);
      if (holdsInlines(block)) writeLine(recorder, element, block.children);
      else writeBlocks(recorder, element, blocksIn(block));
    } else {
      element = insertBlock(recorder, parent, left, block);
    }
    left = idOf(element);
    return element;
  });

  const staying = new Set(written);
  for (const element of held) {
    if (!staying.has(element)) removeBlock(recorder, element);
  }
  return written;
}
