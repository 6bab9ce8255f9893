import { type } from 'arktype';
import { PERSONAL_SPACE, rootFolderOf } from './space-ids.js';
import { createId, defineAction } from '../workspace/index.js';
import { placeAt } from '../workspace/order.js';
import { childrenOf, flattenFolders, isWithin, type FolderTree } from './folder-tree.js';
import type { Library } from './library.js';
import { MAX_FOLDER_NAME_LENGTH } from './limits.js';
import {
  moveFolderAcross,
  moveNotesAcross,
  refuseEndedShare,
  refuseLockedIn,
  reparentShares,
  removeShare,
  requireEditable,
  sharesOf,
} from './spaces.js';
import { FolderId, type FolderRow } from './workspace.js';

const Name = type.string.atMostLength(MAX_FOLDER_NAME_LENGTH);
const Folder = type({ id: FolderId });
const MaybeFolderId = FolderId.or('null');

export function cleanName(name: string) {
  const cleaned = name.replace(/\s+/g, ' ').trim();
  if (!cleaned) throw new Error('A folder needs a name.');
  return cleaned;
}

/** The share that this folder is the top of, if it is. */
const shareAt = (library: Library, id: FolderId) =>
  sharesOf(library)
    .getAll()
    .find((share) => rootFolderOf(share.id) === id);

/** A shared folder's place is each person's own, while its name and icon are everyone's. */
function updateFolder(library: Library, id: FolderId, changes: Partial<FolderRow>) {
  const share = 'order' in changes ? shareAt(library, id) : undefined;
  if (share) sharesOf(library).place(share.id, changes);
  else requireEditable(library, library.spaceOfFolder(id)).tables.folders.update(id, changes);
}

/**
 * Returns an order key that puts folder `id` in front of `beforeId`, or last. Siblings that leave
 * no gap there are given new keys.
 */
function makeRoomFor(
  library: Library,
  tree: FolderTree,
  {
    id,
    parentId,
    beforeId,
  }: { id: FolderId; parentId: FolderId | null; beforeId?: FolderId | null },
) {
  const siblings = childrenOf(tree, parentId).filter((sibling) => sibling.id !== id);
  const index = siblings.findIndex((sibling) => sibling.id === beforeId);
  const { keys, moved } = placeAt(siblings, index < 0 ? siblings.length : index);
  for (const { id, order } of moved) updateFolder(library, id as FolderId, { order });
  return keys[0] as string;
}

export const folderActions = {
  createFolder: defineAction({
    description:
      'Creates a folder, in a parent or at the top, and returns its id: the one given, or a new one.',
    kind: 'mutation',
    isAdditive: true,
    input: type({ name: Name, 'parentId?': MaybeFolderId, 'id?': FolderId }),
    run(library: Library, { name, parentId = null, id = createId<FolderId>() }) {
      const { folders } = requireEditable(library, library.spaceOfFolder(parentId)).tables;
      if (folders.isStored(id)) throw new Error(`There is already a folder with the id ${id}.`);
      const order = makeRoomFor(library, library.index().folderTree(), { id, parentId });
      folders.set({ id, _v: 1, name: cleanName(name), icon: null, parentId, order });
      return id;
    },
  }),

  renameFolder: defineAction({
    description: 'Renames a folder.',
    kind: 'mutation',
    input: Folder.and({ name: Name }),
    run: (library: Library, { id, name }) => updateFolder(library, id, { name: cleanName(name) }),
  }),

  setFolderIcon: defineAction({
    description: 'Gives a folder an emoji for its icon, or the usual icon for `null`.',
    kind: 'mutation',
    input: Folder.and({ icon: '1 <= string <= 32 | null' }),
    run: (library: Library, { id, icon }) => updateFolder(library, id, { icon }),
  }),

  moveFolder: defineAction({
    description:
      'Puts a folder in a parent (or at the top), before a sibling (or last). Returns its id, which is new in another space. Whoever shares the parent can then read its notes.',
    kind: 'mutation',
    input: Folder.and({ parentId: MaybeFolderId, 'beforeId?': MaybeFolderId }),
    async run(library: Library, { id, parentId, beforeId }) {
      const from = library.spaceOfFolder(id);
      const to = requireEditable(library, library.spaceOfFolder(parentId));
      const tree = library.index().folderTree();
      const share = shareAt(library, id);
      // A viewer can still place the shared folder in their own sidebar.
      if (!share) requireEditable(library, from);
      if (isWithin(tree, parentId, id)) throw new Error('A folder cannot be moved into itself.');
      if (share?.state === 'shared' && to.id !== PERSONAL_SPACE) {
        throw new Error('One shared folder cannot go inside another.');
      }

      // A folder may be at the top only because the tree broke a cycle there. That is stored first,
      // or this move could change where the rest of the cycle appears.
      for (const root of tree.roots) {
        library.space(PERSONAL_SPACE).tables.folders.update(root.id, { parentId: null });
      }
      const order = makeRoomFor(library, tree, { id, parentId, beforeId });
      // A share's place is recorded in the personal space, so moving it there moves no content.
      const staysInItsSpace = share ? to.id === PERSONAL_SPACE : from === to;
      if (staysInItsSpace) {
        updateFolder(library, id, { parentId, order });
        return id;
      }
      refuseEndedShare(library, to);
      refuseLockedIn(library, library.folder(id));
      const top = { id: createId<FolderId>(), parentId, order };
      const moveAcross = () => moveFolderAcross(library, library.folder(id), to, top);
      if (share) await removeShare(library, share, moveAcross);
      else moveAcross();
      return top.id;
    },
  }),

  deleteFolder: defineAction({
    description: 'Deletes a folder and those inside it. Their notes move up to its parent.',
    kind: 'mutation',
    input: Folder,
    async run(library: Library, { id }) {
      const folder = library.folder(id);
      const space = library.space(folder.spaceId);
      const { notes, folders } = space.tables;
      const share = shareAt(library, id);
      if (share?.isOwner === false) {
        throw new Error('Someone else shared this folder. Leave it instead.');
      }
      if (share) {
        const rows = () => notes.getAll().map((row) => ({ ...row, folderId: folder.parentId }));
        return removeShare(library, share, () =>
          moveNotesAcross(library, space, library.space(PERSONAL_SPACE), rows()),
        );
      }

      requireEditable(library, space);
      const deletedIds = new Set(
        flattenFolders([folder]).flatMap((each) => (each.spaceId === space.id ? each.id : [])),
      );
      space.batch(() => {
        const inside = notes.filter(
          ({ folderId }) => folderId !== null && deletedIds.has(folderId),
        );
        for (const note of inside) {
          notes.update(note.id, { folderId: folder.parentId });
        }
        for (const each of deletedIds) folders.delete(each);
      });
      reparentShares(library, deletedIds, folder.parentId);
    },
  }),
};
