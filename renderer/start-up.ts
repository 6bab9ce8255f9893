const MAX_WAIT_MS = 1000;

/** Settles once the window has painted and has nothing to do, or after a second if it is hidden. */
export const afterStartUp = new Promise<unknown>((resolve) => {
  new PerformanceObserver(() => requestIdleCallback(resolve)).observe({ type: 'paint' });
  setTimeout(resolve, MAX_WAIT_MS);
});
