import type { SyncOverview, SyncStatus } from '../../notes/sync.js';
import type { SpaceSync } from '../../workspace/sync/space-sync.js';
import { nameOfShare } from '../../notes/spaces.js';
import type { SharingContext } from './context.js';
import type { Moving } from './moving.js';
import type { Departures } from './departures.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import { factOf } from '../../notes/shares.js';

/** Sums up all spaces. The worst state wins, so "synced" is said only when it is true of each. */
function createStatus(backlog: () => number) {
  let total = 0;

  /** @param needsAttention says why some space would not be up to date even once all has been sent */
  return (syncs: readonly SpaceSync[], needsAttention: () => string | null): SyncStatus => {
    function orAttention(state: 'off' | 'synced'): SyncStatus {
      const reason = needsAttention();
      return reason ? { state: 'attention', reason } : { state };
    }

    if (syncs.length === 0) return orAttention('off');
    const errors = syncs.flatMap((sync) => sync.error() ?? []);
    const error = errors.find(({ isRefusal }) => isRefusal) ?? errors[0];
    if (error) {
      return { state: error.isRefusal ? 'refused' : 'offline', reason: error.reason };
    }

    const remaining = syncs.reduce((sum, sync) => sum + sync.remaining(), backlog());
    if (remaining === 0 && syncs.every((sync) => sync.isIdle())) {
      total = 0;
      return orAttention('synced');
    }
    if (remaining === 0 && !syncs.every((sync) => sync.isLive())) return { state: 'connecting' };
    total = Math.max(total, remaining);
    return { state: 'syncing', done: total - remaining, total };
  };
}

function describeSkipped(syncs: readonly SpaceSync[]) {
  const count = (kind: 'damaged' | 'newer' | 'local' | 'incomplete') =>
    syncs.reduce((sum, sync) => sum + sync.skipped()[kind], 0);
  const entries = (n: number) =>
    n === 1 ? '1 entry on the relay was' : `${n} entries on the relay were`;
  if (count('local') > 0) {
    const notes = count('local') === 1 ? 'A note is' : `${count('local')} notes are`;
    return `${notes} damaged on this device, and could not be sent. Run \`russet doctor\` to check and repair your notes.`;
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

/** Why some share is out of step with its other members, though nothing has failed. */
function describeStalledShare({ storage, library, relay }: SharingContext, moving: Moving) {
  for (const share of storage.spaces.shares().getAll()) {
    const name = () => `“${nameOfShare(library, share)}”`;
    if (share.state === 'ended') {
      return `${name()} is no longer shared with you, so your copy does not sync. Join by a new link, or leave it.`;
    }
    const move = moving.pendingMove(share.id);
    if (move && !factOf(share, 'ownerKey')) {
      return `Someone in ${name()} says that it has moved to ${move.to}. Your link is too old to prove that this was its owner, so ask them for a new link.`;
    }
    if (share.isOwner && share.state === 'shared' && !relay.address()) {
      return `${name()} is not syncing with its guests, because sync is off for your own notes.`;
    }
  }
  return null;
}

/** Returns a function that says how sync stands now. */
export function createOverview(
  context: SharingContext,
  {
    moving,
    departures,
    backlog,
  }: { moving: Moving; departures: Departures; backlog: () => number },
) {
  const { storage, vault, relay, memberships } = context;
  const statusOf = createStatus(backlog);

  /** A space that is about to follow a move has not heard from the relay that counts. */
  function isAboutToMove() {
    const followers = storage.spaces
      .shares()
      .getAll()
      .filter((share) => factOf(share, 'ownerKey'));
    return [PERSONAL_SPACE, ...followers.map(({ id }) => id)].some(moving.pendingMove);
  }

  function describeStatus(warning: string | null): SyncStatus {
    const reason = relay.problem();
    if (reason) return { state: relay.blocker() ? 'attention' : 'refused', reason };
    if (isAboutToMove()) return { state: 'connecting' };
    return statusOf(memberships.all(), () => warning ?? describeStalledShare(context, moving));
  }

  return (): SyncOverview => {
    const warning =
      describeSkipped(memberships.all()) ?? (relay.problem() ? null : memberships.warning());
    const shares = storage.spaces.shares().getAll();
    return {
      status: describeStatus(warning),
      warning,
      relay: relay.publicUrl() ?? null,
      isHosting: vault.account.isHosting,
      blocker: relay.blocker(),
      untoldRelay: departures.untoldRelay(),
      shares: shares.map(({ id, kind, isOwner, state, isViewOnly, keys }) => ({
        id,
        kind,
        isOwner,
        state,
        isViewOnly,
        relay: keys[0]?.relay ?? null,
      })),
    };
  };
}
