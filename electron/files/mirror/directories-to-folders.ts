// From directories to folders. Nothing done to a directory changes who a folder is shared with.
import { folderActions } from '../../../shared/notes/folder-actions.js';
import { childrenOf, type FolderNode } from '../../../shared/notes/folder-tree.js';
import { PERSONAL_SPACE, rootFolderOf } from '../../../shared/notes/space-ids.js';
import type { FolderId } from '../../../shared/notes/workspace.js';
import { createId } from '../../../shared/workspace/index.js';
import { namesFor } from '../note-file/layout.js';
import type { Context } from './context.js';
import { nameOf, parentOf } from './disk.js';
import type { DirectoryRecord } from './records.js';
import type { Arrival, Scan } from './scan.js';

export const PUT_BACK =
  'That move would change who it is shared with, so it was put back. Move it in Russet instead.';

/** Whether Russet might have given this name to a note or folder. */
export function isNameFor(name: string, title: string, id: string) {
  const [first, second, third] = namesFor(title, id);
  return [first, second, third].includes(name.normalize());
}

const treeOf = ({ library }: Context) => library.index().folderTree();
const isShareTop = ({ id, spaceId }: FolderNode) => id === rootFolderOf(spaceId);
const folderNameOf = (path: string) => nameOf(path).normalize().trim() || 'Untitled';

/** The folder of the nearest directory, from this one up, that has one. */
export function folderAt({ records, storage: { spaces } }: Context, path: string): FolderId | null {
  const exists = (id: FolderId) =>
    spaces.ids().some((each) => spaces.get(each).tables.folders.has(id));
  for (; path; path = parentOf(path)) {
    const id = records.directoryAt(path)?.id;
    if (id && exists(id)) return id;
  }
  return null;
}

/** Makes and moves folders after directories. Returns the folders whose directories are gone. */
export async function takeInDirectories(context: Context, scan: Scan, arrivals: Arrival[]) {
  const { records, library, warn } = context;
  const isGone = ({ path }: DirectoryRecord) => !scan.directories.has(path) && !scan.isHidden(path);
  const byIdentity = new Map(
    [...records.directories.values()].map((each) => [each.identity, each.id]),
  );
  // git renames a directory by making another, so there its files show where it came from.
  const origins = new Map<string, FolderId>();
  for (const { id, path } of arrivals) {
    const origin = records.directoryAt(parentOf(records.files.get(id)?.path ?? ''));
    if (origin && isGone(origin)) origins.set(parentOf(path), origin.id);
  }

  async function follow(record: DirectoryRecord, path: string, identity: string) {
    const { id } = record;
    const [folder, parentId] = [treeOf(context).byId.get(id), folderAt(context, parentOf(path))];
    const isRenamed = nameOf(record.path) !== nameOf(path);
    const isMoved = parentOf(record.path) !== parentOf(path);
    if (folder && isRenamed && !isNameFor(nameOf(path), folder.name, id)) {
      folderActions.renameFolder.run(library, { id, name: folderNameOf(path) });
    }
    if (folder && isMoved && folder.parentId !== parentId) {
      if (
        library.spaceOfFolder(parentId).id !==
        (isShareTop(folder) ? PERSONAL_SPACE : folder.spaceId)
      ) {
        warn(path, PUT_BACK);
      } else {
        await folderActions.moveFolder.run(library, { id, parentId, beforeId: null });
      }
    }
    const name = folder && isRenamed ? library.folder(id).name : record.name;
    records.moveAll(record.path, path);
    records.saveDirectory({ id, path, name, identity });
  }

  function adopt(path: string, identity: string) {
    const parentId = folderAt(context, parentOf(path));
    const id =
      childrenOf(treeOf(context), parentId).find(
        (each) => !records.directories.has(each.id) && isNameFor(nameOf(path), each.name, each.id),
      )?.id ??
      folderActions.createFolder.run(library, {
        id: createId<FolderId>(),
        name: folderNameOf(path),
        parentId,
      });
    records.saveDirectory({ id, path, name: library.folder(id).name, identity });
  }

  for (const { path, identity, isFolder } of scan.directories.values()) {
    await context.pace();
    const known = records.directoryAt(path);
    if (known && known.identity !== identity) records.saveDirectory({ ...known, identity });
    if (known || !path) continue;
    const moved = [byIdentity.get(identity), origins.get(path)]
      .map((id) => id && records.directories.get(id))
      .find((record) => record && isGone(record));
    try {
      if (moved) await follow(moved, path, identity);
      else if (isFolder) adopt(path, identity);
    } catch (error) {
      context.fail(path, error);
    }
  }
  return [...records.directories.values()].filter(isGone);
}

/** Deletes the folders of directories that are gone. Any that must stay gets its directory back. */
export async function dropFolders(context: Context, gone: DirectoryRecord[], mayDelete: boolean) {
  const { records, library } = context;
  for (const { id, path } of gone.toSorted((a, b) => b.path.length - a.path.length)) {
    await context.pace();
    const folder = mayDelete ? treeOf(context).byId.get(id) : undefined;
    if (folder && isShareTop(folder)) {
      context.warn(path, 'This folder is shared, so it was kept. Delete or leave it in Russet.');
    } else if (folder?.children.length === 0 && !library.index().counts()[id]) {
      await folderActions.deleteFolder.run(library, { id });
    }
    records.forgetDirectory(id);
  }
}
