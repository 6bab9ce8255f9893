import type { Cancel, Timers } from './ports/timers.js';

export type Throttle = {
  /** Runs the work at once, or when the interval ends if it has run in this one. */
  call: () => void;
  /** Ends the interval, and runs the work if a call is waiting. */
  flush: () => void;
};

/** For code that has no scheduler: a page, or a workspace in memory. */
const globalTimers: Pick<Timers, 'after'> = {
  after(delayMs, task) {
    const timeout = setTimeout(task, delayMs);
    return () => clearTimeout(timeout);
  },
};

/** Runs `work` at most once in `intervalMs`. The last call is never dropped. */
export function createThrottle(
  work: () => void,
  intervalMs: number,
  timers = globalTimers,
): Throttle {
  let cancelInterval: Cancel | undefined;
  let isOwed = false;

  function endInterval() {
    cancelInterval = undefined;
    if (isOwed) call();
  }

  function call() {
    isOwed = cancelInterval !== undefined;
    if (isOwed) return;
    cancelInterval = timers.after(intervalMs, endInterval);
    work();
  }

  function flush() {
    cancelInterval?.();
    cancelInterval = undefined;
    if (!isOwed) return;
    isOwed = false;
    work();
  }

  return { call, flush };
}
