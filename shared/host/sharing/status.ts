import type { SyncStatus } from '../../notes/sync.js';
import type { SpaceSync } from '../../workspace/sync/space-sync.js';

/** Sums up all spaces. The worst state wins, so "synced" is said only when it is true of each. */
export function createStatus(backlog: () => number) {
  let total = 0;

  return (syncs: readonly SpaceSync[]): SyncStatus => {
    if (syncs.length === 0) return { state: 'off' };
    const troubles = syncs.flatMap((sync) => sync.trouble() ?? []);
    const trouble = troubles.find(({ isRefusal }) => isRefusal) ?? troubles[0];
    if (trouble) {
      return { state: trouble.isRefusal ? 'refused' : 'offline', reason: trouble.reason };
    }

    const remaining = syncs.reduce((sum, sync) => sum + sync.remaining(), backlog());
    if (remaining === 0 && syncs.every((sync) => sync.isComplete())) {
      total = 0;
      return { state: 'synced' };
    }
    if (remaining === 0 && !syncs.every((sync) => sync.isReady())) return { state: 'connecting' };
    total = Math.max(total, remaining);
    return { state: 'syncing', done: total - remaining, total };
  };
}

export function describeSkipped(syncs: readonly SpaceSync[]) {
  const count = (kind: 'damaged' | 'newer' | 'local' | 'incomplete') =>
    syncs.reduce((sum, sync) => sum + sync.skipped()[kind], 0);
  const entries = (n: number) =>
    n === 1 ? '1 entry on the relay was' : `${n} entries on the relay were`;
  if (count('local') > 0) {
    return `${count('local') === 1 ? 'A note is' : `${count('local')} notes are`} damaged on this device, and could not be sent.`;
  }
  if (count('incomplete') > 0) {
    return 'Part of a long change has not arrived yet. It will come when a device that has it syncs.';
  }
  if (count('damaged') > 0) {
    return `${entries(count('damaged'))} altered or sealed with another key, and skipped. Your devices send again whatever is missing.`;
  }
  return count('newer') > 0
    ? `${entries(count('newer'))} written by a newer version, and skipped. Update Russet.`
    : null;
}
