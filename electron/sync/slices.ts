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
