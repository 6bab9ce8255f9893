import type { Database, SqlValue } from '../../workspace/ports/database.js';
import type { NoteSummary } from '../../notes/list.js';
import type { FolderId, NoteId, SpaceId } from '../../notes/workspace.js';
import { fileUrl } from '../../richtext/addresses.js';

const HASH_LENGTH = 64;

type Row = [
  id: NoteId,
  spaceId: SpaceId,
  folderId: FolderId | null,
  isPinned: number,
  createdAt: number,
  updatedAt: number,
  deletedAt: number | null,
  title: string,
  preview: string,
  tags: string[],
  /** The first picture's hash, with its name straight after. */
  picture: string | null,
  isLocked: number,
];

// One JSON value crosses from SQLite several times faster than a row for each note.
const SELECT = `SELECT json_group_array(json_array(
    note.id, space, folder_id, is_pinned, created_at, updated_at, deleted_at, title, preview,
    json((SELECT json_group_array(tag) FROM index_tags WHERE note = note.key AND is_written = 1)),
    (SELECT hash || name FROM index_files WHERE note = note.key AND is_picture ORDER BY place),
    note.key IN index_locked
  ))`;

function toSummary(row: Row): NoteSummary {
  const picture = row[10];
  const summary: NoteSummary = {
    id: row[0],
    spaceId: row[1],
    folderId: row[2],
    isPinned: row[3] === 1,
    createdAt: row[4],
    updatedAt: row[5],
    deletedAt: row[6],
    title: row[7],
    preview: row[8],
    tags: row[9].sort(),
  };
  if (picture) {
    const hash = picture.slice(0, HASH_LENGTH);
    summary.picture = fileUrl({ hash, name: picture.slice(HASH_LENGTH) });
  }
  if (row[11] === 1) summary.isLocked = true;
  return summary;
}

function read(db: Database, from: string, values: SqlValue[]) {
  const json = db.value<string>(`${SELECT} FROM ${from}`, ...values);
  return (JSON.parse(json ?? '[]') as Row[]).map(toSummary);
}

/** Those of the notes that exist, in the order given. */
export const summariesOf = (db: Database, ids: readonly NoteId[]) =>
  read(db, 'json_each(?) AS wanted CROSS JOIN index_notes AS note ON note.id = wanted.value', [
    JSON.stringify(ids),
  ]);

/** The notes whose keys a query selects, in its order. */
export const summariesFrom = (db: Database, query: string, ...values: SqlValue[]) =>
  read(db, `(${query}) CROSS JOIN index_notes AS note USING (key)`, values);
