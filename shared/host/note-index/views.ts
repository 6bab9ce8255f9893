// What other programs query, as docs/cli.md promises it. Debian 12's SQLite 3.40 must be able to
// read these, so they use no newer function, and neither FTS5 table.
import type { Database } from '../../workspace/ports/database.js';

const isoDate = (column: string) =>
  `strftime('%Y-%m-%dT%H:%M:%fZ', ${column} / 1000.0, 'unixepoch')`;

const VIEWS = {
  // As in buildFolderTree: a folder whose parent is gone is at the top, as is a cycle's lowest id.
  folders: `(id, name, parent_id, path) AS
    WITH RECURSIVE
      stored (id, name, parent_id) AS MATERIALIZED (
        SELECT id, json_extract(row, '$.name'), json_extract(row, '$.parentId') FROM index_folders
      ),
      above (id, ancestor) AS (
        SELECT id, parent_id FROM stored
        UNION
        SELECT above.id, parent_id FROM above JOIN stored ON stored.id = ancestor
      ),
      tops (id) AS (
        SELECT id FROM stored WHERE parent_id IS NULL OR parent_id NOT IN (SELECT id FROM stored)
        UNION
        SELECT id FROM above GROUP BY id HAVING min(ancestor) = id
      ),
      tree (id, name, parent_id, path) AS (
        SELECT id, name, NULL, name FROM stored WHERE id IN tops
        UNION ALL
        SELECT stored.id, stored.name, tree.id, path || '/' || stored.name
        FROM tree JOIN stored ON stored.parent_id = tree.id WHERE stored.id NOT IN tops
      )
    SELECT * FROM tree`,

  notes: `(id, title, text, folder_id, folder, is_pinned, created_at, updated_at, deleted_at) AS
    SELECT note.id, title, coalesce(text, ''), folders.id, path, is_pinned,
      ${isoDate('created_at')}, ${isoDate('updated_at')}, ${isoDate('deleted_at')}
    FROM index_notes AS note
    LEFT JOIN index_texts USING (key)
    LEFT JOIN folders ON folders.id = note.folder_id`,

  tags: `(note_id, tag) AS
    SELECT id, tag FROM index_tags JOIN index_notes ON key = note WHERE is_written`,

  links: `(note_id, target_id) AS
    SELECT id, target FROM index_links JOIN index_notes ON key = note`,
};

/** Makes the views that are missing or defined otherwise. If none is, it writes nothing. */
export function ensureViews(db: Database) {
  const existing = db.column<string>("SELECT sql FROM sqlite_schema WHERE type = 'view'");
  const stale = Object.entries(VIEWS)
    .map(([name, view]) => ({ name, sql: `CREATE VIEW ${name} ${view}` }))
    .filter(({ sql }) => !existing.includes(sql));
  if (stale.length === 0) return;
  db.transaction(() => {
    for (const { name, sql } of stale) db.exec(`DROP VIEW IF EXISTS ${name}; ${sql}`);
  });
}
