import type { Library } from '../../shared/notes/library.js';
import type { Presence } from '../../shared/notes/sync.js';
import { PERSONAL_SPACE, type SpaceId } from '../../shared/notes/workspace.js';
import type { Storage } from '../store/storage.js';
import { dropSpace } from './departure.js';
import type { RelayTarget } from './relay-address.js';
import { syncSpace, type SpaceSync } from './space-sync.js';
import type { Vault } from './vault.js';

type Wanted = { secret: string; relay: RelayTarget; isGuest: boolean };

/** Keeps a sync running for the personal space and for each share, and for nothing else. */
export function createMemberships({
  storage,
  library,
  vault,
  ownRelay,
  roomFillBytes,
  onChange,
  onPeers,
}: {
  storage: Storage;
  library: Library;
  vault: Vault;
  ownRelay: () => RelayTarget | undefined;
  roomFillBytes?: number;
  onChange: () => void;
  onPeers: () => void;
}) {
  const { db, spaces } = storage;
  const running = new Map<SpaceId, { signature: string; sync: SpaceSync }>();
  let lockedCount = 0;
  let here: { space?: SpaceId; presence: Presence | null } = { presence: null };

  const publishPresence = () =>
    running.forEach(({ sync }, space) =>
      sync.presence.set(space === here.space ? here.presence : null),
    );

  function wanted() {
    const all = new Map<SpaceId, Wanted>();
    const own = ownRelay();
    if (own) all.set(PERSONAL_SPACE, { secret: vault.account.secret, relay: own, isGuest: false });
    lockedCount = 0;
    for (const share of spaces.shares().filter(({ state }) => state !== 'ended')) {
      const opened = vault.openSecret(share.secret);
      const relay = share.relay === null ? own : { url: share.relay };
      if (!opened) lockedCount += 1;
      else if (!opened.isCurrent)
        spaces.shares().update(share.id, { secret: vault.sealSecret(opened.secret) });
      if (opened && relay)
        all.set(share.id, { secret: opened.secret, relay, isGuest: !share.isOwner });
    }
    return all;
  }

  function start(space: SpaceId, { secret, relay, isGuest }: Wanted) {
    const sealed = spaces.shares().get(space)?.secret;
    const isPersonal = space === PERSONAL_SPACE;
    return syncSpace({
      ...{ storage, space, secret, relay, roomFillBytes, onPeers },
      // Another of one's devices may have replaced the link, and the old one must get nothing more.
      canSend: () =>
        isPersonal ||
        isGuest ||
        (running.get(PERSONAL_SPACE)?.sync.isReady() === true &&
          spaces.shares().get(space)?.secret === sealed),
      onEnded: isGuest ? () => spaces.shares().update(space, { state: 'ended' }) : undefined,
      onChange() {
        if (isPersonal) running.forEach(({ sync }, id) => id === space || sync.poke());
        onChange();
      },
    });
  }

  function reconcile() {
    const next = wanted();
    const signatureOf = (space: SpaceId) =>
      JSON.stringify([next.get(space), spaces.shares().get(space)?.secret]);
    for (const [space, { signature, sync }] of running) {
      if (signatureOf(space) === signature) continue;
      sync.close();
      running.delete(space);
    }
    for (const [space, each] of next) {
      if (!running.has(space))
        running.set(space, { signature: signatureOf(space), sync: start(space, each) });
    }
    for (const space of db.column<SpaceId>(
      "SELECT DISTINCT space FROM updates WHERE doc = 'workspace' UNION SELECT space FROM sync_spaces",
    )) {
      if (space !== PERSONAL_SPACE && !spaces.shares().isStored(space))
        dropSpace(storage, library, space);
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
    all: () => [...running.values()].map(({ sync }) => sync),
    /** Shares whose secrets were sealed with keys that this device has lost. */
    lockedCount: () => lockedCount,
    close() {
      running.forEach(({ sync }) => sync.close());
      running.clear();
    },
  };
}
