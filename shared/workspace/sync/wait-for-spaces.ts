import type { Signal } from '../signal.js';
import type { SpaceSync } from './space-sync.js';

/** One dropped connection need not fail a sync that someone is waiting for. */
const RETRIES = 2;

type Waitable = Pick<SpaceSync, 'relayUrl' | 'isIdle' | 'isHeldBack' | 'error' | 'refresh'>;

function describeFailure(sync: Waitable) {
  const error = sync.error();
  if (!error) return undefined;
  return error.isRefusal
    ? `The relay at ${sync.relayUrl} refused: ${error.reason}`
    : `Could not reach the relay at ${sync.relayUrl}. ${error.reason}`;
}

function nextChange(changes: Signal<void>) {
  return new Promise<void>((resolve) => {
    const unsubscribe = changes.subscribe(() => {
      unsubscribe();
      resolve();
    });
  });
}

/**
 * Waits until each space is idle or has failed, so that one unreachable relay holds up no other.
 * Resolves to a sentence for each failure.
 * @param current the spaces to wait for, which can change; `undefined` while they are changing
 * @param changes emits whenever a space's state may have changed, and when `signal` is aborted
 */
export async function waitForSpaces(
  current: () => readonly Waitable[] | undefined,
  changes: Signal<void>,
  signal: AbortSignal,
) {
  const retries = new Map<Waitable, number>();

  function retryIfUnreachable(sync: Waitable) {
    const used = retries.get(sync) ?? 0;
    if (sync.error()?.isRefusal !== false || used === RETRIES) return;
    retries.set(sync, used + 1);
    sync.refresh();
  }

  for (;;) {
    signal.throwIfAborted();
    const syncs = current();
    if (syncs) {
      syncs.forEach(retryIfUnreachable);
      const failures = syncs.flatMap((sync) => describeFailure(sync) ?? []);
      // A space that is held back waits for another to go live, or for something that the caller does.
      const isDone = (sync: Waitable) =>
        sync.error() !== undefined || sync.isIdle() || sync.isHeldBack();
      if (syncs.every(isDone)) return [...new Set(failures)];
    }
    await nextChange(changes);
  }
}
