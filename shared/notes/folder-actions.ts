import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { placeAt } from '../workspace/order.js';
import { childrenOf, flattenFolders, isWithin, type FolderTree } from './folder-tree.js';
import type { Library } from './library.js';
import { MAX_FOLDER_NAME_LENGTH } from './limits.js';
import { FolderId } from './workspace.js';

const Name = type.string.atMostLength(MAX_FOLDER_NAME_LENGTH);
const Folder = type({ id: FolderId });
const MaybeFolderId = FolderId.or('null');

function cleanName(name: string) {
  const cleaned = name.replace(/\s+/g, ' ').trim();
  if (!cleaned) throw new Error('A folder needs a name.');
  return cleaned;
}

const updateFolder = (library: Library, id: FolderId, changes: Record<string, string | null>) =>
  void library.spaceOfFolder(id).tables.folders.update(id, changes);

/** An order key that puts folder `id` in front of `beforeId`, or last. */
function orderFor(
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
    description: 'Creates a folder with the id given, and returns that id.',
    kind: 'mutation',
    input: Folder.and({ name: Name, parentId: MaybeFolderId }),
    run(library: Library, { id, name, parentId }) {
      const { folders } = library.spaceOfFolder(parentId).tables;
      if (folders.isStored(id)) throw new Error(`There is already a folder with the id ${id}.`);
      const order = orderFor(library, library.index().folderTree(), { id, parentId });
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
    description: 'Puts a folder inside a parent (or at the top), in front of a sibling (or last).',
    kind: 'mutation',
    input: Folder.and({ parentId: MaybeFolderId, beforeId: MaybeFolderId }),
    run(library: Library, { id, parentId, beforeId }) {
      const space = library.spaceOfFolder(id);
      const tree = library.index().folderTree();
      if (library.spaceOfFolder(parentId) !== space) {
        throw new Error('A folder cannot be moved to another space.');
      }
      if (isWithin(tree, parentId, id)) throw new Error('A folder cannot be moved into itself.');
      space.batch(() => {
        // A cycle's resolution is stored first, or this move would change where the rest appears.
        for (const root of tree.roots) space.tables.folders.update(root.id, { parentId: null });
        const order = orderFor(library, tree, { id, parentId, beforeId });
        space.tables.folders.update(id, { parentId, order });
      });
    },
  }),

  deleteFolder: defineAction({
    description: 'Deletes a folder and those inside it. Their notes move up to its parent.',
    kind: 'mutation',
    input: Folder,
    run(library: Library, { id }) {
      const { tables, batch } = library.spaceOfFolder(id);
      const folder = library.index().folderTree().byId.get(id);
      if (!folder) throw new Error(`There is no folder with the id ${id}.`);
      const doomed = new Set(flattenFolders([folder]).map((each) => each.id));
      const notes = tables.notes.filter(
        ({ folderId }) => folderId !== null && doomed.has(folderId),
      );
      batch(() => {
        for (const note of notes) tables.notes.update(note.id, { folderId: folder.parentId });
        for (const each of doomed) tables.folders.delete(each);
      });
    },
  }),
};
