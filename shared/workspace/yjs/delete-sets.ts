// A delete set is the ids that an update or a transaction deletes, as ranges of clocks for each
// client. It does not say who deleted them, or when.
import * as Y from 'yjs';
import type { Id } from './ids.js';
import type { Struct } from './items.js';

declare const opaque: unique symbol;

/** An opaque type. Only the functions in this file can read a delete set's ranges. */
export type DeleteSet = { readonly [opaque]: 'DeleteSet' };

type YDeleteSet = Y.Transaction['deleteSet'];

const unwrap = (set: DeleteSet) => set as unknown as YDeleteSet;

/** For this folder's own use. It is the same object, not a copy. */
export const asDeleteSet = (set: YDeleteSet) => set as unknown as DeleteSet;

/** The set must be sorted, as an update's is. An open transaction's is not: see `sortedCopyOf`. */
export const isDeletedIn = (set: DeleteSet, id: Id) => Y.isDeleted(unwrap(set), id as Y.ID);

/** A copy with its ranges sorted and joined. Later deletions do not change it. */
export const sortedCopyOf = (set: DeleteSet) => asDeleteSet(Y.mergeDeleteSets([unwrap(set)]));

export const hasDeletions = (set: DeleteSet) => unwrap(set).clients.size > 0;

/** In an open transaction's delete set, the number of ranges grows with each deletion. */
export function countDeletedRanges(set: DeleteSet) {
  let count = 0;
  for (const ranges of unwrap(set).clients.values()) count += ranges.length;
  return count;
}

export function countDeletedIds(set: DeleteSet) {
  let count = 0;
  for (const ranges of unwrap(set).clients.values()) {
    for (const { len } of ranges) count += len;
  }
  return count;
}

/** Whether a set deletes any id at or past the clock that `endOf` gives for its client. */
export function deletesBeyond(set: DeleteSet, endOf: (client: number) => number) {
  for (const [client, ranges] of unwrap(set).clients) {
    if (ranges.some(({ clock, len }) => clock + len > endOf(client))) return true;
  }
  return false;
}

/**
 * Whether `test` holds for any of a doc's structs that a set deletes, in whole or in part. `count`
 * is how many of the struct's ids one range covers. It changes nothing, and skips ids that the doc
 * lacks.
 */
export function someDeletedStruct(
  { store }: Y.Doc,
  set: DeleteSet,
  test: (struct: Struct, count: number) => boolean,
) {
  for (const [client, ranges] of unwrap(set).clients) {
    const structs = store.clients.get(client);
    if (!structs) continue;
    for (const { clock, len } of ranges) {
      if (clock >= Y.getState(store, client)) continue;
      const end = clock + len;
      for (let at = Y.findIndexSS(structs, clock); at < structs.length; at += 1) {
        const struct = structs[at] as Struct;
        const start = struct.id.clock;
        if (start >= end) break;
        const count = Math.min(start + struct.length, end) - Math.max(start, clock);
        if (test(struct, count)) return true;
      }
    }
  }
  return false;
}

/** Calls `use` with each struct that a set deletes. `count` is as in `someDeletedStruct`. */
export function forEachDeletedStruct(
  ydoc: Y.Doc,
  set: DeleteSet,
  use: (struct: Struct, count: number) => void,
) {
  someDeletedStruct(ydoc, set, (struct, count) => {
    use(struct, count);
    return false;
  });
}
