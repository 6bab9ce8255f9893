// Storage, sync and the index share one thread with typing. So all long work is cut into slices of
// a few milliseconds, and the event loop turns between them. Every delay and slice comes from here.
import type { Cancel, Timers } from './ports/timers.js';

/** Half a frame at 60 Hz, which leaves the other half for a keystroke. */
export const SLICE_MS = 8;

/** Long work that yields wherever it may be paused. */
export type Steps<TResult = void> = Generator<void, TResult>;

/** A stretch of time in which work may go on without a pause. */
export type Slice = {
  hasTime: () => boolean;
  remainingMs: () => number;
};

/** Long work awaits this at each step. It waits a turn once a slice is used up. */
export type Pace = () => Promise<void>;

/** Runs one task after a delay, and can be set again and again. */
export type Timer = {
  /** Sets the timer, unless it is set already. */
  start: (delayMs: number) => void;
  /** Sets the timer afresh. */
  restart: (delayMs: number) => void;
  stop: () => void;
  readonly isSet: boolean;
};

export type Scheduler = Timers & {
  createTimer: (task: () => void, options?: { isBackground?: boolean }) => Timer;
  /** Resolves after the delay. */
  wait: (delayMs: number, options?: { isBackground?: boolean }) => Promise<void>;
  /** Resolves in the next turn of the event loop. */
  waitForNextTurn: () => Promise<void>;
  /** A slice that starts now. */
  startSlice: (lengthMs?: number) => Slice;
  /** One slice for all who ask in this turn, so that many workers together pause as often as one. */
  sharedSlice: () => Slice;
  /** The pace throws the signal's reason once that is aborted. */
  createPace: (options?: { signal?: AbortSignal; sliceMs?: number }) => Pace;
  /** Takes all the steps, with a turn of the event loop after each slice. */
  runInSlices: <TResult>(steps: Steps<TResult>) => Promise<TResult>;
};

/** Takes all the steps now, with no pause. */
export function runAtOnce<TResult>(steps: Steps<TResult>) {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

export function createScheduler(timers: Timers): Scheduler {
  let sliceOfThisTurn: Slice | undefined;

  function waitForNextTurn() {
    return new Promise<void>((resolve) => timers.nextTurn(resolve));
  }

  function startSlice(lengthMs = SLICE_MS): Slice {
    const end = timers.now() + lengthMs;
    return {
      hasTime: () => timers.now() < end,
      remainingMs: () => end - timers.now(),
    };
  }

  return {
    ...timers,
    wait: (delayMs, options) => new Promise((resolve) => timers.after(delayMs, resolve, options)),
    waitForNextTurn,
    startSlice,

    createTimer(task, options) {
      let cancel: Cancel | undefined;

      function fire() {
        cancel = undefined;
        task();
      }

      return {
        start(delayMs) {
          cancel ??= timers.after(delayMs, fire, options);
        },
        restart(delayMs) {
          cancel?.();
          cancel = timers.after(delayMs, fire, options);
        },
        stop() {
          cancel?.();
          cancel = undefined;
        },
        get isSet() {
          return cancel !== undefined;
        },
      };
    },

    sharedSlice() {
      if (sliceOfThisTurn) return sliceOfThisTurn;
      sliceOfThisTurn = startSlice();
      timers.nextTurn(() => {
        sliceOfThisTurn = undefined;
      });
      return sliceOfThisTurn;
    },

    createPace({ signal, sliceMs } = {}) {
      // The first call always waits, as its caller may have used up this turn already.
      let slice = startSlice(0);
      return async () => {
        if (!slice.hasTime()) {
          await waitForNextTurn();
          slice = startSlice(sliceMs);
        }
        signal?.throwIfAborted();
      };
    },

    async runInSlices(steps) {
      let slice = startSlice();
      let step = steps.next();
      while (!step.done) {
        if (!slice.hasTime()) {
          await waitForNextTurn();
          slice = startSlice();
        }
        step = steps.next();
      }
      return step.value;
    },
  };
}
