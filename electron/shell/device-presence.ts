import { userInfo } from 'node:os';
import type { Presence } from '../../shared/notes/sync.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import type { Host } from '../host.js';
import type { Sync } from '../../shared/host/sharing/service.js';
import type { AppWindow } from './app-window.js';
import { sendEvent } from './ipc-door.js';
import type { Windows } from './windows.js';

export type Whereabouts = (Pick<Presence, 'noteId' | 'cursor'> & { spaceId: SpaceId }) | null;

const COLORS = 8;

function loginName() {
  try {
    return userInfo().username.slice(0, 60);
  } catch {
    return 'Someone';
  }
}

/** Tells others where the user is in the front window, and each window who else is in its note. */
export function createDevicePresence({ preferences, withSync }: Host, windows: Windows) {
  const places = new WeakMap<AppWindow, Whereabouts>();
  const lastPeers = new WeakMap<AppWindow, string>();
  const fallbackName = loginName();
  let sync: Sync | undefined;
  let where: Whereabouts = null;
  let color = Math.floor(Math.random() * COLORS);

  const peersAt = (place?: Whereabouts) =>
    (place && sync?.peersIn(place.spaceId).filter(({ noteId }) => noteId === place.noteId)) || [];

  function publish() {
    const name = preferences.get('name').trim() || fallbackName;
    sync?.setPresence(
      where?.spaceId,
      where && { name, color, noteId: where.noteId, cursor: where.cursor },
    );
  }

  function report() {
    for (const window of windows.all) {
      const peers = peersAt(places.get(window));
      if (window === windows.front) avoidColors(new Set(peers.map((peer) => peer.color)));
      const json = JSON.stringify(peers);
      if (json !== (lastPeers.get(window) ?? '[]')) sendEvent(window.contents, 'peers', peers);
      lastPeers.set(window, json);
    }
  }

  function avoidColors(taken: ReadonlySet<number>) {
    if (!taken.has(color) || taken.size >= COLORS) return;
    // Both may move at once, and chance keeps them from moving alike for long.
    while (taken.has(color)) color = Math.floor(Math.random() * COLORS);
    publish();
  }

  /** Returns whether the device has moved. */
  function followFront() {
    const next = (windows.front && places.get(windows.front)) ?? null;
    if (next === where) return false;
    where = next;
    publish();
    return true;
  }

  preferences.observe((key) => key === 'name' && publish());
  windows.onFrontChanged(() => followFront() && report());
  withSync((loaded) => {
    sync = loaded;
    loaded.onPeersChanged(report);
    publish();
  });

  return {
    fallbackName,
    set(window: AppWindow, place: Whereabouts) {
      places.set(window, place);
      followFront();
      report();
    },
  };
}

export type DevicePresence = ReturnType<typeof createDevicePresence>;
