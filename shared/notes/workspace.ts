import { type } from 'arktype';
import {
  defineTable,
  defineWorkspace,
  ID_PATTERN,
  type Id,
  type Workspace,
} from '../workspace/index.js';
import { FileHash } from './attachments.js';
import { MAX_FOLDER_NAME_LENGTH, MAX_SEALED_FILE_BYTES, MAX_SEARCH_LENGTH } from './limits.js';
import type { DocId, SpaceId as StoredSpaceId } from '../workspace/storage/doc-key.js';
import { roomTableDefinition } from '../workspace/sync/room-table.js';

/** A note's id is also the id of its content doc. */
export type NoteId = DocId;
export type FolderId = Id<'folder'>;
export type SpaceId = StoredSpaceId;

export const NoteId = type(ID_PATTERN).as<NoteId>();
export const FolderId = type(ID_PATTERN).as<FolderId>();
export const SpaceId = type(ID_PATTERN).as<SpaceId>();

/** It holds only what people set. The title and preview are derived from the body. */
const NoteRow = type({
  id: NoteId,
  _v: '1',
  folderId: FolderId.or('null'),
  isPinned: 'boolean',
  createdAt: 'number.epoch',
  updatedAt: 'number.epoch',
  deletedAt: 'number.epoch | null',
});

const FolderRow = type({
  id: FolderId,
  _v: '1',
  name: 'string',
  icon: 'string | null',
  parentId: FolderId.or('null'),
  order: 'string',
});

/** In the personal space only: a saved search. Each condition is a field, so that changes merge. */
export const SmartFolder = type({
  id: FolderId,
  name: type.string.atMostLength(MAX_FOLDER_NAME_LENGTH),
  search: type.string.atMostLength(MAX_SEARCH_LENGTH),
  /** Without its `#`. */
  tag: 'string | null',
  folderId: FolderId.or('null'),
  isPinned: 'boolean',
  hasOpenItems: 'boolean',
  'hasAttachments?': 'boolean',
  editedWithinDays: '0 <= number.integer <= 36500 | null',
});

const SmartFolderRow = SmartFolder.and({ _v: '1' });

/** A note that has left this space. It lets a device tell an edit made meanwhile from an old one. */
const ErasedRow = type({
  id: NoteId,
  _v: '1',
  /** The body's state vector when it left, in base64. */
  seen: 'string',
  createdAt: 'number.epoch',
  /** `null` if it was deleted. Only the personal space says where a note went. */
  movedTo: SpaceId.or("'elsewhere' | null"),
  /** In a share: a mark by which the remover's other devices know the removal as their own. */
  'remover?': 'string',
  /** The note was locked, and not deleted. Only its plain doc has gone. */
  'isForLock?': 'true',
});

/** In the personal space only: another space that its owner belongs to, and where it stands. See shares.ts. */
const ShareRow = type({
  id: SpaceId,
  _v: '1',
  kind: "'folder' | 'note'",
  isOwner: 'boolean',
  parentId: FolderId.or('null'),
  order: 'string',
});

/** A device that syncs this space, as it describes itself. */
const DeviceRow = type({
  id: 'string',
  /** The name of the person who uses it. */
  name: 'string <= 60',
  /** Empty in a share, as other people have no need of it. */
  computer: 'string <= 60',
  seenAt: 'number.epoch',
  /** Of the secret with which it last synced. */
  publicId: 'string',
});

/**
 * In the personal space only: one locking of a note. It stands in for the note's row, and its id
 * names the doc that holds the note's sealed updates. Keys are in base64url. See docs/locks.md.
 */
const LockRow = NoteRow.and({
  noteId: NoteId,
  title: 'string',
  /** Later than that of each lock of the note that its maker knew. */
  lockedAt: 'number.epoch',
  publicKey: 'string',
  /** The id of the row in `passwordKeys` under which the private key is wrapped. */
  passwordKey: 'string',
  wrappedKey: 'string',
  /** The private key, once the lock has been removed. */
  publishedKey: 'string | null',
  /** The note has been deleted for good. */
  isErased: 'boolean',
});

/** In the personal space only: a key pair that a password protects. Its id is the public key. */
const PasswordKeyRow = type({
  id: 'string',
  /** New locks use the pair of the highest generation. Changing the password starts a new one. */
  generation: 'number.integer >= 0',
  salt: 'string',
  /** Argon2id's costs. They are bounded, so that a bad row cannot use up a device. */
  memoryKb: '8 <= number.integer <= 1048576',
  passes: '1 <= number.integer <= 16',
  wrappedKey: 'string',
});

/** In the personal space only: an attachment as one lock has sealed it. */
const LockedFileRow = type({
  id: 'string',
  lockId: NoteId,
  hash: FileHash,
  size: 'number.integer >= 0',
  sealedHash: FileHash,
  /** The public key that the sealing side used. */
  senderKey: 'string',
});

export type LockRow = typeof LockRow.infer;
export type PasswordKeyRow = typeof PasswordKeyRow.infer;
export type LockedFileRow = typeof LockedFileRow.infer;
export type SmartFolderRow = typeof SmartFolderRow.infer;
export type ErasedRow = typeof ErasedRow.infer;
export type ShareRow = typeof ShareRow.infer;
export type NoteRow = typeof NoteRow.infer;
export type FolderRow = typeof FolderRow.infer;

export const notesWorkspace = defineWorkspace({
  id: 'russet.notes',
  tables: {
    notes: defineTable(NoteRow).withDocument('body', { initialMode: 'richtext' }),
    folders: defineTable(FolderRow),
    smartFolders: defineTable(SmartFolderRow),
    erased: defineTable(ErasedRow),
    shares: defineTable(ShareRow),
    /** In the personal space only: shares that are gone, but whose notes were kept. */
    dissolved: defineTable(type({ id: SpaceId })),
    /** In the personal space only: shares of one note that are gone because that note was removed. */
    emptied: defineTable(type({ id: SpaceId })),
    /** In the personal space only: for a copy of a shared note, the last removal that it was kept for. */
    lostNotes: defineTable(type({ id: NoteId, removal: 'string' })),
    /** The attachments that the relay holds, each under the secret with that public id. */
    files: defineTable(
      type({
        id: FileHash,
        size: type('number.integer >= 0').atMost(MAX_SEALED_FILE_BYTES),
        publicId: 'string',
      }),
    ),
    locks: defineTable(LockRow),
    passwordKeys: defineTable(PasswordKeyRow),
    lockedFiles: defineTable(LockedFileRow),
    rooms: roomTableDefinition,
    devices: defineTable(DeviceRow),
    /** In the personal space only: each relay's access token, by its address, sealed under the personal secret. */
    relayTokens: defineTable(type({ id: 'string', sealed: 'string', savedAt: 'number' })),
    /** In the personal space only: the public ids of personal secrets that a lost device has. */
    revokedKeys: defineTable(type({ id: 'string' })),
    /** In a share: for each former secret, by its public id, the owner's word that this space replaces it. */
    successions: defineTable(type({ id: 'string', sealed: 'string' })),
  },
});

/** One workspace Y.Doc with its content docs. Everyone has a personal one. */
export type Space = Workspace<typeof notesWorkspace> & { id: SpaceId };

/** A folder as this device shows it. */
export type PlacedFolder = FolderRow & { spaceId: SpaceId };
