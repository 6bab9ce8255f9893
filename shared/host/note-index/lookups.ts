import type { FolderId, NoteId, SpaceId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';

export type IndexedNote = {
  space: SpaceId;
  title: string;
  updatedAt: number;
  deletedAt: number | null;
};

/** `key` gives the order in which the index took notes in. */
export type NotePlace = {
  key: number;
  id: NoteId;
  folderId: FolderId | null;
  isPinned: boolean;
  createdAt: number;
};

/**
 * Reads of the index as it was last written. Unlike its queries, these never bring it up to date
 * first, so they can be made inside a transaction, and can show a note as it was before a change.
 */
export type IndexLookups = {
  note: (id: NoteId) => IndexedNote | undefined;
  isLocked: (id: NoteId) => boolean;
  /** With those in the trash. */
  countNotes: () => number;
  /** The next page of the notes that are not in the trash. */
  placesAfter: (key: number, limit: number) => NotePlace[];
  /** The hashes of the attachments that a space's notes hold now. */
  filesHeldIn: (space: SpaceId) => string[];
};

export function createIndexLookups(db: Database): IndexLookups {
  return {
    note(id) {
      const columns = 'space, title, updated_at AS updatedAt, deleted_at AS deletedAt';
      return db.all<IndexedNote>(`SELECT ${columns} FROM index_notes WHERE id = ?`, id)[0];
    },
    isLocked(id) {
      return db.value('SELECT 1 FROM index_notes WHERE id = ? AND key IN index_locked', id) === 1;
    },
    countNotes: () => db.value('SELECT count(*) FROM index_notes') ?? 0,
    placesAfter(key, limit) {
      const rows = db.all<Omit<NotePlace, 'isPinned'> & { isPinned: number }>(
        `SELECT key, id, folder_id AS folderId, is_pinned AS isPinned, created_at AS createdAt
         FROM index_notes NOT INDEXED WHERE key > ? AND deleted_at IS NULL ORDER BY key LIMIT ?`,
        key,
        limit,
      );
      return rows.map((row) => ({ ...row, isPinned: row.isPinned === 1 }));
    },
    filesHeldIn(space) {
      const sql = 'SELECT hash FROM index_files JOIN index_notes ON key = note WHERE space = ?';
      return db.column(sql, space);
    },
  };
}
