// Sync for a program that has one workspace and one secret.
import type * as Y from 'yjs';
import type { Network } from '../ports/socket.js';
import { createSignal } from '../signal.js';
import type { SpaceId } from '../storage/doc-key.js';
import type { DocStorage } from '../storage/storage.js';
import { createTable } from '../table.js';
import { deriveKeys, isSecret } from './keys.js';
import { parseRelayAddress } from './relay-address.js';
import { roomTableDefinition } from './room-table.js';
import { syncSpace } from './space-sync.js';
import { waitForSpaces } from './wait-for-spaces.js';

/** A name that none of a program's own tables will have. */
const ROOM_TABLE = 'russet:rooms';

export type SyncSettings = {
  /** The relay's address, such as `wss://relay.example.com`. */
  url: string;
  /** The relay's access token. Only the first device to use a secret there needs it. */
  token?: string;
  /** From `createSecret`. Whoever has it can read and change the workspace. */
  secret: string;
};

export type SyncStatus =
  | { state: 'off' | 'connecting' | 'syncing' | 'synced' }
  | { state: 'offline' | 'refused'; reason: string };

/** Throws, saying which is wrong, unless the settings can be used. */
export function checkSyncSettings({ url, secret }: SyncSettings) {
  if (typeof url !== 'string') throw new TypeError('`sync.url` must be the relay’s address.');
  parseRelayAddress(url);
  if (!isSecret(secret)) throw new TypeError('`sync.secret` must be one that `createSecret` made.');
}

export function syncWorkspace(
  storage: DocStorage,
  {
    space,
    ydoc,
    network,
    settings,
  }: { space: SpaceId; ydoc: Y.Doc; network: Network; settings: SyncSettings },
) {
  const changes = createSignal();
  const statusChanges = createSignal();
  const closing = new AbortController();
  const sync = syncSpace(storage, {
    space,
    keys: deriveKeys(settings.secret),
    relay: { url: parseRelayAddress(settings.url), accessToken: settings.token, network },
    roomTable: createTable(ydoc, ROOM_TABLE, roomTableDefinition),
    onChange: changes.emit,
  });
  let lastStatus = JSON.stringify(status());

  function status(): SyncStatus {
    if (closing.signal.aborted) return { state: 'off' };
    const error = sync.error();
    if (error) return { state: error.isRefusal ? 'refused' : 'offline', reason: error.reason };
    if (!sync.isLive()) return { state: 'connecting' };
    return { state: sync.isIdle() && sync.remaining() === 0 ? 'synced' : 'syncing' };
  }

  changes.subscribe(() => {
    const next = JSON.stringify(status());
    if (next === lastStatus) return;
    lastStatus = next;
    statusChanges.emit();
  });

  function current() {
    const { problem } = storage.writer;
    if (problem) throw new Error(`Some changes could not be saved. ${problem}`);
    return [sync];
  }

  async function exchange() {
    const failures = await waitForSpaces(current, changes, closing.signal);
    if (failures.length > 0) throw new Error(failures.join('\n'));
  }

  return {
    status,
    onStatus: statusChanges.subscribe,
    async whenSynced() {
      closing.signal.throwIfAborted();
      sync.refresh();
      await exchange();
      // A program that closes straight after would otherwise never compact what it has sent.
      sync.compact();
      await exchange();
    },
    close() {
      sync.flush();
      sync.close();
      closing.abort(new Error('The workspace is closed.'));
      changes.emit();
    },
  };
}
