/** Safari has no idle callbacks. */
export function whenIdle(task: () => unknown) {
  if ('requestIdleCallback' in globalThis) requestIdleCallback(task);
  else setTimeout(task);
}
