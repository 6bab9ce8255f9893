import type { Timers } from '../../shared/workspace/ports/timers.js';

export function createWebTimers(): Timers {
  // A message takes one turn of the event loop. A timeout of 0 would take 4 ms.
  const { port1, port2 } = new MessageChannel();
  const waiting: { task?: () => void }[] = [];
  port1.onmessage = () => waiting.shift()?.task?.();

  return {
    now: () => performance.now(),
    after(delayMs, task) {
      const timeout = setTimeout(task, delayMs);
      return () => clearTimeout(timeout);
    },
    nextTurn(task) {
      const entry: { task?: () => void } = { task };
      waiting.push(entry);
      port2.postMessage(null);
      return () => {
        entry.task = undefined;
      };
    },
  };
}
