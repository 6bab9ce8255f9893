// Tells other devices which note is on show here, and where its cursor is.
import type { Presence } from '../../shared/notes/sync.js';
import type { NoteId, SpaceId } from '../../shared/notes/workspace.js';
import { createThrottle } from '../../shared/workspace/throttle.js';
import type { HostClient } from '../host/client.js';

/** With nobody else in the note, the cursor is reported seldom. */
const INTERVAL_MS = { seen: 100, unseen: 2000 };

type Whereabouts = { spaceId: SpaceId; noteId: NoteId; cursor: Presence['cursor'] };

/** @param locate gives `null` while no note is on show */
export function createCursorReports(host: HostClient, locate: () => Whereabouts | null) {
  let isSyncing = false;
  let hasPeers = false;
  let lastReport = 'null';
  let reportedId: NoteId | null = null;

  function send() {
    const where = isSyncing ? locate() : null;
    const report = JSON.stringify(where);
    if (report === lastReport) return;
    lastReport = report;
    reportedId = where?.noteId ?? null;
    void host.request('setWhereabouts', { where });
  }

  const soon = createThrottle(send, INTERVAL_MS.seen);
  const seldom = createThrottle(send, INTERVAL_MS.unseen);

  return {
    /** Call it when the cursor may have moved, or another note is on show. */
    report(shownId: NoteId | null) {
      const isUnseen = !hasPeers && reportedId === shownId;
      if (isSyncing) (isUnseen ? seldom : soon).call();
    },
    setSyncing(isOn: boolean) {
      isSyncing = isOn;
      soon.call();
    },
    /** Says whether anyone else is in the note. */
    setHasPeers(areThere: boolean) {
      hasPeers = areThere;
      if (hasPeers) seldom.flush();
    },
  };
}
