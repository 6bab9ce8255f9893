// FTS5 would merge its segments as it commits, a megabyte or more at a time, while keys wait.
import type { Sqlite } from '../../../node/sqlite.js';

const TABLES = ['index_trigrams', 'index_pairs'];
const PAGES_AT_ONCE = 32;
/** A level is merged from the first number of segments on, and by FTS5 itself only at the second. */
const SETTINGS = { automerge: 0, usermerge: 8, crisismerge: 64 };

const command = (db: Sqlite, table: string, name: string, value: number) =>
  db.run(`INSERT INTO ${table} (${table}, rank) VALUES (?, CAST(? AS INTEGER))`, name, value);

export function takeOverMerging(db: Sqlite) {
  for (const table of TABLES) {
    for (const [name, value] of Object.entries(SETTINGS)) command(db, table, name, value);
  }
}

/** Merges a little, and then until the deadline. Returns whether nothing is left to merge. */
export function mergeSegments(db: Sqlite, deadline: number) {
  const changes = () => db.value<number>('SELECT total_changes()') ?? 0;
  return TABLES.every((table) => {
    do {
      const before = changes();
      command(db, table, 'merge', PAGES_AT_ONCE);
      // The command itself counts as one.
      if (changes() - before < 2) return true;
    } while (performance.now() < deadline);
    return false;
  });
}
