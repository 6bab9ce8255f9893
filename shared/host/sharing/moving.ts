// Moves spaces to another relay: because the user asks, or because the owner has announced a move.
//
// Nothing is copied from relay to relay. A device finds that the new one lacks what it has seen, and
// sends that again, as it would to a relay that had lost its disk.
import { factOf, type ShareRecord } from '../../notes/shares.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { SpaceId } from '../../notes/workspace.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import { readRoom } from '../../workspace/sync/one-off-connection.js';
import { parseRelayAddress, type RelayAddress } from '../../workspace/sync/relay-address.js';
import type { SharingContext } from './context.js';
import type { Departures } from './departures.js';
import { pendingMoveOf } from './notes-sync.js';
import type { Move } from './owner-statements.js';
import { enforcesViewOnly } from './relay-checks.js';
import type { Account, Departure } from './vault.js';

const LAST_WORD_MS = 3000;
const MAX_FORMER_RELAYS = 5;

export type RelayChanges = Partial<Account> & Pick<Account, 'relay' | 'isHosting'>;

export type Moving = {
  /** Rejects if one's own view-only links would not hold on that relay. */
  checkDestination: (to: RelayAddress, secret: string) => Promise<void>;
  /**
   * Stores changes to the account that put one's own notes on a relay, or on none, and restarts sync.
   * If that leaves another relay, those who are still there will be told.
   */
  setOwnRelay: (changes: RelayChanges) => Promise<void>;
  /** For a guest: syncs a share through another address from now on, if the share is there. */
  moveShareByHand: (id: SpaceId, typedUrl: string) => Promise<void>;
  /** For a guest, with a move that the owner has signed. */
  followShare: (share: ShareRecord, move: Move) => void;
  /** Follows each move that the owner has announced. Resolves to whether there was any. */
  followAnnouncements: () => Promise<boolean>;
  /** The move that a space has announced, and that this device has not followed. */
  pendingMove: (id: SpaceId) => Move | undefined;
};

export function createMoving(context: SharingContext, departures: Departures): Moving {
  const { storage, vault, relay, network, memberships, shareKeys, signal, restart } = context;
  const { spaces, scheduler, now } = storage;

  function pendingMove(id: SpaceId) {
    if (id === PERSONAL_SPACE) return pendingMoveOf(memberships.get(id), vault.account.movedAt);
    const share = spaces.shares().get(id);
    // One's own shares go wherever the personal space goes.
    if (!share || share.isOwner) return undefined;
    return pendingMoveOf(memberships.get(id), share.keys[0]?.movedAt);
  }

  /** Before leaving a relay, a device takes in all that it holds, unless it has gone meanwhile. */
  function canLeaveRelay(id: SpaceId) {
    const sync = memberships.get(id);
    return sync !== undefined && (sync.hasCaughtUp() || sync.error() !== undefined);
  }

  /** Who has to hear that this device is leaving a relay. It is worked out before any key changes. */
  function describeDeparture(from: RelayAddress, nextSecret: string, leftAt: number): Departure {
    const { secret, retiring, isKeyReplaced } = vault.account;
    // Only one's own devices have the personal secret, so its announcement needs no salt.
    const personal = nextSecret === secret ? [{ secret, ownerSalt: '' }] : [];
    const leaving = isKeyReplaced ? [] : [...personal, ...shareKeys.ownSigners()];
    return { relay: from, leftAt, signers: leaving, retiring };
  }

  /** @param followed the announced move that this is, unless the user chose it */
  async function setOwnRelay(changes: RelayChanges, followed?: Move) {
    const { isHosting: wasHosting, lastRelay, secret, movedAt = 0 } = vault.account;
    const from = relay.address() ?? lastRelay;
    const isTurningOff = !changes.relay && !changes.isHosting;
    const isStaying = changes.isHosting ? wasHosting : changes.relay?.url === from?.url;
    if (isTurningOff || isStaying || !from) {
      await vault.replace({
        ...changes,
        lastRelay: isTurningOff && !wasHosting ? from : undefined,
      });
      return restart();
    }

    const leftAt = followed?.at ?? Math.max(now(), movedAt + 1);
    const departure = describeDeparture(from, changes.secret ?? secret, leftAt);
    if (!followed) departure.chosenAfter = movedAt;
    await vault.replace(({ departures: earlier = [], formerRelays = [], followedFrom = [] }) => ({
      ...changes,
      movedAt: changes.movedAt ?? leftAt,
      followedFrom: followed ? [...followedFrom, from.url].slice(-MAX_FORMER_RELAYS) : [],
      lastRelay: undefined,
      departures: wasHosting ? earlier : [...earlier, departure],
      formerRelays: wasHosting ? formerRelays : [...formerRelays, from].slice(-MAX_FORMER_RELAYS),
    }));
    if (wasHosting) {
      // The old relay stops with the restart, so only those who are connected now can be told.
      const timeout = scheduler.wait(LAST_WORD_MS, { isBackground: true });
      await Promise.race([departures.tell(departure).catch(() => {}), timeout]);
    }
    await restart();
  }

  function addKeyAt(
    share: ShareRecord,
    changes: { relay: string; movedAt: number; generation?: number },
  ) {
    const opened = vault.openSecret(share);
    if (!opened) throw new Error('The key to this share is lost. Join it again by its link.');
    spaces
      .shares()
      .addKey(share.id, { ...opened.key, ...vault.sealSecret(opened.secret), ...changes });
  }

  function followShare(share: ShareRecord, { to, at }: Move) {
    addKeyAt(share, { relay: to, movedAt: at });
  }

  /** After a move back to an earlier relay, its old announcements would send newcomers away. */
  function removeOutdatedAnnouncements() {
    const { movedAt = 0 } = vault.account;
    for (const sync of memberships.all({ isOwnOnly: true })) {
      for (const move of sync.moves()) if (move.at <= movedAt) move.remove();
    }
  }

  return {
    setOwnRelay,
    followShare,
    pendingMove,

    async checkDestination(to, secret) {
      const shares = spaces.shares().getAll();
      if (!shares.some((share) => share.isOwner && factOf(share, 'viewers'))) return;
      if (await enforcesViewOnly({ ...to, network }, secret, signal)) return;
      throw new Error(
        'You have given out view-only links, and that relay cannot keep viewers from editing. Reset those links first, or use an up-to-date Russet relay.',
      );
    },

    async moveShareByHand(id, typedUrl) {
      const url = parseRelayAddress(typedUrl);
      const secret = vault.openSecret(spaces.shares().get(id))?.secret;
      if (!secret) throw new Error(`Nothing is shared under the id ${id}.`);
      const address = { relay: { url, network }, keys: deriveKeys(secret), room: 0 };
      const room = await readRoom(address, scheduler, signal);
      if (room.isEmpty) throw new Error('That relay does not have these notes. Check the address.');
      const share = spaces.shares().get(id);
      if (share?.isOwner !== false) {
        throw new Error('Your own shares use the relay of your own notes.');
      }
      addKeyAt(share, { relay: url, movedAt: 0, generation: (share.keys[0]?.generation ?? 0) + 1 });
    },

    async followAnnouncements() {
      let hasMoved = false;
      for (const share of spaces.shares().getAll()) {
        const move = canLeaveRelay(share.id) && pendingMove(share.id);
        // Without the owner key, any guest could have written the announcement.
        if (!move || !factOf(share, 'ownerKey')) continue;
        followShare(share, move);
        hasMoved = true;
      }
      if (!canLeaveRelay(PERSONAL_SPACE)) return hasMoved;
      const move = pendingMove(PERSONAL_SPACE);
      if (!move) {
        removeOutdatedAnnouncements();
        return hasMoved;
      }
      await setOwnRelay({ relay: { url: move.to }, isHosting: false }, move);
      return true;
    },
  };
}
