// Words can arrive for a line that has left no skeleton: an older version deleted it, or its record
// has been pruned. Yjs drops them, but the update itself still has them.
import * as Y from 'yjs';
import type { Arrival } from './arrival.js';
import { insertFitted, insertInlines, wrapIn } from './editing.js';
import { idOf, isLive, itemAt, liveElements, offsetId, toYId, type Id } from './items.js';
import { locate } from './places.js';
import { createRecorder } from './recorder.js';
import { splitRuns, type Node, type Source } from './tree.js';

/** Adds such words to the end of the fragment. Their author's own replay takes precedence. */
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

  for (const struct of updates.flatMap(({ structs }) => structs)) {
    if (!(struct instanceof Y.Item && struct.content instanceof Y.ContentString)) continue;
    if (itemAt(ydoc, struct.lastId)) continue;
    const run = { text: struct.content.str, style: {}, source: { id: offsetId(struct.id, 0) } };
    const nodes = splitRuns([run]).filter(({ source }) => isDropped((source as Source).id));
    const { origin } = struct;
    const follows = origin && isLive(ydoc, lineage.latest(origin));
    const place = follows && locate(lineage, { id: origin, side: 'after' });
    if (nodes.length === 0) continue;
    if (place) insertInlines(recorder, place, nodes);
    else if (run.text.trim() !== '') append(nodes);
  }
  return recorder.finish();
}
