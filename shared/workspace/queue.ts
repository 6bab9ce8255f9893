/** Runs tasks one at a time, in the order given. A task that fails does not stop the next. */
export type Queue = {
  /**
   * Starts the task once the earlier ones have ended, and settles as the task does. A failure goes
   * unreported unless the caller awaits the result.
   */
  run: <TResult>(task: () => TResult | Promise<TResult>) => Promise<TResult>;
  /** Resolves once every task given so far has ended. It never rejects. */
  whenIdle: () => Promise<void>;
};

export function createQueue(): Queue {
  let last = Promise.resolve();
  const ignore = () => {};

  return {
    run(task) {
      const result = last.then(task);
      last = result.then(ignore, ignore);
      return result;
    },
    whenIdle: () => last,
  };
}
