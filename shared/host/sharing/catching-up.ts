// Syncing for someone who waits, such as a command, or an action that must first know all that the
// relay holds.
import type { Signal } from '../../workspace/signal.js';
import { waitForSpaces } from '../../workspace/sync/wait-for-spaces.js';
import type { SharingContext } from './context.js';

const BRIEF_WAIT_MS = 3000;
/** Relays that send a device round in a circle must not keep a sync from ending. */
const MAX_FOLLOW_UPS = 10;

/** `isOwnOnly` leaves out the shares that other people own. */
type SpaceFilter = { isOwnOnly?: boolean };

export type CatchingUp = {
  /** Waits until each space is idle or has failed. Resolves to a sentence for each failure. */
  exchange: (filter?: SpaceFilter) => Promise<string[]>;
  /** Asks the relays for all that they hold, and acts on it, until that changes nothing more. */
  askAfresh: (filter?: SpaceFilter) => Promise<void>;
  /** Resolves to the work's result, or to `undefined` if it fails or takes more than a moment. */
  tryBriefly: <TResult>(work: Promise<TResult>) => Promise<TResult | void>;
  /** `askAfresh`, tried briefly. */
  tryToCatchUp: () => Promise<void>;
};

type RunningSync = {
  start: () => Promise<void>;
  changes: Signal<void>;
  /** The list of shares has changed, and the running syncs do not match it yet. */
  isDirty: () => boolean;
  /** Acts on what the relays have said. Resolves to whether that leaves more to sync. */
  followUp: () => Promise<boolean>;
};

export function createCatchingUp(context: SharingContext, running: RunningSync): CatchingUp {
  const { storage, vault, memberships, signal } = context;

  async function exchange(filter?: SpaceFilter) {
    function currentSyncs() {
      const problem = vault.problem ?? storage.writer.problem;
      if (problem) throw new Error(problem);
      return running.isDirty() ? undefined : memberships.all(filter);
    }
    return waitForSpaces(currentSyncs, running.changes, signal);
  }

  async function askAfresh(filter?: SpaceFilter) {
    await running.start();
    memberships.all(filter).forEach((sync) => sync.refresh());
    for (let round = 0; round < MAX_FOLLOW_UPS; round += 1) {
      await exchange(filter);
      const hasChanged = await running.followUp();
      if (!hasChanged) return;
    }
  }

  function tryBriefly<TResult>(work: Promise<TResult>) {
    const timeout = storage.scheduler.wait(BRIEF_WAIT_MS, { isBackground: true });
    return Promise.race([work.catch(() => undefined), timeout]);
  }

  return {
    exchange,
    askAfresh,
    tryBriefly,
    async tryToCatchUp() {
      await tryBriefly(askAfresh());
    },
  };
}
