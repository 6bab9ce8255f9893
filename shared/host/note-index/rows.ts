import { PERSONAL_SPACE, rootFolderOf } from '../../notes/space-ids.js';
import type { BodyKey } from '../../notes/library.js';
import { resolveFolderId } from '../../notes/spaces.js';
import type { FolderId, NoteId, PlacedFolder, SpaceId } from '../../notes/workspace.js';
import type { Storage } from '../storage.js';
import type { IndexRecords } from './records.js';

export type FolderChange = { id: FolderId; row: PlacedFolder | undefined };

/**
 * Indexes a note or folder from whichever space holds it. One that two spaces hold stays with the
 * one that had it first, so that nobody can take over a row by writing its id in a shared space.
 */
export function createRowIndexer(
  { db, spaces, unindexed, now }: Storage,
  records: IndexRecords,
  onConflict: (key: BodyKey) => void,
) {
  const shareOf = (space: SpaceId) =>
    space === PERSONAL_SPACE ? undefined : spaces.shares().get(space);
  const isJoined = (space: SpaceId) => space === PERSONAL_SPACE || spaces.shares().has(space);

  function noteIn(space: SpaceId, id: NoteId) {
    const row = isJoined(space) ? spaces.get(space).tables.notes.get(id) : undefined;
    return (
      row && {
        ...row,
        folderId: resolveFolderId(spaces.get(space), shareOf(space), row.folderId),
        spaceId: space,
      }
    );
  }

  function folderIn(space: SpaceId, id: FolderId): PlacedFolder | undefined {
    const share = shareOf(space);
    if (!isJoined(space) || share?.kind === 'note') return undefined;
    const row = spaces.get(space).tables.folders.get(id);
    if (share && id === rootFolderOf(space)) {
      const { parentId, order } = share;
      return {
        id,
        _v: 1,
        name: 'Shared Folder',
        icon: null,
        ...row,
        parentId,
        order,
        spaceId: space,
      };
    }
    return (
      row && {
        ...row,
        parentId: resolveFolderId(spaces.get(space), share, row.parentId),
        spaceId: space,
      }
    );
  }

  /**
   * Looks for a row in the space that the index has it in, then in the space that changed. If it
   * was indexed and is in neither, it may have moved to any other.
   */
  function find<TRow>(
    table: string,
    changed: SpaceId,
    id: string,
    read: (space: SpaceId) => TRow | undefined,
  ) {
    const indexed = db.value<SpaceId>(`SELECT space FROM index_${table} WHERE id = ?`, id);
    const row = (indexed && read(indexed)) ?? read(changed);
    return { indexed, row: row ?? (indexed && spaces.ids().map(read).find(Boolean)) };
  }

  return {
    indexNote(changed: SpaceId, id: NoteId) {
      const { indexed, row } = find('notes', changed, id, (space) => noteIn(space, id));
      if (!row) {
        if (indexed) records.deleteNote(indexed, id);
        return;
      }
      if (row.spaceId !== changed && noteIn(changed, id)) onConflict({ space: changed, doc: id });
      // The body may have been stored before its row was.
      if (row.spaceId !== indexed) unindexed.add({ space: row.spaceId, doc: id });
      records.putNote(row.spaceId, row, now());
      const [lock] = row.spaceId === PERSONAL_SPACE ? spaces.locks().activeOf(id) : [];
      if (lock) records.putLocked(row.spaceId, id, lock.title);
      else if (indexed && records.clearLocked(id)) unindexed.add({ space: row.spaceId, doc: id });
    },
    indexFolder(changed: SpaceId, id: FolderId): FolderChange {
      const { indexed, row } = find('folders', changed, id, (space) => folderIn(space, id));
      if (row) records.putFolder(row.spaceId, row);
      else if (indexed) records.deleteFolder(indexed, id);
      return { id, row: row || undefined };
    },
    /** The ids of every row in a space, and of every one that the index has for it. */
    allIds(space: SpaceId, table: 'notes' | 'folders') {
      const stored = isJoined(space)
        ? spaces
            .get(space)
            .tables[table].getAll()
            .map(({ id }) => id)
        : [];
      const root = table === 'folders' && space !== PERSONAL_SPACE ? [space] : [];
      return [
        ...stored,
        ...root,
        ...db.column<string>(`SELECT id FROM index_${table} WHERE space = ?`, space),
      ];
    },
  };
}
