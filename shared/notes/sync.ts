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
});

export type Presence = typeof Presence.infer;
export type Peer = Presence & { id: number };

export type SyncStatus =
  | { state: 'off' }
  | { state: 'connecting' }
  | { state: 'synced' }
  | { state: 'syncing'; done: number; total: number }
  | { state: 'offline' | 'refused'; reason: string };

export type Share = Pick<ShareRecord, 'id' | 'kind' | 'isOwner' | 'state'>;

export type SyncOverview = {
  status: SyncStatus;
  /** Something that was skipped, or needs the user, while the rest goes on. */
  warning: string | null;
  /** The relay for one's own notes, as other devices reach it. */
  relay: string | null;
  isHosting: boolean;
  shares: Share[];
};

export type InvitePreview = {
  kind: 'device' | 'folder' | 'note';
  name: string;
  noteCount: number;
  /** For a link to one note. */
  noteId?: NoteId;
  relay: string;
  /** The relay that this device's own notes would leave. */
  replacesRelay: string | null;
};

export type RelayInput = { url: string; token?: string };

export type SyncService = {
  overview: () => SyncOverview;
  testRelay: (input: RelayInput) => Promise<void>;
  setRelay: (input: RelayInput) => Promise<void>;
  startHosting: () => Promise<void>;
  turnOff: () => Promise<void>;
  /** Resolves once both sides hold everything, and rejects with the reason if they cannot. */
  syncNow: (options: { isOwnOnly?: boolean }) => Promise<void>;
  /** Syncs if that can be done in a moment. It never fails. */
  tryToCatchUp: () => Promise<void>;
  deviceLink: () => string;
  /** A new secret, sealed for a share's row. Throws if there is no relay to share through. */
  createShareKey: () => Pick<ShareKey, 'publicId' | 'sealed'>;
  shareLink: (id: SpaceId) => string;
  /** Has the share's present secret closed on the relay. Call it before replacing that. */
  retireSecret: (id: SpaceId) => void;
  preview: (link: string) => Promise<InvitePreview>;
  /** Returns the space that was joined. */
  join: (link: string) => Promise<SpaceId>;
};
