import type * as Y from 'yjs';
import { nodeIn, parentItem } from './items.js';
import { readLineage, type Lineage } from './lineage.js';
import { recordList } from './records.js';

/**
 * Has a doc keep the *skeleton* of what its records name: the deleted elements and the order of
 * the ids in them, without their text or attributes. Words that arrive for a deleted line then
 * still have neighbours, by which to find their place.
 */
export function keepSkeletons(ydoc: Y.Doc) {
  // Yjs asks about each deleted item, and starts a new list of clean-ups for each transaction.
  const lineages = new WeakMap<Y.Transaction[], Lineage>();

  ydoc.gcFilter = (item) => {
    if (!nodeIn(item) || !recordList(ydoc)) return true;
    const lineage = lineages.get(ydoc._transactionCleanups) ?? readLineage(ydoc);
    lineages.set(ydoc._transactionCleanups, lineage);
    for (let each: Y.Item | undefined = item; each?.deleted; each = parentItem(each)) {
      if (lineage.isAccountedFor(each.id)) return false;
    }
    return true;
  };
  return ydoc;
}
