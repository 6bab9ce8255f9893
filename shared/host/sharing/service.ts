// Puts sync and sharing together for the host, and decides when each part does its work.
import type { Library } from '../../notes/library.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Peer, Presence, SyncOverview, SyncService } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import { createSignal, type Unsubscribe } from '../../workspace/index.js';
import type { Network } from '../../workspace/ports/socket.js';
import { createQueue } from '../../workspace/queue.js';
import type { Attachments } from '../attachments/attachments.js';
import type { LostNotes } from '../lost-notes.js';
import type { Indexer } from '../note-index/indexer.js';
import type { OrphanedNotes } from '../orphaned-notes.js';
import type { Hosting } from '../ports/hosting.js';
import type { Storage } from '../storage.js';
import { createCatchingUp } from './catching-up.js';
import { createRelayChoices } from './choosing-relay.js';
import type { SharingContext } from './context.js';
import { createCuttingOff } from './cutting-off.js';
import { createDepartures } from './departures.js';
import { removeEmptiedShares } from './emptied-shares.js';
import { createHostFinder, createSearchAnswers } from './finding-host.js';
import { createInvites } from './invites.js';
import { createMembers, type Identity } from './members.js';
import { createMemberships } from './memberships.js';
import { createMoving } from './moving.js';
import { createOwnRelay } from './own-relay.js';
import { createRelayTokens } from './relay-tokens.js';
import { createRetirement } from './retirement.js';
import { createShareKeys } from './share-keys.js';
import { createOverview } from './status.js';
import type { Vault } from './vault.js';
import { createViewers } from './viewers.js';

const REPORT_DELAY_MS = 300;
/** Cursors move with every keystroke, so they are searched for viewers no more often than this. */
const VIEWERS_DELAY_MS = 1000;

export type SyncParts = {
  storage: Storage;
  library: Library & { eraseExpired: () => void };
  indexer: Indexer;
  orphanedNotes: OrphanedNotes;
  lostNotes: LostNotes;
  attachments: Attachments;
  settleLocks: () => Promise<unknown>;
  vault: Vault;
  network: Network;
  hosting: Hosting;
  identity: () => Identity;
  roomFillBytes?: number;
};

/** Sync as the rest of the host sees it: what actions can do, and what windows show. */
export type Sync = SyncService & {
  /** Connects whatever is set up. Calling it again does nothing more. */
  start: () => Promise<void>;
  /** Whether the relay and this device have all of each other's notes in the space. */
  isUpToDate: (space: SpaceId) => boolean;
  /** Whether some space is connecting, or storing what its relay held then. */
  isDownloading: () => boolean;
  onOverview: (listener: (overview: SyncOverview) => void) => Unsubscribe;
  /** After sleep, a connection may be dead without either end knowing. */
  reconnect: () => void;
  /** Tells the people in one space where this device is, and all others that it has left. */
  setPresence: (space: SpaceId | undefined, presence: Presence | null) => void;
  peersIn: (space: SpaceId) => Peer[];
  onPeersChanged: (listener: () => void) => Unsubscribe;
  close: () => void;
};

/** Sync for all of a host's spaces. It connects to nothing until `start`, or an action needs to. */
export function createSync(parts: SyncParts): Sync {
  const { storage, library, indexer, orphanedNotes, vault, network, hosting } = parts;
  const { spaces, scheduler } = storage;
  const closing = new AbortController();
  const { signal } = closing;
  const changes = createSignal();
  const peerChanges = createSignal();
  const overviews = createSignal<SyncOverview>();
  const accountChanges = createQueue();

  const relay = createOwnRelay({
    vault,
    network,
    hosting,
    answerSearch: (name) => answerSearch(name),
    signal,
  });
  const retirement = createRetirement(storage, vault, parts.attachments.blobs, signal);
  const shareKeys = createShareKeys({ spaces, vault, relay, retirement });
  const memberships = createMemberships({
    ...parts,
    ownRelay: relay.address,
    onChange,
    onNeedsReconcile: reconcile,
    onPeers: peerChanges.emit,
  });
  const context: SharingContext = {
    storage,
    library,
    vault,
    network,
    relay,
    memberships,
    shareKeys,
    retirement,
    accountChanges,
    signal,
    restart,
    onChange,
  };
  const departures = createDepartures(context);
  const moving = createMoving(context, departures);
  const answerSearch = createSearchAnswers(context);
  const hostFinder = createHostFinder(context, moving, hosting);
  const relayTokens = createRelayTokens(storage, vault, relay);
  const members = createMembers(context, parts.identity);
  const viewers = createViewers(context);
  const catchingUp = createCatchingUp(context, {
    start,
    changes,
    isDirty: () => isDirty,
    followUp: async () => (await accountChanges.run(followUp)) || hostFinder.search(),
  });
  const cuttingOff = createCuttingOff(context, catchingUp, departures);
  const invites = createInvites(context, moving, catchingUp.tryToCatchUp);
  const relayChoices = createRelayChoices(context, {
    ...parts,
    catchingUp,
    moving,
    relayTokens,
    start,
  });
  const overview = createOverview(context, { moving, departures, backlog: indexer.backlog });

  const reportTimer = scheduler.createTimer(report);
  const viewersTimer = scheduler.createTimer(viewers.look, { isBackground: true });
  peerChanges.subscribe(() => viewersTimer.start(VIEWERS_DELAY_MS));
  let starting: Promise<void> | undefined;
  let lastReport = '';
  /** The list of shares has changed, and the running syncs do not match it yet. */
  let isDirty = false;

  // Starting, and keeping the running syncs in step with the shares

  function reconcile() {
    isDirty = false;
    if (!starting || signal.aborted) return;
    memberships.reconcile();
    cuttingOff.listRevokedKeys();
  }

  spaces.onRowsChanged(({ table }) => {
    if (table !== 'shares' || isDirty) return;
    isDirty = true;
    queueMicrotask(reconcile);
  });

  const apply = () => relay.apply().then(reconcile);

  function start() {
    starting ??= Promise.resolve().then(orphanedNotes.scan).then(apply);
    return starting;
  }

  function restart() {
    starting = start().then(apply);
    return starting;
  }

  // What follows once a relay has been heard from

  function isUpToDate(space: SpaceId) {
    const isSettled = !isDirty && memberships.get(space)?.isSettled() === true;
    return isSettled && !moving.pendingMove(space);
  }

  /** Resolves to whether it changed anything that has yet to be synced. */
  async function followUp() {
    if (signal.aborted || isDirty) return false;
    if (await moving.followAnnouncements()) return true;
    const hasRenewed = members.renew();
    if (!memberships.get(PERSONAL_SPACE)?.hasCaughtUp()) return hasRenewed;
    const hasNewKeys = cuttingOff.replaceExposedKeys();
    const hasNewToken = await relayTokens.reconcile();
    if (hasNewToken) await restart();
    return hasRenewed || hasNewKeys || hasNewToken;
  }

  /** Both of these wait for a space to sync, as another device may have restored a note. */
  function cleanUp() {
    library.eraseExpired();
    removeEmptiedShares(context, orphanedNotes, isUpToDate);
  }

  /**
   * One's own relay, once one's other devices can learn all from it. Sooner, they would fill the
   * rooms of a retired key again, or follow a move to a relay that lacks the notes.
   */
  function settledRelay() {
    const address = relay.address();
    return address && isUpToDate(PERSONAL_SPACE) ? { ...address, network } : undefined;
  }

  function report() {
    accountChanges
      .run(followUp)
      .catch((error: unknown) => {
        if (!signal.aborted) console.error('Could not follow up a sync:', error);
      })
      .finally(announceOverview);
    const target = settledRelay();
    if (target) {
      retirement.runSoon(target);
      departures.tellAllSoon();
    }
    hostFinder.searchSoon();
    cleanUp();
  }

  function announceOverview() {
    if (signal.aborted) return;
    const next = overview();
    const text = JSON.stringify(next);
    if (text !== lastReport) overviews.emit(next);
    lastReport = text;
    if (next.status.state === 'syncing') onChange();
  }

  function onChange() {
    if (signal.aborted) return;
    changes.emit();
    reportTimer.start(REPORT_DELAY_MS);
  }

  async function syncNow(options: { isOwnOnly?: boolean }) {
    const { askAfresh, exchange } = catchingUp;
    await askAfresh(options);
    await vault.whenSettled();
    if (memberships.all().length === 0) {
      const reason = relay.problem() ?? memberships.warning();
      throw new Error(reason ?? 'Sync is not set up: there is no relay.');
    }
    await indexer.catchUp();
    await parts.settleLocks();
    orphanedNotes.settleNow();
    cleanUp();
    await exchange(options);
    memberships.all().forEach((sync) => sync.compact());
    const failures = await exchange(options);
    const target = settledRelay();
    if (target) {
      await retirement.run(target);
      await departures.tellAll();
    }
    const problem = relay.problem();
    if (problem) throw new Error(problem);
    if (failures.length > 0) throw new Error(failures.join('\n'));
  }

  return {
    ...invites,
    ...relayChoices,
    overview,
    syncNow,
    tryToCatchUp: catchingUp.tryToCatchUp,
    async cutOffDevices() {
      const outcome = await cuttingOff.cutOff();
      return { ...outcome, link: invites.deviceLink() };
    },
    members: (space) => [...members.list(space), ...viewers.list(space)],
    createShareKey: shareKeys.create,
    replaceShareKey: shareKeys.replace,
    retireSecret: shareKeys.retire,
    shareLink: shareKeys.link,
    setShareRelay: moving.moveShareByHand,

    start,
    isUpToDate,
    isDownloading: () => memberships.all().some((sync) => !sync.isLive() && !sync.error()),
    onOverview: overviews.subscribe,
    reconnect: () => memberships.all().forEach((sync) => sync.reconnect()),
    setPresence: memberships.setPresence,
    peersIn: (space) => memberships.get(space)?.peers() ?? [],
    onPeersChanged: peerChanges.subscribe,
    close() {
      memberships.close();
      closing.abort(new Error('Russet is closing.'));
      changes.emit();
      reportTimer.stop();
      viewersTimer.stop();
    },
  };
}
