// From folders to directories.
import { mkdirSync, rmdirSync } from 'node:fs';
import { flattenFolders, type FolderNode } from '../../../shared/notes/folder-tree.js';
import type { FolderId } from '../../../shared/notes/workspace.js';
import { nameKey, namesFor } from '../note-file/layout.js';
import type { Context } from './context.js';
import * as disk from './disk.js';
import type { DirectoryRecord } from './records.js';

const { childOf, parentOf, statOf } = disk;

/** Makes and moves directories after folders. Returns those whose folders are gone. */
export async function arrangeDirectories(context: Context) {
  const { at, records, due } = context;
  const tree = context.library.index().folderTree();
  const isLive = ({ id }: DirectoryRecord) => tree.byId.has(id);
  const live = [...records.directories.values()].filter(isLive);
  const holders = new Map(live.map(({ id, path }) => [nameKey(path), id]));

  function freePath({ id, name }: FolderNode, parent: string, own?: string) {
    for (const each of namesFor(name, id)) {
      const path = childOf(parent, each);
      const [holder, there] = [holders.get(nameKey(path)), statOf(at(path))];
      if (holder && holder !== id) continue;
      const record = records.directoryAt(path);
      // Sharing gives a folder a new id, under which it takes over its old directory.
      if (
        !there ||
        (own
          ? there.ino === statOf(at(own))?.ino
          : there.isDirectory() && !(record && isLive(record)))
      ) {
        return path;
      }
    }
    throw new Error('There is no free name.');
  }

  function place(folder: FolderNode, parent: string) {
    const record = records.directories.get(folder.id);
    if (record?.name === folder.name && parentOf(record.path) === parent) return;
    const path = freePath(folder, parent, record?.path);
    const former = records.directoryAt(path);
    if (former && former.id !== folder.id) records.forgetDirectory(former.id);
    if (!record && !statOf(at(path))) mkdirSync(at(path));
    if (record) {
      context.rename(record.path, path);
      holders.delete(nameKey(record.path));
      for (const file of records.moveAll(record.path, path)) {
        due.add(file.id);
        // Paths to pictures and other notes start from where the file is.
        if (
          parentOf(record.path) !== parent &&
          Object.keys(records.baseOf(file)?.links ?? {}).length > 0
        ) {
          records.save({ ...file, fingerprint: '' });
        }
      }
      for (const each of records.directories.values()) {
        if (isLive(each)) holders.set(nameKey(each.path), each.id);
      }
    }
    const stats = statOf(at(path));
    holders.set(nameKey(path), folder.id);
    records.saveDirectory({
      id: folder.id,
      path,
      name: folder.name,
      identity: stats ? disk.identityOf(stats) : '',
    });
  }

  /** For every folder, the one whose directory holds its notes: itself, unless it has none. */
  const homes = new Map<FolderId | null, FolderId | undefined>();
  for (const folder of flattenFolders(tree.roots)) {
    await context.pace();
    const home = homes.get(folder.parentId);
    const parent = (home && records.directories.get(home)?.path) ?? '';
    try {
      if (disk.namesIn(parent).length < disk.MAX_LEVELS) place(folder, parent);
    } catch (error) {
      context.fail(childOf(parent, folder.name), error);
    }
    homes.set(folder.id, records.directories.has(folder.id) ? folder.id : home);
  }
  return {
    unused: [...records.directories.values()].filter((record) => !isLive(record)),
    pathOf(id: FolderId | null) {
      const home = homes.get(id);
      return (home && records.directories.get(home)?.path) ?? '';
    },
  };
}

/** One that holds someone's other files stays. */
export function removeDirectories({ at, records }: Context, unused: DirectoryRecord[]) {
  for (const { id, path } of unused.toSorted((a, b) => b.path.length - a.path.length)) {
    try {
      rmdirSync(at(path));
    } catch (error) {
      if (!disk.codeOf(error)) throw error;
    }
    records.forgetDirectory(id);
  }
}
