import { type } from 'arktype';
import { rootFolderOf } from './space-ids.js';
import { createId, defineAction } from '../workspace/index.js';
import type { Library } from './library.js';
import {
  moveTrashToPersonalSpace,
  moveFolderAcross,
  moveNotesAcross,
  refuseLocked,
  refuseLockedIn,
  removeShare,
  shareOf,
  sharesOf,
} from './spaces.js';
import type { SyncService } from './sync.js';
import { FolderId, NoteId, SpaceId, type ShareRow, type Space } from './workspace.js';

const ShareInput = type({ id: SpaceId });
const LinkOptions = type({ 'isViewOnly?': 'boolean' });
type LinkOptions = typeof LinkOptions.infer;

/** Rejects, before anything has been shared, if the link that is asked for would not hold. */
async function loadSyncFor(library: Library, { isViewOnly }: LinkOptions) {
  const sync = await library.sync();
  if (isViewOnly) await sync.checkViewOnly();
  return sync;
}

function requireShare(library: Library, id: SpaceId, { isOwner }: { isOwner: boolean }) {
  const share = sharesOf(library).get(id);
  if (!share) throw new Error(`Nothing is shared under the id ${id}.`);
  if (share.isOwner === isOwner) return share;
  throw new Error(
    isOwner
      ? 'Only the person who shared this can do that.'
      : 'This is your own. Stop sharing it instead.',
  );
}

/**
 * Replaces a share's key. It first takes in what guests have sent, as the old rooms will be
 * emptied.
 */
async function cutOffGuests(library: Library, id: SpaceId, options: { isShared: boolean }) {
  const sync = await library.sync();
  requireShare(library, id, { isOwner: true });
  await sync.tryToCatchUp();
  requireShare(library, id, { isOwner: true });
  sync.replaceShareKey(id, options);
  return sync;
}

type ThingToShare = {
  from: Space;
  /** Whether the thing is all of the space that it is in. */
  isWhole: boolean;
  place: Pick<ShareRow, 'kind' | 'parentId' | 'order'>;
  moveTo: (space: Space) => void;
};

/** Returns the share that the thing already is, or makes one and moves the thing there. */
function share(
  library: Library,
  sync: SyncService,
  { from, isWhole, place, moveTo }: ThingToShare,
  options: LinkOptions,
) {
  const present = shareOf(library, from);
  if (present?.state === 'ended') {
    throw new Error('This is no longer shared. Move it to a folder of your own first.');
  }
  if (present && isWhole) {
    if (present.state === 'private') {
      // A new key starts a new log, without what was written and deleted while it was private.
      sync.replaceShareKey(present.id, { isShared: true });
      if (present.kind === 'folder') moveTrashToPersonalSpace(library, from);
    }
    return { id: present.id, link: sync.shareLink(present.id, options) };
  }
  if (present?.state === 'shared') {
    throw new Error('This is inside a shared folder. Move it out to share it by itself.');
  }

  const id = createId<SpaceId>();
  const parentId = present ? present.parentId : place.parentId;
  const key = { ...sync.createShareKey(), generation: 1, isShared: true, relay: null };
  sharesOf(library).create({ ...place, id, parentId, isOwner: true }, key);
  moveTo(library.space(id));
  return { id, link: sync.shareLink(id, options) };
}

export const shareActions = {
  shareFolder: defineAction({
    description:
      'Shares a folder, and returns its link and its new id. Whoever has the link can read, and edit unless it is view-only.',
    kind: 'mutation',
    input: LinkOptions.and({ id: FolderId }),
    async run(library: Library, { id, ...options }) {
      const sync = await loadSyncFor(library, options);
      const folder = library.folder(id);
      refuseLockedIn(library, folder);
      const { spaceId, parentId, order } = folder;
      const thing: ThingToShare = {
        from: library.space(spaceId),
        isWhole: rootFolderOf(spaceId) === id,
        place: { kind: 'folder', parentId, order },
        moveTo: (to) =>
          moveFolderAcross(library, folder, to, {
            id: rootFolderOf(to.id),
            parentId: null,
            order: 'a0',
          }),
      };
      return share(library, sync, thing, options);
    },
  }),

  shareNote: defineAction({
    description:
      'Shares one note, and returns its link. Whoever has the link can read, and edit unless it is view-only.',
    kind: 'mutation',
    input: LinkOptions.and({ id: NoteId }),
    async run(library: Library, { id, ...options }) {
      const sync = await loadSyncFor(library, options);
      const from = library.spaceOfNote(id);
      refuseLocked(library, [id], 'shared');
      const row = from.tables.notes.get(id);
      if (row?.deletedAt !== null) {
        throw new Error('That note is in Recently Deleted. Restore it to share it.');
      }
      const thing: ThingToShare = {
        from,
        isWhole: shareOf(library, from)?.kind === 'note',
        place: { kind: 'note', parentId: row.folderId, order: 'a0' },
        moveTo: (to) => moveNotesAcross(library, from, to, [{ ...row, folderId: null }]),
      };
      return share(library, sync, thing, options);
    },
  }),

  resetLink: defineAction({
    description:
      'Replaces a share’s link, and returns the new one. The old one gets no later edits.',
    kind: 'mutation',
    input: ShareInput,
    async run(library: Library, { id }) {
      const sync = await cutOffGuests(library, id, { isShared: true });
      return sync.shareLink(id);
    },
  }),

  stopSharing: defineAction({
    description:
      'Makes a share private again. Its guests keep what they have, and get no later edits.',
    kind: 'mutation',
    input: ShareInput,
    async run(library: Library, { id }) {
      await cutOffGuests(library, id, { isShared: false });
    },
  }),

  leaveShare: defineAction({
    description:
      'Removes what someone else shared from your devices. They keep it, and you keep copies of its notes in Recently Deleted.',
    kind: 'mutation',
    input: ShareInput,
    run: async (library: Library, { id }) =>
      removeShare(library, requireShare(library, id, { isOwner: false })),
  }),
};
