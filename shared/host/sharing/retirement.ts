import type { StoredFile } from '../../notes/attachments.js';
import type { Space } from '../../notes/workspace.js';
import type { Blobs } from '../ports/blobs.js';
import type { Storage } from '../storage.js';
import { createTransfers, IncompleteFileError } from '../attachments/transfer.js';
import { deriveBytes, deriveKeys } from '../../workspace/sync/keys.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import { countRooms } from '../../workspace/sync/room-table.js';
import type { Account, Retiring, Vault } from './vault.js';
import { closeRoom, inRoom, isRefusedWith } from '../../workspace/sync/one-off-connection.js';
import { CLOSE } from '../../workspace/sync/protocol.js';
import { toBase64Url } from '../../workspace/bytes.js';
import { shareRun } from '../../workspace/share-run.js';
import { sealEnded } from '../../workspace/sync/entries.js';

const RETRY_MS = 10_000;

/** A space that someone else has closed needs nothing more. */
function ignoreIfClosed(error: unknown) {
  if (!isRefusedWith(error, CLOSE.spaceClosed)) throw error;
}

/** What a space has on the relay under its present secret. */
export function describeRetiring(secret: string, { tables }: Space): Retiring {
  const files = tables.files.getAll().map(({ id, size }) => ({ hash: id, size }));
  return { secret, rooms: countRooms(tables.rooms), files };
}

/** The changes to an account that retire a secret: on its relay, and on those that it has left. */
export function withRetiring(account: Account, added: Retiring, time: number) {
  const { retiring, departures = [], formerRelays = [] } = account;
  // A device or a guest that has not followed a move yet would go on using the secret there.
  const elsewhere = formerRelays.map((relay) => ({
    relay,
    leftAt: time,
    signers: [],
    retiring: [added],
  }));
  return { retiring: [...retiring, added], departures: [...departures, ...elsewhere] };
}

/** Closes the rooms of secrets that are no longer in use, whenever the relay can be reached. */
export function createRetirement(
  { fileUses, scheduler, now }: Storage,
  vault: Vault,
  blobs: Blobs,
  signal: AbortSignal,
) {
  let retryAt = 0;

  /** A guest's attachment may not have reached this device yet, and is fetched before it goes. */
  async function clearFiles(relay: RelayTarget, secret: string, files: readonly StoredFile[]) {
    const transfers = createTransfers({
      relay,
      keys: deriveKeys(secret),
      blobs,
      scheduler,
      signal,
    });
    for (const file of files) {
      try {
        if (fileUses.isUsed(file.hash) && !blobs.has(file.hash)) await transfers.download(file);
      } catch (error) {
        if (!(error instanceof IncompleteFileError)) throw error;
      }
      await transfers.clear(file);
    }
  }

  /**
   * From the first connection with a closing token, the relay takes no other writes to the space. An
   * ordinary reset does without, as one's devices on an older version may retire the same secret.
   */
  function targetFor(relay: RelayTarget, { secret, isExposed }: Retiring): RelayTarget {
    if (!isExposed) return relay;
    // Whoever has only the old secret cannot derive this.
    const label = `closing/${deriveKeys(secret).publicId}`;
    return { ...relay, closingToken: toBase64Url(deriveBytes(vault.account.secret, label)) };
  }

  /** Has everyone stop using a secret. It leaves what its rooms hold. */
  async function markEnded(relay: RelayTarget, retiring: Retiring) {
    const keys = deriveKeys(retiring.secret);
    const address = { relay: targetFor(relay, retiring), keys, room: 0 };
    await inRoom(address, signal, (room) => room.write([sealEnded(keys)], [])).catch(
      ignoreIfClosed,
    );
  }

  /** Empties a secret's rooms, and leaves word that it is no longer in use. */
  async function close(openRelay: RelayTarget, retiring: Retiring) {
    const { secret, rooms, files = [] } = retiring;
    const keys = deriveKeys(secret);
    const relay = targetFor(openRelay, retiring);
    try {
      // The first room goes first, as guests learn there that they should stop.
      for (let room = 0; room < rooms; room += 1) await closeRoom({ relay, keys, room }, signal);
      await clearFiles(relay, secret, files);
    } catch (error) {
      ignoreIfClosed(error);
    }
  }

  async function closeAll(relay: RelayTarget) {
    await vault.whenSettled();
    while (vault.account.retiring[0]) {
      const [first] = vault.account.retiring;
      await close(relay, first);
      await vault.update(({ retiring }) => ({
        retiring: retiring.filter(({ secret }) => secret !== first.secret),
      }));
    }
  }

  const run = shareRun(closeAll);

  return {
    /** Does not wait for the keyring, as its caller must change the share in this same turn. */
    add(secret: string, space: Space, { isExposed = false } = {}) {
      const added = { ...describeRetiring(secret, space), isExposed };
      vault
        .update((account) => withRetiring(account, added, now()))
        .catch((error: unknown) => console.error('Could not note a link to be closed:', error));
    },
    markEnded,
    run,
    /** For the background. A failure shows in the status, and a later call tries again. */
    runSoon(relay: RelayTarget) {
      if (vault.account.retiring.length === 0 || scheduler.now() < retryAt) return;
      run(relay).catch(() => {
        retryAt = scheduler.now() + RETRY_MS;
      });
    },
  };
}

export type Retirement = ReturnType<typeof createRetirement>;
