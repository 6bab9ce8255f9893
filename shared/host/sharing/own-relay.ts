import { messageOf } from '../../workspace/errors.js';
import type { RelayInput } from '../../notes/sync.js';
import { hostRelay, type HostedRelay, type HostingOptions } from '../../../electron/hosting.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import type { Network } from '../../../node/network/network.js';
import {
  checkAccessToken,
  parseRelayAddress,
  type RelayAddress,
} from '../../workspace/sync/relay-address.js';
import type { Vault } from './vault.js';
import { readRoom } from '../../workspace/sync/one-off-connection.js';

/** The relay for one's own notes: one that was named, or one hosted in this process. */
export function createOwnRelay(
  dataDir: string,
  vault: Vault,
  network: Network,
  hosting: HostingOptions,
  signal: AbortSignal,
) {
  let hosted: HostedRelay | undefined;
  let hostingProblem: string | undefined;

  const publicUrl = () =>
    vault.account.isHosting ? hosted?.publicUrl() : vault.account.relay?.url;
  const problem = () => vault.problem ?? hostingProblem;
  const host = async () => (hosted ??= await hostRelay(dataDir, hosting));

  signal.addEventListener('abort', () => void hosted?.close());

  return {
    address: () => (vault.account.isHosting ? hosted?.target : (vault.account.relay ?? undefined)),
    /** As other devices reach it. */
    publicUrl,
    problem,
    host,
    requireUrl() {
      const url = publicUrl();
      if (url) return url;
      throw new Error(problem() ?? 'Sharing needs a relay. Set up sync first.');
    },
    /** Starts or stops hosting, as the account asks. */
    async apply() {
      hostingProblem = undefined;
      if (vault.account.isHosting) {
        await host().catch((error: unknown) => (hostingProblem = messageOf(error)));
      }
      if (vault.account.isHosting && !signal.aborted) return;
      await hosted?.close();
      hosted = undefined;
    },
    /** Resolves to the relay if it can be used. With no token given, tries the one remembered. */
    async test({ url, token }: RelayInput) {
      const address: RelayAddress = { url: parseRelayAddress(url) };
      const { relay, secret } = vault.account;
      const accessToken =
        token?.trim() || (relay?.url === address.url ? relay.accessToken : undefined);
      if (accessToken) address.accessToken = accessToken;
      const target = { ...address, network };
      await checkAccessToken(target);
      // A room far beyond those in use: it shows the relay works, without downloading any notes.
      await readRoom({ relay: target, keys: deriveKeys(secret), room: 999 }, signal);
      return address;
    },
  };
}
