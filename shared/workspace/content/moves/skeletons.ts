import type * as Y from 'yjs';
import { nodeIn } from '../../yjs/item-content.js';
import { parentItem, type Item } from '../../yjs/items.js';
import { currentCleanupOf } from '../../yjs/transactions.js';
import { readLineage, type Lineage } from './lineage.js';
import { recordList } from './records.js';

/**
 * Stops Yjs from collecting the *skeleton* of what a doc's records name: the deleted elements and
 * the order of the ids in them, without their text or attributes. Words that arrive for a deleted
 * line then still have neighbours, by which to find their place.
 */
export function keepSkeletons(ydoc: Y.Doc) {
  // Yjs asks about each deleted item, so the records are read once for each clean-up.
  const lineages = new WeakMap<object, Lineage>();

  // The filter returns whether Yjs may collect an item.
  ydoc.gcFilter = (item: Item) => {
    if (!nodeIn(item) || !recordList(ydoc)) return true;
    const cleanup = currentCleanupOf(ydoc);
    const lineage = lineages.get(cleanup) ?? readLineage(ydoc);
    lineages.set(cleanup, lineage);
    for (let each: Item | undefined = item; each?.deleted; each = parentItem(each)) {
      if (lineage.isAccountedFor(each.id)) return false;
    }
    return true;
  };
  return ydoc;
}
