import type { StoredFile } from '../../notes/attachments.js';
import type { Space } from '../../notes/workspace.js';
import type { Attachments } from '../attachments/attachments.js';
import { createTransfers, IncompleteFileError } from '../attachments/transfer.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import { roomCountOf } from '../../workspace/sync/space-sync.js';
import type { Vault } from './vault.js';
import { closeRoom } from '../../workspace/sync/one-off-connection.js';

const RETRY_MS = 10_000;

/** Closes the rooms of secrets that are no longer in use, whenever the relay can be reached. */
export function createRetirement(
  vault: Vault,
  { blobs, isUsed }: Attachments,
  signal: AbortSignal,
) {
  let running: Promise<void> | undefined;
  let retryAt = 0;

  /** A guest's attachment may not have reached this device yet, and is fetched before it goes. */
  async function clearFiles(relay: RelayTarget, secret: string, files: readonly StoredFile[]) {
    const transfers = createTransfers({ relay, keys: deriveKeys(secret), blobs, signal });
    for (const file of files) {
      try {
        if (isUsed(file.hash) && !blobs.has(file.hash)) await transfers.download(file);
      } catch (error) {
        if (!(error instanceof IncompleteFileError)) throw error;
      }
      await transfers.clear(file);
    }
  }

  async function closeAll(relay: RelayTarget) {
    await vault.whenSettled();
    for (let [next] = vault.account.retiring; next; [next] = vault.account.retiring) {
      const { secret, rooms, files = [] } = next;
      // The first room goes first, as guests learn there that they should stop.
      for (let room = 0; room < rooms; room += 1) {
        await closeRoom({ relay, keys: deriveKeys(secret), room }, signal);
      }
      await clearFiles(relay, secret, files);
      await vault.update(({ retiring }) => ({
        retiring: retiring.filter((each) => each.secret !== secret),
      }));
    }
  }

  const run = (relay: RelayTarget) =>
    (running ??= closeAll(relay).finally(() => (running = undefined)));

  return {
    /** Does not wait for the keyring, as its caller must change the share in this same turn. */
    add(secret: string, space: Space) {
      const files = space.tables.files.getAll().map(({ id, size }) => ({ hash: id, size }));
      const rooms = roomCountOf(space);
      vault
        .update(({ retiring }) => ({ retiring: [...retiring, { secret, rooms, files }] }))
        .catch((error: unknown) => console.error('Could not note a link to be closed:', error));
    },
    run,
    /** For the background. A failure shows in the status, and a later call tries again. */
    runSoon(relay: RelayTarget) {
      if (vault.account.retiring.length === 0 || performance.now() < retryAt) return;
      run(relay).catch(() => (retryAt = performance.now() + RETRY_MS));
    },
  };
}
