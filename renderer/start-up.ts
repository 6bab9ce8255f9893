import { whenIdle } from './idle.js';

const MAX_WAIT_MS = 1000;

/** Settles once the window has painted and has nothing to do, or after a second if it is hidden. */
export const afterStartUp = new Promise<void>((resolve) => {
  new PerformanceObserver(() => whenIdle(resolve)).observe({ type: 'paint', buffered: true });
  setTimeout(resolve, MAX_WAIT_MS);
});
