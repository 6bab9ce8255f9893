import { createHash } from 'node:crypto';
import { folderActions } from '../../../shared/notes/folder-actions.js';
import { childrenOf } from '../../../shared/notes/folder-tree.js';
import { MAX_FOLDER_NAME_LENGTH } from '../../../shared/notes/limits.js';
import { truncate } from '../../../shared/notes/summary.js';
import type { FolderId } from '../../../shared/notes/workspace.js';
import { createId } from '../../../shared/workspace/index.js';
import type { HostServices } from '../host-services.js';
import type { FoundFolder } from './format-reader.js';
import { isViewOnly } from '../../../shared/notes/spaces.js';

/** Returns a function that gives the folder at a path below `topId`, making any that are missing. */
export function createFolderMaker(
  { library, collapseFolder }: HostServices,
  topId: FolderId | null,
) {
  /** New folders that have no folders in them yet. */
  const leaves = new Set<FolderId>();
  const known = new Map<string, FolderId>();
  /** The folders given out so far. Two exported folders with one name must not become one. */
  const claimed = new Set<FolderId>();

  function make(parentId: FolderId | null, found: FoundFolder) {
    const { id: ownId, icon, ...given } = typeof found === 'string' ? { name: found } : found;
    const name =
      truncate(given.name.normalize().replace(/\s+/g, ' ').trim(), MAX_FOLDER_NAME_LENGTH).trim() ||
      'Untitled';
    const tree = library.index().folderTree();
    const canAddTo = (id: FolderId) => !isViewOnly(library, library.spaceOfFolder(id));
    if (ownId && tree.byId.has(ownId) && canAddTo(ownId)) return ownId;
    const existing = childrenOf(tree, parentId).find(
      (each) => each.name === name && !(ownId && claimed.has(each.id)) && canAddTo(each.id),
    );
    if (existing) return existing.id;
    // Two devices that import the same files make the same folders.
    const derived = createId<FolderId>(createHash('sha256').update(`${parentId}/${name}`).digest());
    const id =
      [ownId, derived].find((each) => each && !tree.byId.has(each)) ?? createId<FolderId>();
    folderActions.createFolder.run(library, { id, name, parentId });
    // A large import would otherwise fill the sidebar.
    if (parentId && leaves.delete(parentId)) collapseFolder(parentId);
    leaves.add(id);
    if (icon) folderActions.setFolderIcon.run(library, { id, icon });
    return id;
  }

  return (path: readonly FoundFolder[]) =>
    path.reduce((parentId: FolderId | null, found) => {
      const key = JSON.stringify([parentId, found]);
      const id = known.get(key) ?? make(parentId, found);
      known.set(key, id);
      claimed.add(id);
      return id;
    }, topId);
}
