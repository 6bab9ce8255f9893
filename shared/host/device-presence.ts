import { UNNAMED } from '../notes/sync-text.js';
import type { Peer, Presence } from '../notes/sync.js';
import type { SpaceId } from '../notes/workspace.js';
import type { PortableHost } from './host.js';
import type { Sync } from './sharing/service.js';

/** The note that a window shows, and the cursor in it. */
export type Whereabouts = (Pick<Presence, 'noteId' | 'cursor'> & { spaceId: SpaceId }) | null;

export type DevicePresence<TWindow> = { set: (window: TWindow, place: Whereabouts) => void };

type Windows<TWindow> = {
  all: Iterable<TWindow>;
  front: TWindow | undefined;
  onFrontChanged: (listener: () => void) => unknown;
};

const COLORS = 8;

/** Tells others where the user is in the front window, and each window who else is in its note. */
export function createDevicePresence<TWindow extends object>(
  { preferences, withSync }: PortableHost,
  windows: Windows<TWindow>,
  sendPeers: (window: TWindow, peers: Peer[]) => void,
): DevicePresence<TWindow> {
  const places = new WeakMap<TWindow, Whereabouts>();
  const lastPeers = new WeakMap<TWindow, string>();
  let sync: Sync | undefined;
  let where: Whereabouts = null;
  let color = Math.floor(Math.random() * COLORS);

  function peersAt(place?: Whereabouts) {
    if (!place || !sync) return [];
    return sync.peersIn(place.spaceId).filter(({ noteId }) => noteId === place.noteId);
  }

  function publish() {
    const name = preferences.get('name').trim() || UNNAMED;
    sync?.setPresence(
      where?.spaceId,
      where && { name, color, noteId: where.noteId, cursor: where.cursor },
    );
  }

  function sendPeersToWindows() {
    for (const window of windows.all) {
      const peers = peersAt(places.get(window));
      if (window === windows.front) avoidColors(new Set(peers.map((peer) => peer.color)));
      const json = JSON.stringify(peers);
      if (json !== (lastPeers.get(window) ?? '[]')) sendPeers(window, peers);
      lastPeers.set(window, json);
    }
  }

  function avoidColors(taken: ReadonlySet<number>) {
    if (!taken.has(color) || taken.size >= COLORS) return;
    // Two devices may change colour at once. A random choice keeps them from clashing for long.
    while (taken.has(color)) color = Math.floor(Math.random() * COLORS);
    publish();
  }

  /** Publishes the front window's whereabouts if they are new, and returns whether they were. */
  function followFront() {
    const next = (windows.front && places.get(windows.front)) ?? null;
    if (next === where) return false;
    where = next;
    publish();
    return true;
  }

  preferences.observe((key) => {
    if (key === 'name') publish();
  });
  windows.onFrontChanged(() => {
    const hasMoved = followFront();
    if (hasMoved) sendPeersToWindows();
  });
  withSync((loaded) => {
    sync = loaded;
    loaded.onPeersChanged(sendPeersToWindows);
    publish();
  });

  return {
    set(window, place) {
      places.set(window, place);
      followFront();
      sendPeersToWindows();
    },
  };
}
