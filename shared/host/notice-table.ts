import type { Notice } from '../notes/notices.js';
import type { NoteId } from '../notes/workspace.js';
import type { Database } from '../workspace/ports/database.js';

export const NOTICES_TABLE = `
  -- What this device has yet to tell its user. Ids are never used twice.
  CREATE TABLE IF NOT EXISTS notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    doc TEXT NOT NULL,
    UNIQUE (doc, kind)
  ) STRICT;
`;

/** Owns the `notices` table. Each method that writes returns whether it changed anything. */
export type NoticeTable = {
  /** Newest first. */
  list: () => Omit<Notice, 'title'>[];
  add: (kind: Notice['kind'], noteId: NoteId) => boolean;
  remove: (ids: readonly number[]) => boolean;
  removeAllFor: (noteId: NoteId) => boolean;
};

export function createNoticeTable(db: Database): NoticeTable {
  function write(sql: string, ...values: string[]) {
    return db.all(`${sql} RETURNING id`, ...values).length > 0;
  }

  return {
    list: () => db.all('SELECT id, kind, doc AS noteId FROM notices ORDER BY id DESC'),
    add(kind, noteId) {
      return write('INSERT OR IGNORE INTO notices (kind, doc) VALUES (?, ?)', kind, noteId);
    },
    remove(ids) {
      const sql = 'DELETE FROM notices WHERE id IN (SELECT value FROM json_each(?))';
      return write(sql, JSON.stringify(ids));
    },
    removeAllFor: (noteId) => write('DELETE FROM notices WHERE doc = ?', noteId),
  };
}
