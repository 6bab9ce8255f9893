import type * as Y from 'yjs';
import {
  decodeUpdate,
  deletionsIn,
  isSkip,
  parentNamedBy,
} from '../shared/workspace/yjs/decoded-updates.js';
import { deletesBeyond, hasDeletions } from '../shared/workspace/yjs/delete-sets.js';
import type { Id } from '../shared/workspace/yjs/ids.js';
import { bytesIn, isCollected } from '../shared/workspace/yjs/item-content.js';
import {
  isItem,
  mapKeyOf,
  originOf,
  rightOriginOf,
  type Item,
} from '../shared/workspace/yjs/items.js';
import { nextClockOf } from '../shared/workspace/yjs/store.js';
import { Refusal } from './limits.js';
import { CLOSE, LOG } from '../shared/workspace/sync/protocol.js';

/** Whether an item is a binary value in the room's list, or what remains of a deleted one. */
function isEntry(item: Item) {
  const isBinary = bytesIn(item) !== undefined || isCollected(item);
  const parent = parentNamedBy(item);
  // An item that names no parent has its neighbour's.
  const isInLog = parent === null || parent === LOG;
  return isBinary && isInLog && mapKeyOf(item) === null;
}

/** Refuses an update that holds anything but entries, and says how it relates to what the room has. */
export function inspect(ydoc: Y.Doc, update: Uint8Array) {
  const decoded = decodeUpdate(update);
  const deletions = deletionsIn(decoded);
  /** For each client, the clock after its latest struct in the update so far. */
  const ends = new Map<number, number>();
  /** The first of a client's clocks that neither the room nor the update so far has. */
  const endOf = (client: number) => Math.max(ends.get(client) ?? 0, nextClockOf(ydoc, client));
  const neighbours: (Id | null)[] = [];
  let hasGap = false;

  for (const struct of decoded.structs) {
    const { client, clock } = struct.id;
    hasGap ||= isSkip(struct) || clock > endOf(client);
    ends.set(client, clock + struct.length);
    if (!isItem(struct)) continue;
    neighbours.push(originOf(struct), rightOriginOf(struct));
    if (!isEntry(struct)) {
      throw new Refusal(
        CLOSE.malformed,
        `A room holds only a Y.Array of binary entries named "${LOG}".`,
      );
    }
  }

  const lacksNeighbour = neighbours.some((id) => id !== null && id.clock >= endOf(id.client));
  return {
    structCount: decoded.structs.length,
    hasDeletions: hasDeletions(deletions),
    /** Some of its author's earlier entries are missing. */
    hasGap,
    /** It follows or deletes an entry that the room lacks. */
    isEarly: hasGap || lacksNeighbour || deletesBeyond(deletions, endOf),
  };
}
