import { messageOf } from '../../shared/errors.js';
import type { Library } from '../../shared/notes/library.js';
import type { RelayInput, SyncOverview, SyncService } from '../../shared/notes/sync.js';
import { PERSONAL_SPACE, type SpaceId } from '../../shared/notes/workspace.js';
import { createSignal } from '../../shared/workspace/index.js';
import type { Indexer } from '../store/note-index/indexer.js';
import type { Storage } from '../store/storage.js';
import type { Strays } from '../store/strays.js';
import { hostRelay, type HostedRelay, type HostingOptions } from './hosting.js';
import { formatInvite, parseInvite } from './invite.js';
import { accept, lookAt } from './joining.js';
import { createSecret, deriveKeys } from './keys.js';
import { createMemberships } from './memberships.js';
import { checkAccessToken, parseRelayAddress, type RelayTarget } from './relay-address.js';
import { createRetirement } from './retirement.js';
import { createStatus, describeSkipped } from './status.js';
import { openVault, type Keyring } from './vault.js';
import { readRoom } from './visit.js';

const REPORT_DELAY_MS = 300;
const RETIRE_RETRY_MS = 10_000;
/** One dropped connection need not fail a sync that someone is waiting for. */
const RETRIES = 2;

export type SyncOptions = {
  /** Asked only when there is a secret to keep, as asking can make the system prompt. */
  keyring?: () => Keyring | undefined;
  hosting?: HostingOptions;
  roomFillBytes?: number;
};

/** Sync for all of a host's spaces. It connects to nothing until `start`, or an action needs to. */
export function createSync(
  {
    storage,
    library,
    indexer,
    strays,
  }: { storage: Storage; library: Library; indexer: Indexer; strays: Strays },
  { keyring, hosting = {}, roomFillBytes }: SyncOptions,
) {
  const { dataDir, spaces } = storage;
  const vault = openVault(dataDir, keyring);
  const closing = new AbortController();
  const retirement = createRetirement(vault, closing.signal);
  const [changes, overviews, peerChanges] = [
    createSignal(),
    createSignal<SyncOverview>(),
    createSignal(),
  ];
  const statusOf = createStatus(indexer.backlog);
  let hosted: HostedRelay | undefined;
  let hostingProblem: string | undefined;
  let starting: Promise<void> | undefined;
  let reportTimer: NodeJS.Timeout | undefined;
  let [lastReport, retireAt, isDirty] = ['', 0, false];

  const ownRelay = () =>
    vault.account.isHosting ? hosted?.target : (vault.account.relay ?? undefined);
  const publicUrl = () =>
    vault.account.isHosting ? hosted?.publicUrl() : vault.account.relay?.url;
  const memberships = createMemberships({
    storage,
    library,
    vault,
    ownRelay,
    roomFillBytes,
    onChange,
    onPeers: peerChanges.emit,
  });

  function overview(): SyncOverview {
    const reason = vault.problem ?? hostingProblem;
    const locked =
      memberships.lockedCount() > 0 && !vault.problem
        ? 'The key to something shared is lost. Join it again by its link.'
        : null;
    return {
      status: reason ? { state: 'refused', reason } : statusOf(memberships.all()),
      warning: describeSkipped(memberships.all()) ?? locked,
      relay: publicUrl() ?? null,
      isHosting: vault.account.isHosting,
      shares: spaces
        .shares()
        .getAll()
        .map(({ id, kind, isOwner, state }) => ({ id, kind, isOwner, state })),
    };
  }

  function report() {
    reportTimer = undefined;
    const [next, relay] = [overview(), ownRelay()];
    if (
      relay &&
      vault.account.retiring.length > 0 &&
      memberships.get(PERSONAL_SPACE)?.isReady() &&
      performance.now() >= retireAt
    ) {
      // A failure shows in the status, and the next change tries again.
      retirement.run(relay).catch(() => (retireAt = performance.now() + RETIRE_RETRY_MS));
    }
    if (lastReport !== (lastReport = JSON.stringify(next))) overviews.emit(next);
    if (next.status.state === 'syncing') onChange();
  }

  function onChange() {
    if (closing.signal.aborted) return;
    changes.emit();
    reportTimer ??= setTimeout(report, REPORT_DELAY_MS);
  }

  function reconcile() {
    isDirty = false;
    if (starting && !closing.signal.aborted) memberships.reconcile();
  }

  spaces.onRowsChanged(({ table }) => {
    if (table === 'shares' && !isDirty) queueMicrotask(reconcile);
    isDirty ||= table === 'shares';
  });

  /** Makes the hosted relay, and then the connections, what the account asks for. */
  async function apply() {
    hostingProblem = undefined;
    if (!vault.account.isHosting) [hosted] = [undefined, await hosted?.close()];
    else
      hosted ??= await hostRelay(dataDir, hosting).catch(
        (error: unknown) => void (hostingProblem = messageOf(error)),
      );
    if (closing.signal.aborted) await hosted?.close();
    else reconcile();
  }

  const start = () => (starting ??= Promise.resolve().then(strays.scan).then(apply));
  const restart = () => (starting = start().then(apply));

  async function testRelay({ url, token }: RelayInput) {
    const target: RelayTarget = { url: parseRelayAddress(url) };
    const { relay } = vault.account;
    const accessToken =
      token?.trim() || (relay?.url === target.url ? relay.accessToken : undefined);
    if (accessToken) target.accessToken = accessToken;
    await checkAccessToken(target);
    // A room far beyond those in use: it shows the relay works, without downloading any notes.
    await readRoom(
      { relay: target, keys: deriveKeys(vault.account.secret), room: 999 },
      closing.signal,
    );
    return target;
  }

  function requireRelay() {
    const url = publicUrl();
    if (url) return url;
    throw new Error(vault.problem ?? hostingProblem ?? 'Sharing needs a relay. Set up sync first.');
  }

  function secretOf(id: SpaceId) {
    const share = spaces.shares().get(id);
    const secret = share && vault.openSecret(share.secret)?.secret;
    if (!share || !secret)
      throw new Error(vault.problem ?? 'The key to this share is lost. Reset its link.');
    return { ...share, secret };
  }

  const isUpToDate = () =>
    !isDirty && memberships.all().length > 0 && memberships.all().every((sync) => sync.isSettled());

  async function whenUpToDate() {
    for (let retries = RETRIES; ;) {
      closing.signal.throwIfAborted();
      const trouble = memberships
        .all()
        .map((sync) => sync.trouble())
        .find(Boolean);
      const problem = vault.problem ?? hostingProblem ?? storage.writer.problem;
      if (problem) throw new Error(problem);
      if (trouble && !trouble.isRefusal && retries > 0) {
        retries -= 1;
        memberships.all().forEach((sync) => sync.refresh());
      } else if (trouble)
        throw new Error(
          trouble.isRefusal ? trouble.reason : `Could not reach the relay. ${trouble.reason}`,
        );
      if (memberships.all().length === 0 || isUpToDate()) return;
      await new Promise<void>((resolve) => {
        const stop = changes.subscribe(() => resolve(stop()));
      });
    }
  }

  const service: SyncService = {
    overview,
    testRelay: async (input) => void (await testRelay(input)),
    async setRelay(input) {
      vault.update({ relay: await testRelay(input), isHosting: false });
      await restart();
    },
    async startHosting() {
      await start();
      hosted ??= await hostRelay(dataDir, hosting);
      vault.update({ relay: null, isHosting: true });
      await restart();
    },
    async turnOff() {
      vault.replace({ relay: null, isHosting: false });
      await restart();
    },
    async syncNow() {
      await start();
      if (memberships.all().length === 0 && !vault.problem && !hostingProblem)
        throw new Error('Sync is not set up: there is no relay.');
      memberships.all().forEach((sync) => sync.refresh());
      await whenUpToDate();
      await indexer.catchUp();
      strays.settleNow();
      await whenUpToDate();
      memberships.all().forEach((sync) => sync.compact());
      await whenUpToDate();
      const relay = ownRelay();
      if (relay) await retirement.run(relay);
    },
    deviceLink: () =>
      formatInvite({
        kind: 'device',
        relay: requireRelay(),
        secret: vault.account.secret,
        accessToken: ownRelay()?.accessToken ?? '',
      }),
    createShareSecret: () => (requireRelay(), vault.sealSecret(createSecret())),
    shareLink(id) {
      const { kind, relay, secret } = secretOf(id);
      return formatInvite({ kind, relay: relay ?? requireRelay(), secret, spaceId: id });
    },
    retireSecret(id) {
      const secret = vault.openSecret(spaces.shares().get(id)?.secret ?? '')?.secret;
      if (secret) retirement.add(secret, Math.max(1, spaces.get(id).kv.get('roomCount')));
    },
    async preview(link) {
      const invite = parseInvite(link);
      const isSwitch = invite.kind === 'device' && invite.secret !== vault.account.secret;
      return {
        ...(await lookAt(invite, closing.signal)),
        replacesRelay: (isSwitch && publicUrl()) || null,
      };
    },
    async join(link) {
      const invite = parseInvite(link);
      await lookAt(invite, closing.signal);
      const isOwnDeviceLink =
        invite.kind === 'device' &&
        invite.secret === vault.account.secret &&
        vault.account.isHosting;
      // A guest learns here that their old link has ended, if they have not been online since.
      if (invite.kind !== 'device' && spaces.shares().has(invite.spaceId))
        await service.syncNow().catch(() => {});
      const space = isOwnDeviceLink ? PERSONAL_SPACE : accept(invite, library, vault);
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
      closing.abort(new Error('Russet is closing.'));
      changes.emit();
      clearTimeout(reportTimer);
      memberships.close();
      void hosted?.close();
    },
  };
}

export type Sync = ReturnType<typeof createSync>;
