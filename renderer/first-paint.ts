/** Settles once the window has shown something, or after a second if it is hidden and cannot. */
export const afterFirstPaint = new Promise<void>((resolve) => {
  new PerformanceObserver(() => resolve()).observe({ type: 'paint', buffered: true });
  setTimeout(resolve, 1000);
});
