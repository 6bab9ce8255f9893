import type { SortOrder } from '../../notes/list.js';
import type { Database } from '../../workspace/ports/database.js';
import { takeOverMerging } from './merging.js';
import { ensureViews } from './views.js';
import type { Unindexed } from './unindexed.js';

/** Raise this when the tables, or how their values are derived, change. The index then rebuilds. */
const INDEX_VERSION = 6;

/** Each order in full, so that an index can serve it. */
export const ORDERS = {
  edited: 'is_pinned DESC, updated_at DESC, key DESC',
  created: 'is_pinned DESC, created_at DESC, key DESC',
  title: 'is_pinned DESC, sort_title, key',
} satisfies Record<SortOrder, string>;

const BY_TRIGRAMS = "tokenize = 'trigram case_sensitive 1', content = '', contentless_delete = 1";
const BY_PAIRS = "tokenize = 'ascii', detail = none, content = '', contentless_delete = 1";

const TABLES = {
  index_version: 'TABLE index_version (version INTEGER NOT NULL) STRICT',
  index_folders: `TABLE index_folders (
    id TEXT PRIMARY KEY, space TEXT NOT NULL, row TEXT NOT NULL
  ) STRICT`,
  index_smart_folders: 'TABLE index_smart_folders (row TEXT NOT NULL) STRICT',
  index_notes: `TABLE index_notes (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    space TEXT NOT NULL,
    folder_id TEXT,
    is_pinned INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    deleted_at INTEGER,
    seen_deleted_at INTEGER, -- when this device, by its own clock, saw it enter the trash
    title TEXT NOT NULL DEFAULT '',
    folded_title TEXT NOT NULL DEFAULT '',
    sort_title TEXT NOT NULL DEFAULT '',
    preview TEXT NOT NULL DEFAULT '',
    has_open_items INTEGER NOT NULL DEFAULT 0
  ) STRICT`,
  index_texts: 'TABLE index_texts (key INTEGER PRIMARY KEY, text TEXT NOT NULL) STRICT',
  // The notes that are locked. The index has only their titles.
  index_locked: 'TABLE index_locked (note INTEGER PRIMARY KEY) STRICT',
  // A note under each of its tags, and under each tag that one of those lies within.
  index_tags: `TABLE index_tags (
    tag TEXT NOT NULL, note INTEGER NOT NULL, is_written INTEGER NOT NULL, PRIMARY KEY (tag, note)
  ) STRICT, WITHOUT ROWID`,
  index_links: `TABLE index_links (
    target TEXT NOT NULL, note INTEGER NOT NULL, PRIMARY KEY (target, note)
  ) STRICT, WITHOUT ROWID`,
  // The attachments that each note holds now, in their order.
  index_files: `TABLE index_files (
    note INTEGER NOT NULL, place INTEGER NOT NULL, hash TEXT NOT NULL, name TEXT NOT NULL,
    is_picture INTEGER NOT NULL, PRIMARY KEY (note, place)
  ) STRICT, WITHOUT ROWID`,
  // Finds terms of three characters or more in the folded text.
  index_trigrams: `VIRTUAL TABLE index_trigrams USING fts5 (text, ${BY_TRIGRAMS})`,
  // Finds shorter terms among the text's distinct pairs of characters.
  index_pairs: `VIRTUAL TABLE index_pairs USING fts5 (pairs, ${BY_PAIRS})`,
  // The attachments that a window has begun to read.
  index_readings: `TABLE index_readings (
    hash TEXT PRIMARY KEY, tries INTEGER NOT NULL, is_finished INTEGER NOT NULL DEFAULT 0, problem TEXT
  ) STRICT, WITHOUT ROWID`,
  // Their pages, which the next two tables search as the two above search notes.
  index_pages: `TABLE index_pages (
    key INTEGER PRIMARY KEY, hash TEXT NOT NULL, page INTEGER NOT NULL, text TEXT NOT NULL,
    UNIQUE (hash, page)
  ) STRICT`,
  index_page_trigrams: `VIRTUAL TABLE index_page_trigrams USING fts5 (text, ${BY_TRIGRAMS})`,
  index_page_pairs: `VIRTUAL TABLE index_page_pairs USING fts5 (pairs, ${BY_PAIRS})`,
};

const INDEXES = [
  'index_tags_by_note ON index_tags (note, is_written)',
  'index_files_by_hash ON index_files (hash)',
  'index_links_by_note ON index_links (note)',
  'index_titles ON index_notes (folded_title, updated_at, deleted_at) WHERE deleted_at IS NULL',
  'index_trash ON index_notes (deleted_at DESC, key DESC) WHERE deleted_at IS NOT NULL',
  ...Object.entries(ORDERS).flatMap(([name, order]) => [
    `index_by_${name} ON index_notes (${order}, deleted_at) WHERE deleted_at IS NULL`,
    `index_in_folder_by_${name} ON index_notes (folder_id, ${order}, deleted_at) WHERE deleted_at IS NULL`,
  ]),
];

/** If the index is missing or of another version, makes it empty and marks every doc unindexed. */
function ensureTables(db: Database, unindexed: Unindexed) {
  const existing = db.column<string>("SELECT name FROM sqlite_schema WHERE type = 'table'");
  const isWhole = Object.keys(TABLES).every((name) => existing.includes(name));
  if (isWhole && db.value('SELECT version FROM index_version') === INDEX_VERSION) return;

  db.transaction(() => {
    for (const [name, table] of Object.entries(TABLES)) {
      db.exec(`DROP TABLE IF EXISTS ${name}; CREATE ${table}`);
    }
    takeOverMerging(db);
    for (const index of INDEXES) db.exec(`CREATE INDEX ${index}`);
    db.run('INSERT INTO index_version VALUES (?)', INDEX_VERSION);
    unindexed.addEveryDoc();
  });
}

export function ensureIndexTables(db: Database, unindexed: Unindexed) {
  ensureTables(db, unindexed);
  ensureViews(db);
}
