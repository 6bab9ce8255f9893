// Left to itself, FTS5 merges its segments as it commits, a megabyte or more at a time, which holds
// up typing. So that is turned off, and the indexer merges a little at a time.
import type { Database } from '../../workspace/ports/database.js';

const TABLES = ['index_trigrams', 'index_pairs'];
const PAGES_AT_ONCE = 32;
/**
 * `mergeSegments` merges a level once it has `usermerge` segments, and FTS5 only at `crisismerge`.
 */
const SETTINGS = { automerge: 0, usermerge: 8, crisismerge: 64 };

const command = (db: Database, table: string, name: string, value: number) =>
  db.run(`INSERT INTO ${table} (${table}, rank) VALUES (?, CAST(? AS INTEGER))`, name, value);

export function takeOverMerging(db: Database) {
  for (const table of TABLES) {
    for (const [name, value] of Object.entries(SETTINGS)) command(db, table, name, value);
  }
}

/** Merges a little, and goes on while there is time. Returns whether nothing is left to merge. */
export function mergeSegments(db: Database, hasTime: () => boolean) {
  const changes = () => db.value<number>('SELECT total_changes()') ?? 0;
  return TABLES.every((table) => {
    do {
      const before = changes();
      command(db, table, 'merge', PAGES_AT_ONCE);
      // The command itself counts as one.
      if (changes() - before < 2) return true;
    } while (hasTime());
    return false;
  });
}
