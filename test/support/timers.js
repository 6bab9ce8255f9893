import { nodeTimers } from '../../node/timers.js';

/**
 * Timers for a host whose clock a test can move on, in place of sleeping. Between skips they run in
 * real time, as files and sockets do.
 */
export function createTestTimers() {
  const waiting = new Set();
  let skippedMs = 0;
  const now = () => nodeTimers.now() + skippedMs;

  function after(delayMs, task, options) {
    const timer = { dueAt: now() + delayMs, run, options };
    function cancel() {
      waiting.delete(timer);
      timer.cancelReal();
    }
    function run() {
      cancel();
      task();
    }
    timer.cancelReal = nodeTimers.after(delayMs, run, options);
    waiting.add(timer);
    return cancel;
  }

  function firstDueBy(time) {
    const due = [...waiting].filter(({ dueAt }) => dueAt <= time);
    return due.sort((a, b) => a.dueAt - b.dueAt)[0];
  }

  return {
    now,
    after,
    nextTurn: nodeTimers.nextTurn,
    /** Moves the clock on, and runs in order each task that falls due, with a turn after it. */
    async skip(ms) {
      const end = now() + ms;
      await new Promise(setImmediate);
      for (let timer = firstDueBy(end); timer; timer = firstDueBy(end)) {
        skippedMs += Math.max(0, timer.dueAt - now());
        timer.run();
        await new Promise(setImmediate);
      }
      skippedMs += Math.max(0, end - now());
      for (const timer of waiting) {
        timer.cancelReal();
        timer.cancelReal = nodeTimers.after(
          Math.max(0, timer.dueAt - now()),
          timer.run,
          timer.options,
        );
      }
    },
  };
}
