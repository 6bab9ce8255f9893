// What the app and the command line both say about sync.
import type { CutOffReport, InvitePreview, SyncStatus } from './sync.js';

export const LINK_WARNING = {
  share: 'Whoever has this link can read and edit, so send it only to people you trust.',
  viewOnly: 'Whoever has this link can read, and sees edits as they are made. They cannot edit.',
  device:
    'Whoever has this link can read and edit all your notes. Use it only on your own devices.',
};

/** What others see of a person who has given no name. */
export const UNNAMED = 'Someone';

export const RECOVERY_KEY_WARNING =
  'Whoever has this key can read and edit all your notes. Keep it away from this device, such as on paper or in a password manager.';

/** The key as a page to save or print, with what to do with it. */
export function describeRecoveryKey(key: string) {
  const lines = key.match(/(\w+-?){1,5}/g) ?? [];
  return [
    'Russet recovery key',
    lines.join('\n'),
    'To get your notes back on a new computer, open Russet, click Set Up Sync, choose “Add this device to my notes”, and enter this key.',
    `${RECOVERY_KEY_WARNING}\n`,
  ].join('\n\n');
}

export const NEW_NOTES_WARNING =
  'This starts a new set of notes. It does not bring any that you already sync on another device.';

export const describeUntoldRelay = (url: string) =>
  `Devices and guests that still use your old relay, ${url}, could not be told of the move. Give them the new address.`;

const listNames = (names: readonly string[]) => names.map((name) => `“${name}”`).join(', ');

/** What the person has to do after cutting off a lost device, a sentence or two for each thing. */
export function describeCutOff({
  ownShares,
  othersShares,
  isEnforced,
}: Omit<CutOffReport, 'link'>) {
  const steps = [
    'Your other devices have stopped syncing. Join each one that you still have by the new link. What was written there meanwhile is merged.',
  ];
  if (!isEnforced) {
    steps.push(
      'The relay has not confirmed that it refuses the old key, which takes an up-to-date Russet relay. A device that misses the change could go on using that key, so join your devices again before you write on them.',
    );
  }
  if (ownShares.length > 0) {
    steps.push(
      `Your shares have new links, which you need to send to their guests: ${listNames(ownShares)}.`,
    );
  }
  if (othersShares.length > 0) {
    steps.push(
      `The lost device can still use what others shared with you, until their owners reset the links. Ask them to: ${listNames(othersShares)}.`,
    );
  }
  return [
    ...steps,
    'Your recovery key has changed, and the old one no longer works. Save the new one.',
  ];
}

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
    case 'attention':
      return 'Needs attention';
  }
}

const formatCount = (count: number, noun: string) =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function describeContents({ noteCount, shareCount }: InvitePreview) {
  const notes = formatCount(noteCount, 'note');
  if (shareCount === 0) return notes;
  const shares = formatCount(shareCount, 'share');
  return noteCount === 0 ? shares : `${notes} and ${shares}`;
}

export function describeInvite(preview: InvitePreview) {
  const { kind, name, relay, replacesRelay } = preview;
  const notes = describeContents(preview);
  if (kind === 'device') {
    const leaving = replacesRelay
      ? ` This device stops syncing with any others that it syncs with now, through ${replacesRelay}.`
      : '';
    if (preview.isRecoveryKey) {
      return {
        title: 'Restore your notes on this device?',
        detail: `The key opens ${notes} on ${relay}. Any notes that are here already are kept, and merged with those.${leaving}`,
      };
    }
    return {
      title: 'Sync all notes with another device?',
      detail:
        `The other device has ${notes}, and syncs through ${relay}. Any notes that are here already are kept and merged with those, ` +
        `so whoever made the link can read them. Join only a device of your own.${leaving}`,
    };
  }
  const what =
    kind === 'folder'
      ? `The shared folder “${name}” has ${notes}, and`
      : `The shared note “${name}”`;
  const access = preview.isViewOnly
    ? 'This link is for viewing only.'
    : 'Whoever has its link can read and edit it.';
  return {
    title: `Join “${name || 'New Note'}”?`,
    detail: `${what} syncs through ${relay}. ${access} Your other notes stay private.`,
  };
}
