/**
 * Returns a function that starts `work`, unless it is running already. Callers who come meanwhile
 * get that run's promise, and their arguments are ignored.
 */
export function shareRun<TArgs extends unknown[], TResult>(
  work: (...args: TArgs) => Promise<TResult>,
) {
  let running: Promise<TResult> | undefined;
  return (...args: TArgs) => {
    running ??= work(...args).finally(() => {
      running = undefined;
    });
    return running;
  };
}
