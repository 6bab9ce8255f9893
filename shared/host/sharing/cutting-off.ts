// Shuts a lost device out. That device has the personal secret, and through it every share's key.
//
// The vault gets a new personal secret in one write. All else follows from that, and is taken up again
// after a crash: the old secret is listed in `revokedKeys`, each of one's own shares whose key it can
// open gets a new key, and the old rooms are closed. One's other devices see the old rooms close, and
// stop. When they join by a new link, they read `revokedKeys`, and so replace keys that only they had.
import { nameOfShare } from '../../notes/spaces.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import { createSecret, deriveKeys } from '../../workspace/sync/keys.js';
import { checkAccessToken } from '../../workspace/sync/relay-address.js';
import type { CatchingUp } from './catching-up.js';
import type { SharingContext } from './context.js';
import type { Departures } from './departures.js';
import { describeRetiring, withRetiring } from './retirement.js';
import { isClosed } from './relay-checks.js';

export function createCuttingOff(
  context: SharingContext,
  catchingUp: CatchingUp,
  departures: Departures,
) {
  const { storage, library, vault, relay, network, memberships, shareKeys, retirement } = context;
  const { spaces } = storage;

  /** Call it in the turn in which the syncs start, so that no share sends under an exposed key. */
  function listRevokedKeys() {
    for (const { secret, isPersonal } of vault.account.retiring) {
      if (!isPersonal) continue;
      const { revokedKeys } = spaces.get(PERSONAL_SPACE).tables;
      const id = deriveKeys(secret).publicId;
      if (!revokedKeys.has(id)) revokedKeys.set({ id });
    }
  }

  /** Returns whether there were any. */
  function replaceExposedKeys() {
    const exposed = spaces
      .shares()
      .getAll()
      .filter(({ id }) => memberships.isExposed(id));
    for (const { id, state } of exposed) {
      shareKeys.replace(id, { isShared: state === 'shared', isExposed: true });
    }
    return exposed.length > 0;
  }

  /** Stops all use of the old keys at once. Resolves to whether the relay enforces that. */
  async function closeOldSpaces(oldSecret: string) {
    const address = relay.address();
    if (!address) return false;
    const target = { ...address, network };
    await vault.whenSettled();
    try {
      for (const each of vault.account.retiring) await retirement.markEnded(target, each);
      return await isClosed(target, oldSecret, context.signal);
    } catch {
      // They are closed a little later, when they are emptied.
      return false;
    }
  }

  /** Call it once this device has all that the relay holds, as the old rooms will be emptied. */
  async function replacePersonalKey() {
    const old = describeRetiring(vault.account.secret, spaces.get(PERSONAL_SPACE));
    await vault.update((account) => ({
      ...withRetiring(account, { ...old, isPersonal: true, isExposed: true }, storage.now()),
      secret: createSecret(),
      formerSecrets: [old.secret, ...account.formerSecrets],
      isKeyReplaced: false,
    }));
    await context.restart();
    replaceExposedKeys();
    const isEnforced = await closeOldSpaces(old.secret);

    const shared = spaces
      .shares()
      .getAll()
      .filter(({ state }) => state === 'shared');
    const namesOf = (isOwner: boolean) =>
      shared
        .filter((share) => share.isOwner === isOwner)
        .map((share) => nameOfShare(library, share));
    return { ownShares: namesOf(true), othersShares: namesOf(false), isEnforced };
  }

  /** Rejects unless this device has all that the relay holds, and can add a new space there. */
  async function checkRelay() {
    await catchingUp.askAfresh({ isOwnOnly: true });
    await vault.whenSettled();
    // The lost device may have used the key first. Then there is nothing more to be had under it.
    if (relay.blocker() !== 'key-replaced') {
      const url = relay.requireUrl();
      if (!memberships.all({ isOwnOnly: true }).every((sync) => sync.isLive())) {
        throw new Error(
          `Nothing was changed, as the relay at ${url} cannot be used just now. It may hold edits that this device lacks. If it is gone for good, change to another relay first.`,
        );
      }
    }
    // The relay's token may have changed since the loss.
    const address = relay.address();
    if (address) await checkAccessToken({ ...address, network });
  }

  return {
    listRevokedKeys,
    replaceExposedKeys,
    async cutOff() {
      await checkRelay();
      const outcome = await context.accountChanges.run(replacePersonalKey);
      await departures.tellAll();
      return outcome;
    },
  };
}
