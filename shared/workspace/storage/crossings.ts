import * as Y from 'yjs';
import { mayCross, mergeAndReplay, withPendingStructs } from '../content/moves/merge.js';

export type Crossing = {
  /** The update that puts edits in their places. It includes what it answers. */
  replay?: Uint8Array;
  /** Some text may now be in the note twice. */
  mayBeDoubled?: boolean;
  /** Words may be missing from the note once the updates are applied. */
  hasUnplaced?: boolean;
};

/** Works out replays on copies of notes, so that nothing in memory changes before they are stored. */
export function createCrossings() {
  /** Each note's last replay. The next goes on from it, as a new client stays in the note for good. */
  const ends = new Map<string, { client: number; clock: number }>();

  function replayOn(name: string, copy: Y.Doc, updates: readonly Uint8Array[]): Crossing {
    const end = ends.get(name);
    if (end && Y.getState(copy.store, end.client) === end.clock) copy.clientID = end.client;
    const made: Uint8Array[] = [];
    copy.on('update', (update: Uint8Array) => made.push(withPendingStructs(copy, update)));
    const { hasReplayed, mayBeDoubled, hasUnplaced, error } = mergeAndReplay(copy, updates, null);
    if (error) {
      console.error('Could not replay edits that crossed:', error);
      return { hasUnplaced: true };
    }
    const client = copy.clientID;
    if (hasReplayed) ends.set(name, { client, clock: Y.getState(copy.store, client) });
    return { replay: hasReplayed ? made[0] : undefined, mayBeDoubled, hasUnplaced };
  }

  return {
    /** @param load reads a copy of the note, and throws if it is damaged */
    resolve(
      name: string,
      updates: readonly Uint8Array[],
      open: Y.Doc | undefined,
      load: () => Y.Doc,
    ) {
      try {
        if (open && !updates.some((update) => mayCross(open, Y.decodeUpdate(update)))) {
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
