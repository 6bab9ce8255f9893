import { type } from 'arktype';
import { Presence, type Peer } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { SpaceKeys } from '../../workspace/sync/keys.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import { syncSpace, type Announcement, type SpaceSync } from '../../workspace/sync/space-sync.js';
import type { Attachments } from '../attachments/attachments.js';
import { syncFiles } from '../attachments/file-sync.js';
import type { Storage } from '../storage.js';
import { readMove, type Move } from './owner-statements.js';
import { toBase64 } from '../../workspace/bytes.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';

/**
 * The library's sync of one space, with its attachments. They count towards `isIdle`, `error` and
 * `remaining`, but not towards `isSettled`, which speaks of the notes alone.
 */
export type NotesSync = SpaceSync & {
  keys: SpaceKeys;
  peers: () => Peer[];
  /** The moves that are announced in the space, latest first. Those that fail the owner key are left out. */
  moves: () => (Move & Pick<Announcement, 'remove'>)[];
};

/** The move that a space should follow, if it has one later than the last that this device knows. */
export function pendingMoveOf(sync: NotesSync | undefined, movedAt = 0): Move | undefined {
  const [latest] = sync?.moves() ?? [];
  return latest && latest.at > movedAt && latest.to !== sync?.relayUrl ? latest : undefined;
}

export function syncNotes(
  storage: Storage,
  {
    attachments,
    ownerKey,
    onChange,
    ...options
  }: {
    space: SpaceId;
    keys: SpaceKeys;
    relay: RelayTarget;
    attachments: Attachments;
    ownerKey: string | undefined;
    roomFillBytes?: number;
    canSend: () => boolean;
    onChange: () => void;
    onPeers: () => void;
    onEnded?: () => void;
  },
): NotesSync {
  const { keys, relay, canSend, onEnded } = options;
  const space = storage.spaces.get(options.space);
  const { erased, rooms } = space.tables;
  // A locked note's plain doc counts as gone.
  const isPersonal = space.id === PERSONAL_SPACE;
  const notes = isPersonal ? storage.spaces.locks().plainNotes : space.tables.notes;

  const docs = syncSpace(storage, {
    ...options,
    roomTable: rooms,
    isGone: (doc) => doc !== 'workspace' && !notes.isStored(doc) && erased.isStored(doc),
    urgencyOf: (doc) => (doc === 'workspace' ? 0 : (notes.get(doc)?.updatedAt ?? 0)),
    onChange() {
      if (docs.isLive() && canSend()) files.poke();
      onChange();
    },
    onRelayLoss: () => files.distrustRelay(),
    onEnded:
      onEnded &&
      function endFilesToo() {
        files.close();
        onEnded();
      },
  });
  const files = syncFiles(storage, {
    space,
    keys,
    relay,
    attachments,
    canTransfer: () => docs.hasCaughtUp() && canSend(),
    onChange,
  });

  /** Checking a signature takes milliseconds, so each announcement is read once. */
  const knownMoves = new Map<string, Move | undefined>();

  function moveIn(bytes: Uint8Array) {
    const text = toBase64(bytes);
    if (!knownMoves.has(text)) knownMoves.set(text, readMove(bytes, ownerKey));
    return knownMoves.get(text);
  }

  const areTransfersOver = () => docs.isIdle() && files.remaining() === 0;

  return {
    ...docs,
    keys,
    moves() {
      const moves = docs.announcements().flatMap(({ bytes, remove }) => {
        const move = moveIn(bytes);
        return move ? { ...move, remove } : [];
      });
      return moves.sort((a, b) => b.at - a.at);
    },
    isIdle: () => areTransfersOver() && !files.error(),
    error: () => docs.error() ?? (areTransfersOver() ? files.error() : undefined),
    remaining: () => docs.remaining() + files.remaining(),
    peers() {
      return docs.presence.peers().flatMap(({ id, value }) => {
        const presence = Presence(value);
        return presence instanceof type.errors ? [] : { ...presence, id };
      });
    },
    refresh() {
      docs.refresh();
      files.retryNow();
    },
    close() {
      files.close();
      docs.close();
    },
  };
}
