import { setTimeout as sleep } from 'node:timers/promises';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Library } from '../../notes/library.js';
import type { SyncOverview, SyncService } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import { createSignal } from '../../workspace/index.js';
import type { Attachments } from '../attachments/attachments.js';
import type { LostNotes } from '../lost-notes.js';
import type { Indexer } from '../note-index/indexer.js';
import type { Storage } from '../storage.js';
import type { Strays } from '../orphaned-notes.js';
import type { HostingOptions } from '../../../electron/hosting.js';
import { formatInvite, parseInvite } from './invite.js';
import { accept, lookAt } from './joining.js';
import { createSecret } from '../../workspace/sync/keys.js';
import { createMemberships } from './memberships.js';
import { createNetwork } from '../../../node/network/network.js';
import type { ResolveProxy } from '../../../node/network/routes.js';
import { createOwnRelay } from './own-relay.js';
import { createRetirement } from './retirement.js';
import { createStatus, describeSkipped } from './status.js';
import type { OpenKeyring, Vault } from './vault.js';
import { waitForSpaces } from './waiting.js';

const REPORT_DELAY_MS = 300;
const CATCH_UP_WAIT_MS = 3000;

export type SyncOptions = {
  /** Asked only when there is a secret to keep, as asking can make the system prompt. */
  keyring?: OpenKeyring;
  /** Only the app can read the system's proxy settings. */
  resolveProxy?: ResolveProxy;
  hosting?: HostingOptions;
  roomFillBytes?: number;
};

export type SyncParts = {
  storage: Storage;
  library: Library & { eraseExpired: () => void };
  indexer: Indexer;
  strays: Strays;
  lostNotes: LostNotes;
  attachments: Attachments;
  vault: Vault;
};

/** Sync for all of a host's spaces. It connects to nothing until `start`, or an action needs to. */
export function createSync(
  parts: SyncParts,
  { resolveProxy, hosting = {}, roomFillBytes }: SyncOptions,
) {
  const { storage, library, indexer, strays, vault } = parts;
  const { dataDir, spaces, writer } = storage;
  const closing = new AbortController();
  const { signal } = closing;
  const network = createNetwork(resolveProxy);
  const relay = createOwnRelay(dataDir, vault, network, hosting, signal);
  const retirement = createRetirement(vault, parts.attachments, signal);
  const [changes, peerChanges] = [createSignal(), createSignal()];
  const overviews = createSignal<SyncOverview>();
  const statusOf = createStatus(indexer.backlog);
  const memberships = createMemberships({
    ...parts,
    network,
    ownRelay: relay.address,
    roomFillBytes,
    onChange,
    onPeers: peerChanges.emit,
  });
  let starting: Promise<void> | undefined;
  let reportTimer: NodeJS.Timeout | undefined;
  let [lastReport, isDirty] = ['', false];

  const isUpToDate = (space: SpaceId) => !isDirty && memberships.get(space)?.isSettled() === true;

  function overview(): SyncOverview {
    const reason = relay.problem();
    return {
      status: reason ? { state: 'refused', reason } : statusOf(memberships.all()),
      warning: describeSkipped(memberships.all()) ?? (vault.problem ? null : memberships.warning()),
      relay: relay.publicUrl() ?? null,
      isHosting: vault.account.isHosting,
      shares: spaces
        .shares()
        .getAll()
        .map(({ id, kind, isOwner, state }) => ({ id, kind, isOwner, state })),
    };
  }

  /** What must wait until this device knows all that the others have done. */
  function tidy() {
    library.eraseExpired();
    for (const { id, kind, isOwner } of spaces.shares().getAll()) {
      const { notes, erased } = spaces.get(id).tables;
      if (
        kind !== 'note' ||
        !isUpToDate(id) ||
        notes.count() > 0 ||
        erased.count() === 0 ||
        strays.hasAny(id)
      ) {
        continue;
      }
      if (isOwner) service.retireSecret(id);
      spaces.get(PERSONAL_SPACE).tables.emptied.set({ id });
      spaces.shares().delete(id);
    }
  }

  function report() {
    reportTimer = undefined;
    const next = overview();
    const address = relay.address();
    // Only once one's other devices can know the new key, or they would fill the old rooms again.
    if (address && isUpToDate(PERSONAL_SPACE)) retirement.runSoon({ ...address, network });
    tidy();
    if (lastReport !== (lastReport = JSON.stringify(next))) overviews.emit(next);
    if (next.status.state === 'syncing') onChange();
  }

  function onChange() {
    if (signal.aborted) return;
    changes.emit();
    reportTimer ??= setTimeout(report, REPORT_DELAY_MS);
  }

  function reconcile() {
    isDirty = false;
    if (starting && !signal.aborted) memberships.reconcile();
  }

  spaces.onRowsChanged(({ table }) => {
    if (table === 'shares' && !isDirty) queueMicrotask(reconcile);
    isDirty ||= table === 'shares';
  });

  const apply = () => relay.apply().then(reconcile);
  const start = () => (starting ??= Promise.resolve().then(strays.scan).then(apply));
  const restart = () => (starting = start().then(apply));

  /** Resolves to what went wrong, if anything. */
  async function exchange({ isOwnOnly = false } = {}) {
    const current = () => {
      const problem = relay.problem() ?? writer.problem;
      if (problem) throw new Error(problem);
      return isDirty ? undefined : memberships.all({ isOwnOnly });
    };
    return waitForSpaces(current, changes, signal);
  }

  async function askAfresh(options?: { isOwnOnly?: boolean }) {
    await start();
    memberships.all(options).forEach((sync) => sync.refresh());
    return exchange(options);
  }

  const service: SyncService = {
    overview,
    testRelay: async (input) => void (await relay.test(input)),
    async setRelay(input) {
      await vault.update({ relay: await relay.test(input), isHosting: false });
      await restart();
    },
    async startHosting() {
      await start().then(relay.host);
      await vault.update({ relay: null, isHosting: true });
      await restart();
    },
    async turnOff() {
      await vault.replace({ relay: null, isHosting: false });
      await restart();
    },
    async syncNow(options) {
      await askAfresh(options);
      if (memberships.all().length === 0) {
        throw new Error(memberships.warning() ?? 'Sync is not set up: there is no relay.');
      }
      await indexer.catchUp();
      strays.settleNow();
      tidy();
      await exchange(options);
      memberships.all().forEach((sync) => sync.compact());
      const failures = await exchange(options);
      const address = relay.address();
      if (address && isUpToDate(PERSONAL_SPACE)) await retirement.run({ ...address, network });
      if (failures.length > 0) throw new Error(failures.join('\n'));
    },
    // What follows must work offline too, so a failure here is none.
    tryToCatchUp: async () =>
      void (await Promise.race([
        askAfresh().catch(() => {}),
        sleep(CATCH_UP_WAIT_MS, null, { ref: false }),
      ])),
    deviceLink: () =>
      formatInvite({
        kind: 'device',
        relay: relay.requireUrl(),
        secret: vault.account.secret,
        accessToken: relay.address()?.accessToken ?? '',
      }),
    createShareKey: () => (relay.requireUrl(), vault.sealSecret(createSecret())),
    shareLink(id) {
      const share = spaces.shares().get(id);
      const opened = vault.openSecret(share);
      if (!share || !opened) {
        throw new Error(vault.problem ?? 'The key to this share is lost. Reset its link.');
      }
      return formatInvite({
        kind: share.kind,
        relay: opened.key.relay ?? relay.requireUrl(),
        secret: opened.secret,
        spaceId: id,
      });
    },
    retireSecret(id) {
      const opened = vault.openSecret(spaces.shares().get(id));
      if (opened) retirement.add(opened.secret, spaces.get(id));
    },
    async preview(link) {
      const invite = parseInvite(link);
      const isSwitch = invite.kind === 'device' && invite.secret !== vault.account.secret;
      return {
        ...(await lookAt(invite, network, signal)).preview,
        replacesRelay: (isSwitch && relay.publicUrl()) || null,
      };
    },
    async join(link) {
      const invite = parseInvite(link);
      const { folders } = await lookAt(invite, network, signal);
      if (
        invite.kind === 'device' &&
        invite.secret === vault.account.secret &&
        vault.account.isHosting
      ) {
        return PERSONAL_SPACE;
      }
      // A guest learns here that their old link has ended, if they have not been online since.
      if (invite.kind !== 'device' && spaces.shares().has(invite.spaceId)) {
        await service.tryToCatchUp();
      }
      const space = await accept(invite, folders, library, vault);
      await restart();
      return space;
    },
  };

  return {
    ...service,
    start,
    isUpToDate,
    onOverview: overviews.subscribe,
    /** After sleep, a connection may be dead without either end knowing. */
    reconnect: () => memberships.all().forEach((sync) => sync.reconnect()),
    setPresence: memberships.setPresence,
    peersIn: (space: SpaceId) => memberships.get(space)?.presence.peers() ?? [],
    onPeersChanged: peerChanges.subscribe,
    close() {
      memberships.close();
      closing.abort(new Error('Russet is closing.'));
      changes.emit();
      clearTimeout(reportTimer);
    },
  };
}

export type Sync = ReturnType<typeof createSync>;
