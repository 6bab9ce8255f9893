import * as Y from 'yjs';
import type { Sheet } from '../../shared/workspace/index.js';

/** Undoes the changes made with `origin`. A step lasts until `stopCapturing` is called. */
export function createUndo({ rows, columns }: Sheet, origin: object) {
  const isOthers = (item: Y.Item | undefined) =>
    item !== undefined && !item.deleted && item.id.client !== rows.doc?.clientID;

  function holdsOthersWords(line: unknown) {
    if (!(line instanceof Y.Map)) return false;
    if ([...line._map].some(([key, item]) => key !== 'order' && isOthers(item))) return true;
    const id = line.parent === (columns as unknown) && line._item?.parentSub;
    return Boolean(id && [...rows.values()].some((row) => isOthers(row._map.get(id))));
  }

  return new Y.UndoManager([rows, columns], {
    trackedOrigins: new Set([origin]),
    captureTimeout: Infinity,
    // A row or column that someone else has written in stays, and keeps its place.
    deleteFilter: (item) =>
      !holdsOthersWords(item.parentSub === 'order' ? item.parent : item.content.getContent()[0]),
  });
}
