import type { Signal } from '../../workspace/index.js';
import type { SpaceSync } from '../../workspace/sync/space-sync.js';

/** One dropped connection need not fail a sync that someone is waiting for. */
const RETRIES = 2;

/**
 * Waits until each space is up to date or has failed, so that one unreachable relay holds up no
 * other. Resolves to why those that failed did.
 * @param current the spaces to wait for, which can change; `undefined` while they are changing
 */
export async function waitForSpaces(
  current: () => SpaceSync[] | undefined,
  changes: Signal<void>,
  signal: AbortSignal,
) {
  const retries = new Map<SpaceSync, number>();
  for (;;) {
    signal.throwIfAborted();
    const syncs = current();
    for (const sync of syncs ?? []) {
      const used = retries.get(sync) ?? 0;
      if (sync.trouble()?.isRefusal !== false || used === RETRIES) continue;
      retries.set(sync, used + 1);
      sync.refresh();
    }
    const isAnyFailed = syncs?.some((sync) => sync.trouble());
    if (
      syncs?.every(
        (sync) => sync.trouble() || sync.isComplete() || (isAnyFailed && sync.isHeldBack()),
      )
    ) {
      const reasons = syncs.flatMap((sync) => {
        const trouble = sync.trouble();
        if (!trouble) return [];
        return trouble.isRefusal
          ? `The relay at ${sync.relayUrl} refused: ${trouble.reason}`
          : `Could not reach the relay at ${sync.relayUrl}. ${trouble.reason}`;
      });
      return [...new Set(reasons)];
    }
    await new Promise<void>((resolve) => {
      const stop = changes.subscribe(() => resolve(stop()));
    });
  }
}
