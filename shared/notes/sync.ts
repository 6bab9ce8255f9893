// What the rest of the app knows of sync. The host's implementation is in shared/host/sharing.
import { type } from 'arktype';
import type { ShareKey, ShareRecord } from './shares.js';
import { NoteId, type SpaceId } from './workspace.js';

const Position = type('string <= 200');

/** Where someone is. A cursor's ends are Yjs relative positions, in base64. */
export const Presence = type({
  name: 'string <= 60',
  color: '0 <= number.integer < 8',
  noteId: NoteId,
  cursor: type({ anchor: Position, head: Position }).or('null'),
  /** They came by a view-only link. */
  'isViewer?': 'true',
});

export type Presence = typeof Presence.infer;
export type Peer = Presence & { id: number };

export type SyncStatus =
  | { state: 'off' }
  | { state: 'connecting' }
  | { state: 'synced' }
  | { state: 'syncing'; done: number; total: number }
  /** With `attention`, the connections work, but some space is not up to date until the user acts. */
  | { state: 'offline' | 'refused' | 'attention'; reason: string };

export type Share = Pick<ShareRecord, 'id' | 'kind' | 'isOwner' | 'state' | 'isViewOnly'> & {
  /** For a guest. An owner's shares use the relay of their own notes. */
  relay: string | null;
};

/** One of a person's devices, or one person in a share. */
export type Member = {
  name: string;
  /** It can be a few hours behind. */
  seenAt: number;
  isSelf: boolean;
  /** It has not synced since the link was replaced. */
  needsNewLink: boolean;
  isViewer?: true;
};

/** What follows from cutting off a lost device. The lists hold the shares' names. */
export type CutOffReport = {
  link: string;
  /** Their links have been replaced, so their guests need the new ones. */
  ownShares: string[];
  /** The lost device can still use these, until their owners reset their links. */
  othersShares: string[];
  /** The relay was seen to refuse writes under the old key. */
  isEnforced: boolean;
};

export type SyncOverview = {
  status: SyncStatus;
  /** Something that was skipped, or needs the user, while the rest goes on. */
  warning: string | null;
  /** The relay for one's own notes, as other devices reach it. */
  relay: string | null;
  isHosting: boolean;
  /** Why one's own notes cannot sync, where the way out is not another try. */
  blocker: 'key-replaced' | 'copied-folder' | null;
  /** A former relay that could not be reached, so that nobody there knows of the move. */
  untoldRelay: string | null;
  shares: Share[];
};

export type InvitePreview = {
  kind: 'device' | 'folder' | 'note';
  name: string;
  noteCount: number;
  /** For a device link: the shared folders and notes, which `noteCount` leaves out. */
  shareCount: number;
  isRecoveryKey: boolean;
  isViewOnly: boolean;
  /** For a device link: the name that the person goes by on their other devices, or ''. */
  personName: string;
  /** For a link to one note. */
  noteId?: NoteId;
  relay: string;
  /** The relay that this device's own notes would leave. */
  replacesRelay: string | null;
};

export type RelayInput = { url: string; token?: string };

/** `link` may be a recovery key too. `relay` takes the place of the address in it. */
export type JoinInput = { link: string; relay?: string };

export type SyncService = {
  overview: () => SyncOverview;
  testRelay: (input: RelayInput) => Promise<void>;
  /**
   * The outcome is `first` if one's own notes have never synced, so that this starts a new set of notes.
   * With `keepsFollowing`, a relay that the notes have moved away from is not taken, and it is `kept`.
   */
  setRelay: (
    input: RelayInput & { keepsFollowing?: boolean },
  ) => Promise<{ outcome: 'first' | 'set' | 'kept' }>;
  startHosting: () => Promise<void>;
  turnOff: () => Promise<void>;
  /** Resolves once both sides hold everything, and rejects with the reason if they cannot. */
  syncNow: (options: { isOwnOnly?: boolean }) => Promise<void>;
  /** Syncs if that can be done in a moment. It never fails. */
  tryToCatchUp: () => Promise<void>;
  deviceLink: () => string;
  /** The same link for a browser, or `null` if its relay does not serve the browser client. */
  webLink: (link: string) => Promise<string | null>;
  recoveryKey: () => string;
  /** Replaces the personal secret, and the keys of one's own shares. */
  cutOffDevices: () => Promise<CutOffReport>;
  /** The devices in the personal space, or the people in a share. Oneself comes first, and then the latest seen. */
  members: (id: SpaceId) => Member[];

  /** A new secret, sealed for a share's row. Throws if there is no relay to share through. */
  createShareKey: () => Pick<ShareKey, 'publicId' | 'sealed'>;
  /** Gives one's own share a new key, and has the old one closed on the relay. */
  replaceShareKey: (id: SpaceId, options: { isShared: boolean }) => void;
  /** Has the share's present secret closed on the relay. Call it before removing the share. */
  retireSecret: (id: SpaceId) => void;
  /** Rejects, saying why, unless one's own relay refuses what a viewer writes. */
  checkViewOnly: () => Promise<void>;
  shareLink: (id: SpaceId, options?: { isViewOnly?: boolean }) => string;
  /** For a guest: goes on syncing the share at another address, if it is there. */
  setShareRelay: (id: SpaceId, url: string) => Promise<void>;
  preview: (input: JoinInput) => Promise<InvitePreview>;
  /** Returns the space that was joined. */
  join: (input: JoinInput) => Promise<SpaceId>;
};
