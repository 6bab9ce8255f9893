import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Presence } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { Attachments } from '../attachments/attachments.js';
import type { LostNotes } from '../lost-notes.js';
import type { Storage } from '../storage.js';
import type { Strays } from '../orphaned-notes.js';
import { dropSpace } from './drop-space.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import type { Network } from '../../../node/network/network.js';
import type { RelayAddress } from '../../workspace/sync/relay-address.js';
import { syncSpace, type SpaceSync } from '../../workspace/sync/space-sync.js';
import type { Vault } from './vault.js';

type Wanted = { secret: string; relay: RelayAddress; isGuest: boolean };

/** Keeps a sync running for the personal space and for each share, and for nothing else. */
export function createMemberships({
  storage,
  lostNotes,
  strays,
  attachments,
  vault,
  network,
  ownRelay,
  roomFillBytes,
  onChange,
  onPeers,
}: {
  storage: Storage;
  lostNotes: LostNotes;
  strays: Strays;
  attachments: Attachments;
  vault: Vault;
  network: Network;
  ownRelay: () => RelayAddress | undefined;
  roomFillBytes?: number;
  onChange: () => void;
  onPeers: () => void;
}) {
  const { db, spaces } = storage;
  const running = new Map<SpaceId, { signature: string; isGuest: boolean; sync: SpaceSync }>();
  let hasLostKey = false;
  let here: { space?: SpaceId; presence: Presence | null } = { presence: null };

  const publishPresence = () =>
    running.forEach(({ sync }, space) =>
      sync.presence.set(space === here.space ? here.presence : null),
    );

  function wanted() {
    const all = new Map<SpaceId, Wanted>();
    const own = ownRelay();
    if (own) all.set(PERSONAL_SPACE, { secret: vault.account.secret, relay: own, isGuest: false });
    hasLostKey = false;
    for (const share of spaces
      .shares()
      .getAll()
      .filter(({ isKeyEnded }) => !isKeyEnded)) {
      const opened = vault.openSecret(share);
      hasLostKey ||= !opened;
      if (!opened) continue;
      const { key, secret, isCurrent } = opened;
      if (!isCurrent) spaces.shares().addKey(share.id, { ...key, ...vault.sealSecret(secret) });
      const relay = key.relay === null ? own : { url: key.relay };
      if (relay) all.set(share.id, { secret, relay, isGuest: !share.isOwner });
    }
    return all;
  }

  function start(space: SpaceId, { secret, relay, isGuest }: Wanted) {
    const { publicId } = deriveKeys(secret);
    const isPersonal = space === PERSONAL_SPACE;
    const isNewestKey = () => spaces.shares().get(space)?.keys[0]?.publicId === publicId;
    return syncSpace({
      ...{ storage, attachments, space, secret, roomFillBytes, onPeers },
      relay: { ...relay, network },
      // Another of one's devices may have replaced the link, and the old one must get nothing more.
      canSend: () =>
        isPersonal ||
        ((isGuest || running.get(PERSONAL_SPACE)?.sync.isReady() === true) && isNewestKey()),
      onEnded: isPersonal ? undefined : () => spaces.shares().markEnded(space, publicId),
      onChange() {
        if (isPersonal) running.forEach(({ sync }, id) => id === space || sync.poke());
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
    const hasUnsent = ended.some(({ id }) =>
      db.value('SELECT 1 FROM outbox WHERE space = ? LIMIT 1', id),
    );
    return hasUnsent
      ? 'Something that is no longer shared with you has changes that are on this device only. Move its notes out, or join by a new link.'
      : null;
  }

  function reconcile() {
    storage.log.finishArriving({ space: PERSONAL_SPACE, doc: 'workspace' });
    const next = wanted();
    const signatureOf = (space: SpaceId) => JSON.stringify(next.get(space));
    for (const [space, { signature, sync }] of running) {
      if (signatureOf(space) === signature) continue;
      sync.close();
      running.delete(space);
    }
    for (const [space, each] of next) {
      if (!running.has(space)) {
        running.set(space, {
          signature: signatureOf(space),
          isGuest: each.isGuest,
          sync: start(space, each),
        });
      }
    }
    for (const space of db.column<SpaceId>(
      "SELECT DISTINCT space FROM updates WHERE doc = 'workspace' UNION SELECT space FROM sync_spaces",
    )) {
      if (space !== PERSONAL_SPACE && !spaces.shares().isStored(space)) {
        dropSpace(storage, lostNotes, strays, space);
      }
    }
    publishPresence();
    onChange();
  }

  return {
    reconcile,
    /** Tells the people in one space where this device is, and all others that it has left. */
    setPresence(space: SpaceId | undefined, presence: Presence | null) {
      here = { space, presence };
      publishPresence();
    },
    get: (space: SpaceId) => running.get(space)?.sync,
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
