import { fold } from '../../notes/search-text.js';
import { withParents } from '../../notes/tags.js';
import type { Summary } from '../../notes/summary.js';
import type {
  FolderId,
  PlacedFolder,
  NoteId,
  NoteRow,
  SmartFolderRow,
  SpaceId,
} from '../../notes/workspace.js';
import type { Sqlite } from '../../../node/sqlite.js';
import type { BodyDigest } from '../body-text.js';

/** Ignores case, accents and leading punctuation, and puts "Week 2" before "Week 10". */
const sortKey = (foldedTitle: string) =>
  foldedTitle.replace(/^\p{P}+(?=.)/u, '').replace(/\d+/g, (digits) => digits.padStart(12, '0'));

/** Writes to the index's tables. The caller holds the transaction. */
export function createIndexRecords(db: Sqlite) {
  const keyOf = (space: SpaceId, id: NoteId) =>
    db.value<number>('SELECT key FROM index_notes WHERE id = ? AND space = ?', id, space);

  function deleteText(key: number) {
    for (const table of ['index_tags', 'index_links', 'index_files']) {
      db.run(`DELETE FROM ${table} WHERE note = ?`, key);
    }
    for (const table of ['index_texts', 'index_trigrams', 'index_pairs']) {
      db.run(`DELETE FROM ${table} WHERE rowid = ?`, key);
    }
  }

  return {
    putNote(space: SpaceId, row: NoteRow, now: number) {
      db.run(
        `INSERT INTO index_notes
           (id, space, folder_id, is_pinned, created_at, updated_at, deleted_at, seen_deleted_at)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT (id) DO UPDATE SET
           space = excluded.space, folder_id = excluded.folder_id, is_pinned = excluded.is_pinned,
           created_at = excluded.created_at, updated_at = excluded.updated_at,
           deleted_at = excluded.deleted_at,
           seen_deleted_at = iif(deleted_at IS excluded.deleted_at, seen_deleted_at, excluded.seen_deleted_at)`,
        ...[row.id, space, row.folderId, Number(row.isPinned), row.createdAt, row.updatedAt],
        ...[row.deletedAt, row.deletedAt === null ? null : now],
      );
    },

    deleteNote(space: SpaceId, id: NoteId) {
      const key = keyOf(space, id);
      if (key === undefined) return;
      deleteText(key);
      db.run('DELETE FROM index_notes WHERE key = ?', key);
    },

    /** Returns whether that changed anything. */
    putSummary(space: SpaceId, id: NoteId, { title, preview }: Summary) {
      const folded = fold(title);
      const changed = db.all(
        `UPDATE index_notes SET title = ?1, preview = ?2, folded_title = ?3, sort_title = ?4
         WHERE id = ?5 AND space = ?6 AND (title <> ?1 OR preview <> ?2) RETURNING key`,
        ...[title, preview, folded, sortKey(folded), id, space],
      );
      return changed.length > 0;
    },

    /**
     * FTS5 writes out a segment, and later has to merge it, whenever a rowid is lower than the last
     * or another statement opens a savepoint. So its inserts come last, together and in order.
     */
    putTexts(notes: readonly ({ space: SpaceId; doc: NoteId } & BodyDigest)[]) {
      const keyed = notes.flatMap(
        ({ space, doc, text, tags, hasOpenItems, noteIds, files, folded, pairs }) => {
          const key = keyOf(space, doc);
          if (key === undefined) return [];
          if (db.value('SELECT 1 FROM index_texts WHERE key = ?', key)) deleteText(key);
          db.run('INSERT INTO index_texts VALUES (?, ?)', key, text.replaceAll('\0', ' '));
          for (const tag of new Set(tags.flatMap(withParents))) {
            db.run('INSERT INTO index_tags VALUES (?, ?, ?)', tag, key, Number(tags.includes(tag)));
          }
          for (const id of noteIds) db.run('INSERT INTO index_links VALUES (?, ?)', id, key);
          files.forEach(({ hash, name, isPicture }, at) =>
            db.run(
              'INSERT INTO index_files VALUES (?, ?, ?, ?, ?)',
              key,
              at,
              hash,
              name,
              Number(isPicture),
            ),
          );
          db.run(
            'UPDATE index_notes SET has_open_items = ?2 WHERE key = ?1 AND has_open_items <> ?2',
            key,
            Number(hasOpenItems),
          );
          return { key, folded, pairs };
        },
      );
      for (const { key, folded, pairs } of keyed.sort((a, b) => a.key - b.key)) {
        db.run('INSERT INTO index_trigrams (rowid, text) VALUES (?, ?)', key, folded);
        db.run('INSERT INTO index_pairs (rowid, pairs) VALUES (?, ?)', key, pairs);
      }
    },

    putSmartFolders(rows: readonly SmartFolderRow[]) {
      db.run('DELETE FROM index_smart_folders');
      for (const row of rows) {
        db.run('INSERT INTO index_smart_folders VALUES (?)', JSON.stringify(row));
      }
    },

    putFolder: (space: SpaceId, row: PlacedFolder) =>
      db.run('REPLACE INTO index_folders VALUES (?, ?, ?)', row.id, space, JSON.stringify(row)),

    deleteFolder: (space: SpaceId, id: FolderId) =>
      db.run('DELETE FROM index_folders WHERE id = ? AND space = ?', id, space),
  };
}
