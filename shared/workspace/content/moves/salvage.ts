// Words and pictures can arrive for a line that has left no skeleton: an older version deleted the
// line, or the record of its removal is still to come or has been pruned. Yjs drops such words and
// pictures, so this module takes them from the update itself.
import type * as Y from 'yjs';
import { deletionsIn, parentIdNamedBy } from '../../yjs/decoded-updates.js';
import { isDeletedIn } from '../../yjs/delete-sets.js';
import { keyOf, plainId, type Id } from '../../yjs/ids.js';
import { elementIn, holdsPlainValues, mapValueIn, stringIn } from '../../yjs/item-content.js';
import { idOf, isItem, mapKeyOf, originOf, type Item } from '../../yjs/items.js';
import { hasId, isLive, itemAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { insertFitted, insertInlines, wrapIn } from './editing.js';
import { liveElements } from './lines.js';
import { locate } from './places.js';
import { createRecorder } from './recorder.js';
import { isRun, sourceId, splitRuns, type Node, type Style } from './tree.js';

/** The inline elements that are worth a paragraph of their own, which a line break is not. */
const SALVAGED_NAMES = new Set(['image', 'file', 'note_link']);

/** The attributes that an update's items set, by the keys of their elements. */
function readAttributes(items: readonly Item[]) {
  const styles = new Map<string, Style>();
  // Only the item with an attribute's first value names the attribute and its element. The item
  // with a later value names only the previous value, as its origin.
  const owners = new Map<string, { element: string; name: string }>();
  for (const item of items) {
    const parentId = parentIdNamedBy(item);
    const name = mapKeyOf(item);
    const origin = originOf(item);
    const isFirst = parentId !== null && name !== null;
    const owner = isFirst
      ? { element: keyOf(parentId), name }
      : origin && owners.get(keyOf(origin));
    if (!owner) continue;
    owners.set(keyOf(item.lastId), owner);
    if (!holdsPlainValues(item)) continue;
    const value = mapValueIn(item);
    styles.set(owner.element, { ...styles.get(owner.element), [owner.name]: value });
  }
  return styles;
}

function inlinesIn(item: Item, styleOf: (id: Id) => Style | undefined): Node[] {
  const source = { id: plainId(item.id) };
  const text = stringIn(item);
  if (text !== undefined) return splitRuns([{ text, style: {}, source }]);
  const name = elementIn(item)?.nodeName ?? '';
  const style = SALVAGED_NAMES.has(name) && styleOf(item.id);
  return style ? [{ name, style, children: [], source }] : [];
}

/**
 * Copies dropped inlines to after their origin if that is in the note, and otherwise to the end of
 * the fragment. If their author replays them too, that copy wins.
 */
export function salvageDropped(arrival: Arrival, fragment: Y.XmlFragment) {
  const { ydoc, updates, lineage, wasKnown } = arrival;
  const recorder = createRecorder(arrival.recorder.transaction, 'salvage', { lineage });

  const isDropped = (id: Id) =>
    !wasKnown(id) &&
    hasId(ydoc, id) &&
    !itemAt(ydoc, id) &&
    !lineage.isAccountedFor(id) &&
    !updates.some((update) => isDeletedIn(deletionsIn(update), id));

  function append(nodes: Node[]) {
    const last = liveElements(fragment).at(-1);
    insertFitted(
      recorder,
      { parent: fragment, after: last && idOf(last) },
      wrapIn('paragraph', nodes),
    );
  }

  const items = updates.flatMap(({ structs }) => structs).filter(isItem);
  const missing = items.filter(({ lastId }) => !itemAt(ydoc, lastId));
  const styles = readAttributes(missing);
  for (const item of missing) {
    const inlines = inlinesIn(item, (id) => styles.get(keyOf(id)));
    const nodes = inlines.filter((node) => isDropped(sourceId(node)));
    if (nodes.length === 0) continue;
    const origin = originOf(item);
    const follows = origin && isLive(ydoc, lineage.latest(origin));
    const place = follows && locate(lineage, { id: origin, side: 'after' });
    const isSpace = inlines.every((node) => isRun(node) && node.text.trim() === '');
    if (place) insertInlines(recorder, place, nodes);
    else if (!isSpace) append(nodes);
  }
  return recorder.finish();
}
