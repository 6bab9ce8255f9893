import type { Timers } from '../shared/workspace/ports/timers.js';

export const nodeTimers: Timers = {
  now: () => performance.now(),
  after(delayMs, task, { isBackground = false } = {}) {
    const timeout = setTimeout(task, delayMs);
    if (isBackground) timeout.unref();
    return () => clearTimeout(timeout);
  },
  nextTurn(task) {
    const immediate = setImmediate(task);
    return () => clearImmediate(immediate);
  },
};
