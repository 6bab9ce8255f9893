// What the app and the command line both say about sync.
import type { InvitePreview, SyncStatus } from './sync.js';

export const LINK_WARNING = {
  share: 'Whoever has this link can read and edit, so send it only to people you trust.',
  device:
    'Whoever has this link can read and edit all your notes. Use it only on your own devices.',
};

/** Progress is worth showing only for more than a few notes. */
const SHOW_PROGRESS_FROM = 10;

export function describeStatus(status: SyncStatus) {
  switch (status.state) {
    case 'off':
      return 'Sync is off';
    case 'connecting':
      return 'Connecting…';
    case 'synced':
      return 'Up to date';
    case 'syncing':
      return status.total < SHOW_PROGRESS_FROM
        ? 'Syncing…'
        : `Syncing… ${Math.floor((100 * status.done) / status.total)}%`;
    case 'offline':
      return 'Offline';
    case 'refused':
      return 'Sync refused';
  }
}

export function describeInvite({ kind, name, noteCount, relay, replacesRelay }: InvitePreview) {
  const notes = `${noteCount.toLocaleString('en')} ${noteCount === 1 ? 'note' : 'notes'}`;
  if (kind === 'device') {
    const leaving = replacesRelay
      ? ` This device stops syncing with any others that it syncs with now, through ${replacesRelay}.`
      : '';
    return {
      title: 'Add this device to another’s notes?',
      detail:
        `The other device has ${notes}, and syncs through ${relay}. All the notes here are kept and merged with those, ` +
        `so whoever made the link can read them. Join only a device of your own.${leaving}`,
    };
  }
  const what =
    kind === 'folder'
      ? `The shared folder “${name}” has ${notes}, and`
      : `The shared note “${name}”`;
  return {
    title: `Join “${name || 'New Note'}”?`,
    detail: `${what} syncs through ${relay}. Whoever has its link can read and edit it. Your other notes stay private.`,
  };
}
