// Left to itself, FTS5 merges its segments as it commits, a megabyte or more at a time, which holds
// up typing. So that is turned off, and the indexer merges a little at a time.
import type { Database } from '../../workspace/ports/database.js';
import type { Steps } from '../../workspace/scheduler.js';

const TABLES = ['index_trigrams', 'index_pairs', 'index_page_trigrams', 'index_page_pairs'];
const PAGES_AT_ONCE = 32;
/**
 * `mergeSegments` merges a level once it has `usermerge` segments, and FTS5 only at `crisismerge`.
 */
const SETTINGS = { automerge: 0, usermerge: 8, crisismerge: 64 };

const command = (db: Database, table: string, name: string, value: number) =>
  db.run(`INSERT INTO ${table} (${table}, rank) VALUES (?, CAST(? AS INTEGER))`, name, value);

/** Returns whether there was anything to merge. */
function mergeSome(db: Database, table: string, pages: number) {
  const changes = () => db.value<number>('SELECT total_changes()') ?? 0;
  const before = changes();
  command(db, table, 'merge', pages);
  // The command itself counts as one.
  return changes() - before > 1;
}

export function takeOverMerging(db: Database) {
  for (const table of TABLES) {
    for (const [name, value] of Object.entries(SETTINGS)) command(db, table, name, value);
  }
}

/**
 * FTS5 keeps a deleted text's terms until the segment that holds them is merged. These steps merge
 * all segments into one.
 */
export function* mergeAllSegments(db: Database): Steps {
  for (const table of TABLES) {
    // A negative number starts a merge of all segments, and a positive one goes on with it.
    let hasMerged = mergeSome(db, table, -PAGES_AT_ONCE);
    while (hasMerged) {
      yield;
      hasMerged = mergeSome(db, table, PAGES_AT_ONCE);
    }
  }
}

/** Merges a little, and goes on while there is time. Returns whether nothing is left to merge. */
export function mergeSegments(db: Database, hasTime: () => boolean) {
  return TABLES.every((table) => {
    do {
      if (!mergeSome(db, table, PAGES_AT_ONCE)) return true;
    } while (hasTime());
    return false;
  });
}
