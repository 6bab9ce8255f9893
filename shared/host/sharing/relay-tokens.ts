// The relay's access token travels with one's notes, sealed. So a recovery key, a new address or an
// announcement need not carry it, and nobody has to be shown it.
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Storage } from '../storage.js';
import type { OwnRelay } from './own-relay.js';
import type { Vault } from './vault.js';

export function createRelayTokens({ spaces, now }: Storage, vault: Vault, relay: OwnRelay) {
  const table = () => spaces.get(PERSONAL_SPACE).tables.relayTokens;

  /** Tokens are compared after every change while someone types, and opening one is not free. */
  const opened = new Map<string, string | undefined>();

  function tokenFor(url: string) {
    const sealed = table().get(url)?.sealed;
    if (sealed === undefined) return undefined;
    const cacheKey = `${vault.account.secret} ${sealed}`;
    if (!opened.has(cacheKey)) opened.set(cacheKey, vault.openText(sealed));
    return opened.get(cacheKey);
  }

  function newestToken() {
    const rows = table()
      .getAll()
      .sort((a, b) => b.savedAt - a.savedAt);
    return rows.map(({ sealed }) => vault.openText(sealed)).find(Boolean);
  }

  /** Gives this device's token to one's other devices. Returns whether that was new to them. */
  function publish() {
    const url = relay.publicUrl();
    const token = relay.address()?.accessToken;
    if (!url || !token || tokenFor(url) === token) return false;
    table().set({ id: url, sealed: vault.sealText(token), savedAt: now() });
    return true;
  }

  return {
    publish,
    /**
     * Takes the token that the notes have for this relay, or else gives them this device's. Call it
     * only when the personal space has caught up. Resolves to whether anything changed.
     */
    async reconcile() {
      const named = vault.account.relay;
      if (!named) return publish();
      const accessToken = tokenFor(named.url) ?? (named.accessToken || newestToken());
      if (!accessToken || accessToken === named.accessToken) return publish();
      await vault.update(({ relay: present }) => {
        return present?.url === named.url ? { relay: { url: named.url, accessToken } } : {};
      });
      return true;
    },
  };
}
