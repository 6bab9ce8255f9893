// Words and pictures can arrive for a line that has left no skeleton: an older version deleted it, or
// its record is still to come or has been pruned. Yjs drops them, but the update itself has them.
import * as Y from 'yjs';
import type { Arrival } from './arrival.js';
import { insertFitted, insertInlines, wrapIn } from './editing.js';
import {
  elementIn,
  idOf,
  isLive,
  itemAt,
  keyOf,
  liveElements,
  offsetId,
  toYId,
  type Id,
} from './items.js';
import { locate } from './places.js';
import { createRecorder } from './recorder.js';
import { isRun, splitRuns, type Node, type Source, type Style } from './tree.js';

/** The inline elements that are worth a paragraph of their own, which a line break is not. */
const SALVAGED_NAMES = new Set(['image', 'file', 'note_link']);

/** The attributes that an update's items set, by the keys of their elements. */
function readAttributes(items: readonly Y.Item[]) {
  const styles = new Map<string, Style>();
  // Only an attribute's first value names it. A later one names the value before it.
  const owners = new Map<string, { element: string; name: string }>();
  for (const { parent, parentSub, origin, lastId, content } of items) {
    const isFirst = parent instanceof Y.ID && parentSub !== null;
    const owner = isFirst
      ? { element: keyOf(parent), name: parentSub }
      : origin && owners.get(keyOf(origin));
    if (!owner) continue;
    owners.set(keyOf(lastId), owner);
    if (!(content instanceof Y.ContentAny)) continue;
    const value: unknown = content.getContent().at(-1);
    styles.set(owner.element, { ...styles.get(owner.element), [owner.name]: value });
  }
  return styles;
}

function inlinesIn(item: Y.Item, styleOf: (id: Id) => Style | undefined): Node[] {
  const source = { id: offsetId(item.id, 0) };
  if (item.content instanceof Y.ContentString) {
    return splitRuns([{ text: item.content.str, style: {}, source }]);
  }
  const name = elementIn(item)?.nodeName ?? '';
  const style = SALVAGED_NAMES.has(name) && styleOf(item.id);
  return style ? [{ name, style, children: [], source }] : [];
}

/** Adds such inlines to the end of the fragment. Their author's own replay takes precedence. */
export function salvageDropped(arrival: Arrival, fragment: Y.XmlFragment) {
  const { ydoc, updates, lineage, wasKnown } = arrival;
  const recorder = createRecorder(arrival.recorder.transaction, 'salvage', { lineage });

  const isDropped = (id: Id) =>
    !wasKnown(id) &&
    id.clock < Y.getState(ydoc.store, id.client) &&
    !itemAt(ydoc, id) &&
    !lineage.isAccountedFor(id) &&
    !updates.some(({ ds }) => Y.isDeleted(ds, toYId(id)));

  function append(nodes: Node[]) {
    const last = liveElements(fragment).at(-1);
    insertFitted(
      recorder,
      { parent: fragment, after: last && idOf(last) },
      wrapIn('paragraph', nodes),
    );
  }

  const items = updates.flatMap(({ structs }) => structs).filter((each) => each instanceof Y.Item);
  const missing = items.filter(({ lastId }) => !itemAt(ydoc, lastId));
  const styles = readAttributes(missing);
  for (const item of missing) {
    const inlines = inlinesIn(item, (id) => styles.get(keyOf(id)));
    const nodes = inlines.filter(({ source }) => isDropped((source as Source).id));
    if (nodes.length === 0) continue;
    const { origin } = item;
    const follows = origin && isLive(ydoc, lineage.latest(origin));
    const place = follows && locate(lineage, { id: origin, side: 'after' });
    const isSpace = inlines.every((node) => isRun(node) && node.text.trim() === '');
    if (place) insertInlines(recorder, place, nodes);
    else if (!isSpace) append(nodes);
  }
  return recorder.finish();
}
