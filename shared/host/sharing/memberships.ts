import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Presence } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { Attachments } from '../attachments/attachments.js';
import type { LostNotes } from '../lost-notes.js';
import type { Storage } from '../storage.js';
import type { OrphanedNotes } from '../orphaned-notes.js';
import { dropSpace } from './drop-space.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import type { Network } from '../../workspace/ports/socket.js';
import type { RelayAddress } from '../../workspace/sync/relay-address.js';
import { pendingMoveOf, syncNotes, type NotesSync } from './notes-sync.js';
import type { Vault } from './vault.js';
import { factOf } from '../../notes/shares.js';

type WantedSync = { secret: string; relay: RelayAddress; isGuest: boolean; ownerKey?: string };

type Running = {
  signature: string;
  isGuest: boolean;
  sync: NotesSync;
  /** For one's own share: the personal secrets, by public id, that can open its key. */
  sealers: string[];
};

/** Keeps a sync running for the personal space and for each share, and for nothing else. */
export function createMemberships({
  storage,
  lostNotes,
  orphanedNotes,
  attachments,
  vault,
  network,
  ownRelay,
  roomFillBytes,
  onChange,
  onNeedsReconcile,
  onPeers,
}: {
  storage: Storage;
  lostNotes: LostNotes;
  orphanedNotes: OrphanedNotes;
  attachments: Attachments;
  vault: Vault;
  network: Network;
  ownRelay: () => RelayAddress | undefined;
  roomFillBytes?: number;
  onChange: () => void;
  onNeedsReconcile: () => void;
  onPeers: () => void;
}) {
  const { log, outbox, spaces } = storage;
  const running = new Map<SpaceId, Running>();
  let hasLostKey = false;
  /** The personal secret that the relay has said is replaced. The vault may not have stored that yet. */
  let replacedSecret: string | undefined;
  let here: { space?: SpaceId; presence: Presence | null } = { presence: null };

  const isKeyReplaced = () =>
    vault.account.isKeyReplaced || replacedSecret === vault.account.secret;

  /** Whether a lost device has a personal secret that opens this share's key. */
  function isExposed(space: SpaceId) {
    const { revokedKeys } = spaces.get(PERSONAL_SPACE).tables;
    return running.get(space)?.sealers.some(revokedKeys.has) ?? false;
  }

  /** Whether this device has heard all that one's other devices did, such as replacing a link. */
  function knowsOwnChanges() {
    const personal = running.get(PERSONAL_SPACE)?.sync;
    return personal?.isLive() === true && !pendingMoveOf(personal, vault.account.movedAt);
  }

  function stopUsingPersonalKey(secret: string) {
    replacedSecret = secret;
    queueMicrotask(onNeedsReconcile);
    vault
      .update((account) => (account.secret === secret ? { isKeyReplaced: true } : {}))
      .catch((error: unknown) => console.error('Could not note that the key was replaced:', error))
      .finally(onChange);
  }

  function publishPresence() {
    for (const [space, { sync }] of running) {
      const presence = space === here.space ? here.presence : null;
      const isViewer = presence !== null && sync.keys.isViewOnly;
      sync.presence.set(isViewer ? { ...presence, isViewer } : presence);
    }
  }

  /** It also sets `hasLostKey`, and seals again any key that is under a former personal secret. */
  function findWantedSyncs() {
    const all = new Map<SpaceId, WantedSync>();
    const own = isKeyReplaced() ? undefined : ownRelay();
    if (own) all.set(PERSONAL_SPACE, { secret: vault.account.secret, relay: own, isGuest: false });
    hasLostKey = false;
    for (const share of spaces.shares().getAll()) {
      if (share.isKeyEnded) continue;
      const opened = vault.openSecret(share);
      hasLostKey ||= !opened;
      if (!opened) continue;
      const { key, secret, isCurrent } = opened;
      if (!isCurrent) spaces.shares().addKey(share.id, { ...key, ...vault.sealSecret(secret) });
      const relay = key.relay === null ? own : { url: key.relay };
      const ownerKey = factOf(share, 'ownerKey');
      if (relay) all.set(share.id, { secret, relay, isGuest: !share.isOwner, ownerKey });
    }
    return all;
  }

  function pokeShares() {
    for (const [space, { sync }] of running) {
      if (space !== PERSONAL_SPACE) sync.poke();
    }
  }

  function start(space: SpaceId, { secret, relay, isGuest, ownerKey }: WantedSync) {
    const keys = deriveKeys(secret);
    const { publicId } = keys;
    const isPersonal = space === PERSONAL_SPACE;
    const isNewestKey = () => spaces.shares().get(space)?.keys[0]?.publicId === publicId;

    /** The owner may have replaced the link on another device, and the old one must get nothing more. */
    function canSend() {
      if (isPersonal) return !isKeyReplaced();
      return isNewestKey() && (isGuest || (knowsOwnChanges() && !isExposed(space)));
    }

    function onEnded() {
      if (isPersonal) stopUsingPersonalKey(secret);
      else spaces.shares().addFact(space, publicId, 'ended', true);
    }

    return syncNotes(storage, {
      space,
      keys,
      attachments,
      roomFillBytes,
      onPeers,
      relay: { ...relay, network },
      canSend,
      ownerKey,
      onEnded,
      onChange() {
        if (isPersonal) pokeShares();
        onChange();
      },
    });
  }

  function warning() {
    const ended = spaces
      .shares()
      .getAll()
      .filter(({ isKeyEnded }) => isKeyEnded);
    if (hasLostKey) return 'The key to something shared is lost. Join it again by its link.';
    if (ended.some(({ isOwner }) => isOwner)) {
      return 'Something that you share has been closed on the relay, and is not syncing. Reset its link.';
    }
    const hasUnsent = ended.some(({ id, isViewOnly }) => !isViewOnly && !outbox.isEmpty(id));
    return hasUnsent
      ? 'Something that is no longer shared with you has changes that are on this device only. Move its notes out, or join by a new link.'
      : null;
  }

  function reconcile() {
    // A share whose row has yet to be applied would be taken for one that was left, and dropped.
    spaces.makeWhole(PERSONAL_SPACE);
    const next = findWantedSyncs();
    const signatureOf = (space: SpaceId) => JSON.stringify(next.get(space));
    for (const [space, { signature, sync }] of running) {
      if (signatureOf(space) === signature) continue;
      sync.close();
      running.delete(space);
    }
    for (const [space, each] of next) {
      if (!running.has(space)) {
        const share = each.isGuest ? undefined : spaces.shares().get(space);
        running.set(space, {
          signature: signatureOf(space),
          isGuest: each.isGuest,
          sealers: share ? vault.sealersOf(share) : [],
          sync: start(space, each),
        });
      }
    }
    for (const space of new Set([...log.spaces(), ...outbox.syncingSpaces()])) {
      if (space !== PERSONAL_SPACE && !spaces.shares().isStored(space)) {
        dropSpace(storage, lostNotes, orphanedNotes, space);
      }
    }
    publishPresence();
    onChange();
  }

  return {
    /**
     * Starts and stops syncs to match the `shares` table, and drops the spaces that have left it.
     */
    reconcile,
    /** Tells the people in one space where this device is, and all others that it has left. */
    setPresence(space: SpaceId | undefined, presence: Presence | null) {
      here = { space, presence };
      publishPresence();
    },
    get: (space: SpaceId) => running.get(space)?.sync,
    /** The spaces that are syncing, or trying to. */
    spaceIds: () => [...running.keys()],
    isExposed,
    all: ({ isOwnOnly = false } = {}) =>
      [...running.values()].flatMap(({ isGuest, sync }) => (isOwnOnly && isGuest ? [] : sync)),
    /** Why some share is not syncing, where the user should know. */
    warning,
    close() {
      running.forEach(({ sync }) => sync.flush());
      running.forEach(({ sync }) => sync.close());
      running.clear();
    },
  };
}

export type Memberships = ReturnType<typeof createMemberships>;
