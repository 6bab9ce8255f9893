import type { PortableHost } from '../../shared/host/host.js';
import type { Sync } from '../../shared/host/sharing/service.js';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import type { SpaceId } from '../../shared/notes/workspace.js';

const CHECK_DELAY_MS = 250;

/** Whether this device holds a note, an edit or an attachment that no relay has. */
function hasUnsent({ storage, attachments }: PortableHost, sync: Sync | undefined) {
  const { spaces, outbox, fileUses, writer } = storage;
  const overview = sync?.overview();

  function hasUnsentFile(id: SpaceId) {
    const onRelay = spaces.get(id).tables.files;
    return fileUses.hashesIn(id).some((hash) => !onRelay.has(hash) && attachments.blobs.has(hash));
  }

  function isAheadOfRelay(id: SpaceId) {
    if (overview?.status.state === 'synced') return !outbox.isEmpty(id);
    return !outbox.isEmpty(id) || hasUnsentFile(id);
  }

  const holdsNotes = (id: SpaceId) => spaces.get(id).tables.notes.count() > 0;

  if (!writer.flush()) return true;
  const hasOwnRelay = Boolean(overview?.relay);
  if (hasOwnRelay ? isAheadOfRelay(PERSONAL_SPACE) : holdsNotes(PERSONAL_SPACE)) return true;
  return (overview?.shares ?? []).some(({ id, state, isOwner, isViewOnly }) => {
    const syncs = state !== 'ended' && (hasOwnRelay || !isOwner);
    return syncs ? !isViewOnly && isAheadOfRelay(id) : holdsNotes(id);
  });
}

/** Reports `true` with each edit, and the real answer a moment after anything has changed. */
export function watchUnsent(host: PortableHost, report: (hasUnsent: boolean) => void) {
  const timer = host.storage.scheduler.createTimer(check);
  let sync: Sync | undefined;
  let last = false;

  function set(next: boolean) {
    if (next !== last) report(next);
    last = next;
  }

  function check() {
    set(hasUnsent(host, sync));
    // A short edit can come and go with no change to the status.
    const state = sync?.overview().status.state;
    if (last && state === 'syncing') timer.start(CHECK_DELAY_MS);
  }

  const stopWatching = host.storage.log.onChange(({ kind }) => {
    if (kind === 'received') return;
    set(true);
    timer.restart(CHECK_DELAY_MS);
  });
  host.withSync((loaded) => {
    sync = loaded;
    loaded.onOverview(() => timer.start(CHECK_DELAY_MS));
  });

  return {
    checkSoon: () => timer.start(CHECK_DELAY_MS),
    stop() {
      stopWatching();
      timer.stop();
    },
  };
}
