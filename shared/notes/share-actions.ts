import { type } from 'arktype';
import { createId, defineAction } from '../workspace/index.js';
import type { Library } from './library.js';
import {
  moveFolderAcross,
  moveNotesAcross,
  removeShare,
  rootFolderOf,
  shareOf,
  sharesOf,
} from './spaces.js';
import { FolderId, NoteId, SpaceId, type ShareRow, type Space } from './workspace.js';

const ShareInput = type({ id: SpaceId });

function findShare(library: Library, id: SpaceId, { isOwner }: { isOwner: boolean }) {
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
 * Returns the share that the thing already is, or makes one and has `fill` move the thing there.
 * @param isWhole whether the thing is all of the space that it is in
 */
async function share(
  library: Library,
  locate: () => {
    from: Space;
    isWhole: boolean;
    place: Pick<ShareRow, 'kind' | 'parentId' | 'order'>;
  },
  fill: (to: Space) => void,
) {
  const sync = await library.sync();
  const { from, isWhole, place } = locate();
  const present = shareOf(library, from);
  if (present?.state === 'ended')
    throw new Error('This is no longer shared. Move it to a folder of your own first.');
  if (present && isWhole) {
    const link = sync.shareLink(present.id);
    sharesOf(library).update(present.id, { state: 'shared' });
    return { id: present.id, link };
  }
  if (present?.state === 'shared')
    throw new Error('This is inside a shared folder. Move it out to share it by itself.');

  const id = createId<SpaceId>();
  const parentId = present ? present.parentId : place.parentId;
  const secret = sync.createShareSecret();
  sharesOf(library).set({
    ...place,
    id,
    _v: 1,
    parentId,
    isOwner: true,
    state: 'shared',
    relay: null,
    secret,
  });
  fill(library.space(id));
  return { id, link: sync.shareLink(id) };
}

async function replaceSecret(library: Library, id: SpaceId, state: ShareRow['state']) {
  const sync = await library.sync();
  findShare(library, id, { isOwner: true });
  const secret = sync.createShareSecret();
  sync.retireSecret(id);
  sharesOf(library).update(id, { secret, state });
  return sync.shareLink(id);
}

export const shareActions = {
  shareFolder: defineAction({
    description:
      'Shares a folder, and returns its link and its new id. Whoever has the link can read and edit.',
    kind: 'mutation',
    input: type({ id: FolderId }),
    run(library: Library, { id }) {
      const folder = () => library.folder(id);
      return share(
        library,
        () => {
          const { spaceId, parentId, order } = folder();
          return {
            from: library.space(spaceId),
            isWhole: rootFolderOf(spaceId) === id,
            place: { kind: 'folder', parentId, order },
          };
        },
        (to) =>
          moveFolderAcross(library, folder(), to, {
            id: rootFolderOf(to.id),
            parentId: null,
            order: 'a0',
          }),
      );
    },
  }),

  shareNote: defineAction({
    description: 'Shares one note, and returns its link. Whoever has the link can read and edit.',
    kind: 'mutation',
    input: type({ id: NoteId }),
    run: (library: Library, { id }) =>
      share(
        library,
        () => {
          const from = library.spaceOfNote(id);
          const parentId = from.tables.notes.get(id)?.folderId ?? null;
          return {
            from,
            isWhole: shareOf(library, from)?.kind === 'note',
            place: { kind: 'note', parentId, order: 'a0' },
          };
        },
        (to) => {
          const from = library.spaceOfNote(id);
          const row = from.tables.notes.get(id);
          if (row) moveNotesAcross(library, from, to, [{ ...row, folderId: null }]);
        },
      ),
  }),

  resetLink: defineAction({
    description:
      'Replaces a share’s link, and returns the new one. The old one gets no later edits.',
    kind: 'mutation',
    input: ShareInput,
    run: (library: Library, { id }) => replaceSecret(library, id, 'shared'),
  }),

  stopSharing: defineAction({
    description:
      'Makes a share private again. Its guests keep what they have, and get no later edits.',
    kind: 'mutation',
    input: ShareInput,
    run: async (library: Library, { id }) => void (await replaceSecret(library, id, 'private')),
  }),

  leaveShare: defineAction({
    description: 'Removes what someone else shared from your devices. They keep it.',
    kind: 'mutation',
    input: ShareInput,
    run: (library: Library, { id }) =>
      removeShare(library, findShare(library, id, { isOwner: false })),
  }),
};
