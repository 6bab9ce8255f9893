import type { RelayInput, SyncOverview } from '../../notes/sync.js';
import { messageOf } from '../../workspace/errors.js';
import type { Network } from '../../workspace/ports/socket.js';
import {
  checkAccessToken,
  parseRelayAddress,
  type RelayAddress,
} from '../../workspace/sync/relay-address.js';
import type { AnswerSearch, HostedRelay, Hosting } from '../ports/hosting.js';
import { canEnter } from './relay-checks.js';
import type { Vault } from './vault.js';

type Blocker = NonNullable<SyncOverview['blocker']>;

const BLOCKERS = {
  'key-replaced':
    'Your key was replaced on another device, so this one has stopped syncing. Join by a new link from that device. What you write here is kept, and will be merged.',
  'copied-folder':
    'This data folder is a copy of one that hosts your relay. Two relays would keep your devices apart. If the other computer still hosts, join by a link from it. If this one replaces it, choose Host on This Computer in the app.',
} satisfies Record<Blocker, string>;

/** The relay for one's own notes: one that was named, or one hosted in this process. */
export type OwnRelay = {
  /** As this device reaches it. */
  address: () => RelayAddress | undefined;
  /** As other devices reach it. */
  publicUrl: () => string | undefined;
  /** As `publicUrl`, for a link. Throws, saying why, if a link would not work. */
  requireUrl: () => string;
  blocker: () => Blocker | null;
  /** Why one's own notes cannot sync, apart from the connection. */
  problem: () => string | undefined;
  /** Starts the hosted relay, unless it is running. */
  host: () => Promise<HostedRelay>;
  /** Starts or stops hosting, as the account asks. */
  apply: () => Promise<void>;
  /** Resolves to the relay if it can be used. With no token given, tries the one remembered. */
  test: (input: RelayInput) => Promise<RelayAddress>;
};

export function createOwnRelay({
  vault,
  network,
  hosting,
  answerSearch,
  signal,
}: {
  vault: Vault;
  network: Network;
  hosting: Hosting;
  answerSearch: AnswerSearch;
  signal: AbortSignal;
}): OwnRelay {
  const folderId = hosting.folderId();
  let hosted: HostedRelay | undefined;
  let hostingProblem: string | undefined;

  const publicUrl = () =>
    vault.account.isHosting ? hosted?.publicUrl() : vault.account.relay?.url;

  function blocker() {
    const { isKeyReplaced, isHosting, relay, hostingFolderId = folderId } = vault.account;
    if (isHosting && hostingFolderId !== folderId) return 'copied-folder';
    return isKeyReplaced && (isHosting || relay) ? 'key-replaced' : null;
  }

  function problem() {
    const blocked = blocker();
    return vault.problem ?? (blocked ? BLOCKERS[blocked] : hostingProblem);
  }

  async function host() {
    hosted ??= await hosting.start(answerSearch);
    return hosted;
  }

  signal.addEventListener('abort', () => {
    void hosted?.close();
  });

  return {
    address: () => (vault.account.isHosting ? hosted?.address : (vault.account.relay ?? undefined)),
    publicUrl,
    blocker,
    problem,
    host,
    requireUrl() {
      const url = publicUrl();
      if (url && !blocker()) return url;
      throw new Error(problem() ?? 'Sharing needs a relay. Set up sync first.');
    },
    async apply() {
      hostingProblem = undefined;
      const shouldHost = vault.account.isHosting && blocker() !== 'copied-folder';
      if (shouldHost) {
        try {
          // Hosting that an older version started has no folder id yet.
          if (!vault.account.hostingFolderId) await vault.update({ hostingFolderId: folderId });
          await host();
        } catch (error) {
          hostingProblem = messageOf(error);
        }
      }
      if (shouldHost && !signal.aborted) return;
      await hosted?.close();
      hosted = undefined;
    },
    async test({ url, token }) {
      const address: RelayAddress = { url: parseRelayAddress(url) };
      const { relay, secret } = vault.account;
      const accessToken =
        token?.trim() || (relay?.url === address.url ? relay.accessToken : undefined);
      const target = { ...address, accessToken, network };
      if (accessToken) await checkAccessToken(target);
      // A relay that has these notes already needs no token. The token then comes with the notes.
      if (!(await canEnter(target, secret, signal))) {
        throw new Error('This relay needs its access token.');
      }
      return accessToken ? { ...address, accessToken } : address;
    },
  };
}
