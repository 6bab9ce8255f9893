import { userInfo } from 'node:os';
import type { Peer, Presence } from '../../shared/notes/sync.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import type { Host } from '../store/host.js';
import type { Sync } from '../sync/service.js';

export type Whereabouts = (Pick<Presence, 'noteId' | 'cursor'> & { spaceId: SpaceId }) | null;

const COLORS = 8;

function loginName() {
  try {
    return userInfo().username.slice(0, 60);
  } catch {
    return 'Someone';
  }
}

/** Tells others where a window's user is, and tells the window who else is in that note. */
export function createPresenceSession(
  { preferences, withSync }: Host,
  onPeers: (peers: Peer[]) => void,
) {
  let sync: Sync | undefined;
  let where: Whereabouts = null;
  let color = Math.floor(Math.random() * COLORS);
  let lastPeers = '[]';
  const fallbackName = loginName();

  const peers = () =>
    (where && sync?.peersIn(where.spaceId).filter(({ noteId }) => noteId === where?.noteId)) || [];

  function publish() {
    const name = preferences.get('name').trim() || fallbackName;
    sync?.setPresence(
      where?.spaceId,
      where && { name, color, noteId: where.noteId, cursor: where.cursor },
    );
  }

  function report() {
    const present = peers();
    const taken = new Set(present.map((peer) => peer.color));
    if (taken.has(color) && taken.size < COLORS) {
      // Both may move at once, and chance keeps them from moving alike for long.
      while (taken.has(color)) color = Math.floor(Math.random() * COLORS);
      publish();
    }
    if (lastPeers !== (lastPeers = JSON.stringify(present))) onPeers(present);
  }

  const subscriptions = [preferences.observe((key) => key === 'name' && publish())];
  subscriptions.push(
    withSync((loaded) => {
      sync = loaded;
      subscriptions.push(loaded.onPeersChanged(report));
      publish();
    }),
  );

  function set(next: Whereabouts) {
    where = next;
    publish();
    report();
  }

  return {
    fallbackName,
    set,
    close() {
      subscriptions.forEach((unsubscribe) => unsubscribe());
      set(null);
    },
  };
}
