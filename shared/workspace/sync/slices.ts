const SLICE_MS = 8;

/** One slice of time in each turn of the event loop, however many rooms are downloading. */
export function createSlices() {
  let deadline: number | undefined;
  return {
    /** Starts this turn's slice, unless it has begun. */
    begin() {
      if (deadline !== undefined) return;
      deadline = performance.now() + SLICE_MS;
      setImmediate(() => (deadline = undefined));
    },
    hasTime: () => performance.now() < (deadline ?? 0),
  };
}

export type Slices = ReturnType<typeof createSlices>;

/** Takes all the steps, and lets the event loop turn after each slice of them. */
export async function runInSlices<TResult>(steps: Generator<void, TResult>) {
  for (let restAt = performance.now() + SLICE_MS; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < restAt) continue;
    await new Promise(setImmediate);
    restAt = performance.now() + SLICE_MS;
  }
}
