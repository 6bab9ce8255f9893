import { deriveKeys } from './keys.js';
import type { RelayTarget } from './relay-address.js';
import type { Vault } from './vault.js';
import { closeRoom } from './visit.js';

/** Closes the rooms of secrets that are no longer in use, whenever the relay can be reached. */
export function createRetirement(vault: Vault, signal: AbortSignal) {
  let running: Promise<void> | undefined;

  async function closeAll(relay: RelayTarget) {
    for (let [next] = vault.account.retiring; next; [next] = vault.account.retiring) {
      const { secret, rooms } = next;
      // The first room goes first, as guests learn there that they should stop.
      for (let room = 0; room < rooms; room += 1)
        await closeRoom({ relay, keys: deriveKeys(secret), room }, signal);
      vault.update({ retiring: vault.account.retiring.filter((each) => each.secret !== secret) });
    }
  }

  return {
    add: (secret: string, rooms: number) =>
      vault.update({ retiring: [...vault.account.retiring, { secret, rooms }] }),
    run: (relay: RelayTarget) => (running ??= closeAll(relay).finally(() => (running = undefined))),
  };
}
