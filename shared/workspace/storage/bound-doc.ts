// A Y.Doc in memory that the update log stores. It is in one of two states:
//
//   current   It shows all that the log holds.
//   behind    A large update is stored, and is being applied a step at a time so that it does not
//             hold up typing. Until the last step, a row may be missing or out of date.
//
// Only a doc that is bound with `appliesInSlices` is ever behind.
import type * as Y from 'yjs';
import { totalLength } from '../bytes.js';
import type { Steps } from '../scheduler.js';
import { applyInSteps } from '../yjs/update-steps.js';
import { applyAll } from '../yjs/updates.js';

/** The origin of updates that are in the log already. */
export const FROM_STORAGE = 'storage';

/** More bytes than this at once are applied in steps. */
const LARGE_BYTES = 128 * 1024;

export type BoundDoc = {
  ydoc: Y.Doc;
  isBehind: () => boolean;
  /** Applies stored updates now. */
  apply: (updates: readonly Uint8Array[]) => void;
  /** Applies stored updates, or leaves the doc behind. Calls `onApplied` once it is current. */
  applySoon: (updates: readonly Uint8Array[], onApplied: () => void) => void;
  /** Takes one step if the doc is behind. */
  step: () => void;
  /** Takes all the steps that are left. */
  finish: () => void;
  /** Stops reporting the doc's changes. */
  detach: () => void;
};

export function createBoundDoc(
  ydoc: Y.Doc,
  { appliesInSlices, onEdit }: { appliesInSlices: boolean; onEdit: (update: Uint8Array) => void },
): BoundDoc {
  let behind: { steps: Steps; onApplied: () => void } | undefined;

  function onUpdate(update: Uint8Array, origin: unknown) {
    if (origin !== FROM_STORAGE) onEdit(update);
  }

  function apply(updates: readonly Uint8Array[]) {
    applyAll(ydoc, updates, FROM_STORAGE);
  }

  function* applyGradually(updates: readonly Uint8Array[]): Steps {
    for (const update of updates) {
      if (update.length > LARGE_BYTES) {
        yield* applyInSteps(ydoc, update, FROM_STORAGE);
      } else {
        apply([update]);
        yield;
      }
    }
  }

  function step() {
    if (!behind) return;
    const { steps, onApplied } = behind;
    // A step that throws is the last, too.
    let isDone = true;
    try {
      isDone = steps.next().done === true;
    } finally {
      if (isDone) {
        behind = undefined;
        onApplied();
      }
    }
  }

  function finish() {
    while (behind) step();
  }

  ydoc.on('update', onUpdate);

  return {
    ydoc,
    isBehind: () => behind !== undefined,
    apply,
    applySoon(updates, onApplied) {
      finish();
      if (appliesInSlices && totalLength(updates) > LARGE_BYTES) {
        behind = { steps: applyGradually(updates), onApplied };
        return;
      }
      apply(updates);
      onApplied();
    },
    step,
    finish,
    detach: () => ydoc.off('update', onUpdate),
  };
}
