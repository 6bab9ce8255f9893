/**
 * Runs `work` at once on the first call, then at most once per `intervalMs`. The last call is
 * never dropped: it runs when the interval ends, or on `flush`.
 */
export function createThrottle(work: () => void, intervalMs: number) {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isOwed = false;

  function flush() {
    clearTimeout(timer);
    timer = undefined;
    if (!isOwed) return;
    isOwed = false;
    work();
  }

  function call() {
    isOwed = timer !== undefined;
    if (isOwed) return;
    timer = setTimeout(() => {
      timer = undefined;
      if (isOwed) call();
    }, intervalMs);
    work();
  }

  return { call, flush };
}
