import type { Notice, Notices } from '../notes/notices.js';
import { createSignal } from '../workspace/index.js';
import type { Storage } from './storage.js';

/** Owns the `notices` table. A row is an unseen notice, and dismissing it deletes the row. */
export function createNotices({ db, writer, log, spaces }: Storage) {
  const changes = createSignal();

  /** Queued, so that it needs no transaction of its own, and is retried if the disk is failing. */
  function write(sql: string, ...values: string[]) {
    let hasChanged = false;
    writer.enqueue({
      run() {
        hasChanged = db.all(`${sql} RETURNING id`, ...values).length > 0;
      },
      onCommit() {
        if (hasChanged) changes.emit();
      },
    });
  }

  log.onChange(({ doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace' || spaces.holdsNote(doc)) return;
    write('DELETE FROM notices WHERE doc = ?', doc);
  });

  const notices: Notices = {
    add({ kind, noteId }) {
      write('INSERT OR IGNORE INTO notices (kind, doc) VALUES (?, ?)', kind, noteId);
    },
    list() {
      writer.flush();
      return db.all<Notice>(
        `SELECT notices.id, kind, doc AS noteId, coalesce(title, '') AS title
         FROM notices LEFT JOIN index_notes ON index_notes.id = doc
         ORDER BY notices.id DESC`,
      );
    },
    dismiss(ids) {
      write(
        'DELETE FROM notices WHERE id IN (SELECT value FROM json_each(?))',
        JSON.stringify(ids),
      );
    },
  };

  return {
    ...notices,
    /** Calls back once a notice has been added or dismissed. */
    onChange: changes.subscribe,
  };
}
