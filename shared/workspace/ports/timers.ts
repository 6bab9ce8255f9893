/** Stops a task that has not run yet. Calling it later does nothing. */
export type Cancel = () => void;

/** What the scheduler needs of a runtime's event loop. A test supplies timers that it can drive. */
export type Timers = {
  /** Milliseconds since some fixed moment. It never goes back. */
  now: () => number;
  /** Runs a task after a delay. A background task does not keep the process running. */
  after: (delayMs: number, task: () => void, options?: { isBackground?: boolean }) => Cancel;
  /** Runs a task in the next turn of the event loop, after any input that is waiting. */
  nextTurn: (task: () => void) => Cancel;
};
