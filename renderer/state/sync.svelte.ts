import type { Snapshot } from '../../shared/ipc.js';
import type { Peer } from '../../shared/notes/sync.js';
import type { FolderId, SpaceId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';

/** How sync stands, what is shared, and who else is in the open note. */
export function createSyncState(
  host: HostClient,
  snapshot: Snapshot,
  viewOnlySpaceIds: { current: SpaceId[] },
) {
  let overview = $state.raw(snapshot.sync);
  let peers = $state.raw<Peer[]>([]);
  const shares = $derived(new Map(overview.shares.map((share) => [share.id as string, share])));

  host.on('sync', (next) => {
    overview = next;
  });
  host.on('peers', (next) => {
    peers = next;
  });

  return {
    get overview() {
      return overview;
    },
    get peers() {
      return peers;
    },
    /** The share that a space is, or that a folder is the top of. */
    shareOf: (id: SpaceId | FolderId | undefined) => shares.get(id ?? ''),
    /** Whether the space is shared with this person for viewing only. */
    isViewOnly: (id: SpaceId | undefined) =>
      id !== undefined && viewOnlySpaceIds.current.includes(id),
    /** Fetches the overview now. After an action, the host's event would come a moment too late. */
    async refresh() {
      overview = await host.request('getSyncOverview', {});
    },
  };
}

export type SyncState = ReturnType<typeof createSyncState>;
