import { PERSONAL_SPACE, rootFolderOf } from '../../notes/space-ids.js';
import type { Sqlite } from '../../../node/sqlite.js';
import { resolveFolderId } from '../../notes/spaces.js';
import type { FolderId, NoteId, PlacedFolder, SpaceId } from '../../notes/workspace.js';
import type { Spaces } from '../spaces.js';
import type { createIndexRecords } from './records.js';

export type FolderChange = { id: FolderId; row: PlacedFolder | undefined };

/**
 * Indexes a note or folder from whichever space holds it. One that two spaces hold stays with the
 * one that had it first, so that nobody can take over a row by writing its id in a shared space.
 */
export function createRowIndexer(
  db: Sqlite,
  spaces: Spaces,
  records: ReturnType<typeof createIndexRecords>,
  { now, onConflict }: { now: () => number; onConflict: (space: SpaceId, id: NoteId) => void },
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
    note(changed: SpaceId, id: NoteId) {
      const { indexed, row } = find('notes', changed, id, (space) => noteIn(space, id));
      if (!row) return indexed && records.deleteNote(indexed, id);
      if (row.spaceId !== changed && noteIn(changed, id)) onConflict(changed, id);
      // The body may have been stored before its row was.
      if (row.spaceId !== indexed) {
        db.run('INSERT OR IGNORE INTO unindexed VALUES (?, ?)', row.spaceId, id);
      }
      records.putNote(row.spaceId, row, now());
    },
    folder(changed: SpaceId, id: FolderId): FolderChange {
      const { indexed, row } = find('folders', changed, id, (space) => folderIn(space, id));
      if (row) records.putFolder(row.spaceId, row);
      else if (indexed) records.deleteFolder(indexed, id);
      return { id, row: row || undefined };
    },
    /** Every row of a space, and every one that the index has for it. */
    all(space: SpaceId, table: 'notes' | 'folders') {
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
