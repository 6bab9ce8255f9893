import { deriveKeys } from './keys.js';
import type { RelayTarget } from './relay-address.js';
import type { Vault } from './vault.js';
import { closeRoom } from './visit.js';

const RETRY_MS = 10_000;

/** Closes the rooms of secrets that are no longer in use, whenever the relay can be reached. */
export function createRetirement(vault: Vault, signal: AbortSignal) {
  let running: Promise<void> | undefined;
  let retryAt = 0;

  async function closeAll(relay: RelayTarget) {
    for (let [next] = vault.account.retiring; next; [next] = vault.account.retiring) {
      const { secret, rooms } = next;
      // The first room goes first, as guests learn there that they should stop.
      for (let room = 0; room < rooms; room += 1)
        await closeRoom({ relay, keys: deriveKeys(secret), room }, signal);
      vault.update({ retiring: vault.account.retiring.filter((each) => each.secret !== secret) });
    }
  }

  const run = (relay: RelayTarget) =>
    (running ??= closeAll(relay).finally(() => (running = undefined)));

  return {
    add: (secret: string, rooms: number) =>
      vault.update({ retiring: [...vault.account.retiring, { secret, rooms }] }),
    run,
    /** For the background. A failure shows in the status, and a later call tries again. */
    runSoon(relay: RelayTarget) {
      if (vault.account.retiring.length === 0 || performance.now() < retryAt) return;
      run(relay).catch(() => (retryAt = performance.now() + RETRY_MS));
    },
  };
}
