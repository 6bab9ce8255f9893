// Undo for what is done in the list and the sidebar: moving, pinning, deleting and restoring.
//
// These steps come before the note's own undo history. Any edit to a note ends them, so that Undo
// always means the last thing that was done in this window.

export type Direction = 'undo' | 'redo';

/** Each direction leaves alone whatever has been changed again since. */
export type ListStep = Record<Direction, () => Promise<void>>;

export function createListUndo() {
  /** The latest last. */
  let undoSteps = $state.raw<ListStep[]>([]);
  let redoSteps = $state.raw<ListStep[]>([]);
  /** How many times the steps have been cleared. */
  let clearCount = 0;
  /** Settles once all that is under way is over, and is then unset. */
  let underWay: Promise<unknown> | undefined;

  /** Makes Undo and Redo wait for `work`, which may be about to add a step. */
  async function waitFor<TResult>(work: Promise<TResult>) {
    const all = Promise.allSettled([underWay, work]).then(() => {
      if (underWay === all) underWay = undefined;
    });
    underWay = all;
    // Awaited, so that a failure that no caller handles is still reported.
    return await work;
  }

  /** Moves the latest step, if there is one, to the other stack, and returns it. */
  function takeLatest(direction: Direction) {
    const step = (direction === 'undo' ? undoSteps : redoSteps).at(-1);
    if (!step) return undefined;
    if (direction === 'undo') {
      undoSteps = undoSteps.slice(0, -1);
      redoSteps = [...redoSteps, step];
    } else {
      redoSteps = redoSteps.slice(0, -1);
      undoSteps = [...undoSteps, step];
    }
    return step;
  }

  /** Undoes or redoes the latest step, or calls `otherwise` if there is none. */
  function run(direction: Direction, otherwise: () => unknown) {
    // With nothing to wait for, `otherwise` runs at once, so that it stays in order with typing.
    const steps = direction === 'undo' ? undoSteps : redoSteps;
    if (!underWay && steps.length === 0) return otherwise();
    async function runLatest() {
      const step = takeLatest(direction);
      if (step) await step[direction]();
      else otherwise();
    }
    return waitFor(underWay ? underWay.then(runLatest) : runLatest());
  }

  /** A toast's step need not be the latest, and may have been cleared. */
  async function undoFromToast(step: ListStep) {
    if (redoSteps.includes(step)) return;
    undoSteps = undoSteps.filter((each) => each !== step);
    redoSteps = [...redoSteps, step];
    await waitFor(step.undo());
  }

  return {
    get canUndo() {
      return undoSteps.length > 0;
    },
    get canRedo() {
      return redoSteps.length > 0;
    },
    run,
    waitFor,
    /** Adds the step of an action that has just begun. Returns what undoes it, for its toast. */
    async add(action: Promise<ListStep>) {
      const clearCountBefore = clearCount;
      const step = await waitFor(action);
      // An edit made while the host was at work came after the action.
      if (clearCount === clearCountBefore) {
        undoSteps = [...undoSteps, step];
        redoSteps = [];
      }
      return () => undoFromToast(step);
    },
    /** Call it when something else has become the last thing done. It runs on every keystroke. */
    clear() {
      clearCount += 1;
      if (undoSteps.length > 0) undoSteps = [];
      if (redoSteps.length > 0) redoSteps = [];
    },
  };
}

export type ListUndo = ReturnType<typeof createListUndo>;
