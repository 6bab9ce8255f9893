import { setImmediate as rest } from 'node:timers/promises';

const SLICE_MS = 20;

/** What long work awaits at each step, so that it hears of a cancel. Then it throws. */
export function createPace(signal: AbortSignal) {
  let restAt = 0;
  return async () => {
    if (performance.now() > restAt) restAt = await rest().then(() => performance.now() + SLICE_MS);
    signal.throwIfAborted();
  };
}

export type Pace = ReturnType<typeof createPace>;
