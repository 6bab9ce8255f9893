import type * as Y from 'yjs';
import { mayCross, mergeAndReplay, withPendingStructs } from '../content/moves/merge.js';
import { decodeUpdate } from '../yjs/decoded-updates.js';
import { nextClockOf } from '../yjs/store.js';

export type Crossing = {
  /** The update that puts edits in their places. It includes the updates that caused it. */
  replay?: Uint8Array;
  /** Some text may now be in the note twice. */
  mayBeDoubled?: boolean;
  /** Words may be missing from the note once the updates are applied. */
  hasUnplaced?: boolean;
};

/** Works out replays on copies of docs, so that memory is unchanged until they are stored. */
export function createCrossings() {
  /**
   * The client id and next clock of each note's last replay. The next replay reuses that client if
   * it can, as every new client stays in the note's state vector for good.
   */
  const lastReplays = new Map<string, { client: number; clock: number }>();

  function replayOn(name: string, copy: Y.Doc, updates: readonly Uint8Array[]): Crossing {
    const last = lastReplays.get(name);
    if (last && nextClockOf(copy, last.client) === last.clock) copy.clientID = last.client;
    const made: Uint8Array[] = [];
    copy.on('update', (update: Uint8Array) => made.push(withPendingStructs(copy, update)));
    const { hasReplayed, mayBeDoubled, hasUnplaced, error } = mergeAndReplay(copy, updates, null);
    if (error) {
      console.error('Could not replay edits that crossed:', error);
      return { hasUnplaced: true };
    }
    const client = copy.clientID;
    if (hasReplayed) lastReplays.set(name, { client, clock: nextClockOf(copy, client) });
    return { replay: hasReplayed ? made[0] : undefined, mayBeDoubled, hasUnplaced };
  }

  return {
    /**
     * Finds what arriving updates need replayed. Returns nothing if they cannot have crossed.
     * @param open the note's doc if it is open, for a quick check before any copy is loaded
     * @param load reads a copy of the note, and throws if it is damaged
     */
    resolve(
      name: string,
      updates: readonly Uint8Array[],
      open: Y.Doc | undefined,
      load: () => Y.Doc,
    ) {
      try {
        if (open && !updates.some((update) => mayCross(open, decodeUpdate(update)))) {
          return undefined;
        }
        return replayOn(name, load(), updates);
      } catch (error) {
        // The updates themselves must still be stored.
        console.error('Could not look for edits that crossed:', error);
        return undefined;
      }
    },
  };
}
