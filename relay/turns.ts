/** Runs tasks one at a time, in the order given. One that fails does not stop the next. */
export function createTurns() {
  let last: Promise<unknown> = Promise.resolve();
  return <TResult>(task: () => TResult | Promise<TResult>) => {
    const result = last.then(task);
    last = result.then(ignore, ignore);
    return result;
  };
}

const ignore = () => {};
