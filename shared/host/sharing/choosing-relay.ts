// What the user can choose for their own notes: a relay, hosting one on this device, or no sync.
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { SyncService } from '../../notes/sync.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';
import type { Attachments } from '../attachments/attachments.js';
import type { Hosting } from '../ports/hosting.js';
import type { CatchingUp } from './catching-up.js';
import type { SharingContext } from './context.js';
import type { Moving, RelayChanges } from './moving.js';
import { canEnter } from './relay-checks.js';
import type { createRelayTokens } from './relay-tokens.js';

type RelayChoices = Pick<SyncService, 'testRelay' | 'setRelay' | 'startHosting' | 'turnOff'>;

type Parts = {
  attachments: Attachments;
  hosting: Hosting;
  catchingUp: CatchingUp;
  moving: Moving;
  relayTokens: ReturnType<typeof createRelayTokens>;
  start: () => Promise<void>;
};

export function createRelayChoices(context: SharingContext, parts: Parts): RelayChoices {
  const { storage, vault, relay, network, accountChanges, signal } = context;
  const { attachments, hosting, catchingUp, moving, relayTokens, start } = parts;

  /** Takes in all that the present relay holds, however long that takes, unless it does not answer. */
  async function changeRelay(changes: RelayChanges) {
    const present = relay.address();
    if (present && present.url !== changes.relay?.url) {
      const answers = await catchingUp.tryBriefly(
        canEnter({ url: present.url, network }, vault.account.secret, signal),
      );
      if (answers) {
        attachments.fetchAll();
        await catchingUp.askAfresh({ isOwnOnly: true });
      }
    }
    await accountChanges.run(() => moving.setOwnRelay(changes));
    relayTokens.publish();
  }

  return {
    async testRelay(input) {
      await relay.test(input);
    },
    async setRelay(input) {
      const isLeftBehind = vault.account.followedFrom?.includes(parseRelayAddress(input.url));
      if (isLeftBehind && input.keepsFollowing && relay.address()) return { outcome: 'kept' };
      const address = await relay.test(input);
      await vault.save();
      if (address.url !== relay.publicUrl()) {
        await moving.checkDestination(address, vault.account.secret);
      }
      const isFirst = storage.outbox.publicIdOf(PERSONAL_SPACE) === undefined;
      await changeRelay({ relay: address, isHosting: false });
      return { outcome: isFirst ? 'first' : 'set' };
    },
    async startHosting() {
      await vault.save();
      await start().then(relay.host);
      await changeRelay({ relay: null, isHosting: true, hostingFolderId: hosting.folderId() });
    },
    turnOff: () => accountChanges.run(() => moving.setOwnRelay({ relay: null, isHosting: false })),
  };
}
