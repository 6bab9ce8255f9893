// Making invites to one's own notes, and looking at and taking up the invites of others.
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { JoinInput, SyncService } from '../../notes/sync.js';
import { clientUrlOf, toWebLink } from '../../notes/web-link.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';
import type { SharingContext } from './context.js';
import { inspectInvite, type Inspection } from './inspect-invite.js';
import { formatInvite, parseInvite, type Invite } from './link-format.js';
import { joinDevices, joinShare } from './joining.js';
import type { Moving } from './moving.js';
import { formatRecoveryKey } from './recovery-key.js';
import { enforcesViewOnly } from './relay-checks.js';

/** Joining within this time of a preview does not download the link's first room again. */
const PREVIEW_FRESH_MS = 30_000;

type Invites = Pick<
  SyncService,
  'deviceLink' | 'webLink' | 'recoveryKey' | 'checkViewOnly' | 'preview' | 'join'
>;

function readInput({ link, relay }: JoinInput): Invite {
  const invite = parseInvite(link);
  return relay?.trim() ? { ...invite, relay: parseRelayAddress(relay) } : invite;
}

export function createInvites(
  context: SharingContext,
  moving: Moving,
  tryToCatchUp: () => Promise<void>,
): Invites {
  const { storage, vault, relay, network, signal } = context;

  let lastPreview: { link: string; until: number; inspection: Inspection } | undefined;

  async function inspect(invite: Invite) {
    // The link may lead to the relay that this computer hosts, which a command has not started yet.
    if (vault.account.isHosting) await context.restart();
    return inspectInvite(invite, context);
  }

  /** Only for a device that has never synced, as one that has could give up a good key for an ended one. */
  function takePreviewOf(invite: Invite) {
    const taken = lastPreview;
    lastPreview = undefined;
    const isFresh = taken?.link === formatInvite(invite) && storage.scheduler.now() < taken.until;
    return isFresh && storage.outbox.syncingSpaces().length === 0 ? taken.inspection : undefined;
  }

  return {
    deviceLink: () =>
      formatInvite({
        kind: 'device',
        relay: relay.requireUrl(),
        secret: vault.account.secret,
        accessToken: relay.address()?.accessToken ?? '',
      }),

    async webLink(link) {
      const url = parseInvite(link).relay;
      const reachedAt = (url === relay.publicUrl() && relay.address()?.url) || url;
      const health = await network.readHealth(reachedAt, {}).catch(() => null);
      const servesClient = (health as { servesClient?: boolean } | null)?.servesClient === true;
      return servesClient ? toWebLink(clientUrlOf(url), link) : null;
    },

    recoveryKey() {
      if (!relay.address() && !relay.problem()) {
        throw new Error('A recovery key restores notes from a relay. Set up sync first.');
      }
      return formatRecoveryKey({ relay: relay.requireUrl(), secret: vault.account.secret });
    },

    async checkViewOnly() {
      const url = relay.requireUrl();
      const target = { url, ...relay.address(), network };
      if (await enforcesViewOnly(target, vault.account.secret, signal)) return;
      throw new Error(
        `The relay at ${url} cannot keep a viewer from editing, so there is no view-only link. That takes an up-to-date Russet relay.`,
      );
    },

    async preview(input) {
      const invite = readInput(input);
      const inspection = await inspect(invite);
      const { preview } = inspection;
      const until = storage.scheduler.now() + PREVIEW_FRESH_MS;
      lastPreview = { link: formatInvite(invite), until, inspection };
      const isSwitch = invite.kind === 'device' && invite.secret !== vault.account.secret;
      const isLeavingOthers = isSwitch && !relay.blocker();
      return { ...preview, replacesRelay: (isLeavingOthers && relay.publicUrl()) || null };
    },

    async join(input) {
      const invite = readInput(input);
      const inspection = takePreviewOf(invite) ?? (await inspect(invite));
      if (invite.kind === 'device') {
        await joinDevices(invite, inspection, context, moving);
        return PERSONAL_SPACE;
      }
      // A guest learns here that their old link has ended, if they have not been online since.
      if (storage.spaces.shares().has(invite.spaceId)) await tryToCatchUp();
      await joinShare(invite, inspection, context);
      await context.restart();
      return invite.spaceId;
    },
  };
}
