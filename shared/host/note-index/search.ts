import type { NoteId } from '../../notes/workspace.js';
import type { Database, SqlValue } from '../../workspace/ports/database.js';
import { bigramQuery } from './bigrams.js';

const isShort = (term: string) => Array.from(term).length < 3;

/** In quotes, nothing is FTS5 syntax. */
const quote = (term: string) => `"${term.replaceAll('"', '""')}"`;

/**
 * The FTS5 queries for the `long` terms (trigrams) and the `short` ones (bigrams). Either may be
 * empty.
 */
export const matchesOf = (terms: readonly string[]) => ({
  long: terms
    .filter((term) => !isShort(term))
    .map(quote)
    .join(' '),
  short: terms.filter(isShort).map(bigramQuery).join(' '),
});

const BIGRAM_MATCHES = 'SELECT rowid FROM index_pairs WHERE index_pairs MATCH ?';
/** Past this many matches, relevance tells little, and costs far more than finding them. */
export const MAX_RANKED = 2000;
/** A broad search sorts at least this many, which is more than a window shows. */
const MIN_SORTED = 200;

/** `first` gives at least that many of the results, if there are so many, in order. */
export type Results = { total: number; first: (count: number) => NoteId[] };

/** One JSON value crosses from SQLite several times faster than a row for each. */
function listFrom<TValue>(db: Database, query: string, ...values: SqlValue[]) {
  const json = db.value<string>(`SELECT json_group_array(item) FROM (${query})`, ...values);
  return JSON.parse(json ?? '[]') as TValue[];
}

/**
 * The notes that contain every folded term: those with the most terms in their title first,
 * then by relevance unless there are very many, then newest first.
 * @param within if it is given, only notes with these keys are found
 */
export function search(
  db: Database,
  terms: readonly string[],
  isInTrash: boolean,
  within?: readonly number[],
): Results {
  const { long, short } = matchesOf(terms);
  const [table, match] = long ? ['index_trigrams', long] : ['index_pairs', short];
  const hasBoth = long !== '' && short !== '';
  const matches = hasBoth ? [long, short] : [match];
  if (within) matches.push(JSON.stringify(within));
  const alsoShort = hasBoth ? `AND +rowid IN (${BIGRAM_MATCHES})` : '';
  const alsoWithin = within ? 'AND +rowid IN (SELECT value FROM json_each(?))' : '';
  const matching = `FROM ${table} WHERE ${table} MATCH ? ${alsoShort} ${alsoWithin}`;
  const inScope = `deleted_at IS ${isInTrash ? 'NOT NULL' : 'NULL'}`;
  const inTitle =
    terms.length === 1
      ? 'instr(folded_title, ?) > 0'
      : '(SELECT count(*) FROM json_each(?) WHERE instr(folded_title, value))';
  const titleTerms = terms.length === 1 ? terms.join() : JSON.stringify(terms);

  const keys = listFrom<number>(db, `SELECT rowid AS item ${matching}`, ...matches);
  if (keys.length <= MAX_RANKED) {
    const ranked = long
      ? listFrom(db, `SELECT json_array(rowid, rank) AS item ${matching}`, ...matches)
      : keys.map((key) => [key, 0]);
    const ids = listFrom<NoteId>(
      db,
      `SELECT note.id AS item FROM json_each(?) AS found
       CROSS JOIN index_notes AS note ON note.key = found.value ->> 0 WHERE ${inScope}
       ORDER BY ${inTitle} DESC, found.value ->> 1, updated_at DESC, note.key DESC`,
      JSON.stringify(ranked),
      titleTerms,
    );
    return { total: ids.length, first: () => ids };
  }

  // There are too many to rank. SQLite gets the matches as a blob with a byte for each key, so that
  // it can sort them by the titles' index alone, and reads no note's row.
  const isFound = new Uint8Array(keys.reduce((a, b) => Math.max(a, b)));
  for (const key of keys) isFound[key - 1] = 1;
  const trashed = listFrom<number>(
    db,
    'SELECT key AS item FROM index_notes WHERE deleted_at IS NOT NULL',
  ).filter((key) => isFound[key - 1]).length;
  const total = isInTrash ? trashed : keys.length - trashed;
  let ids: NoteId[] = [];

  function first(count: number) {
    if (ids.length >= Math.min(count, total)) return ids;
    const best = `SELECT key, ${inTitle} AS hits, updated_at AS time
      FROM index_notes INDEXED BY ${isInTrash ? 'index_trash' : 'index_titles'}
      WHERE ${inScope} AND substr(?, key, 1) = x'01' ORDER BY hits DESC, time DESC, key DESC LIMIT ?`;
    const limit = Math.min(total, Math.max(MIN_SORTED, 4 * count));
    ids = listFrom<NoteId>(
      db,
      `SELECT id AS item FROM (${best}) CROSS JOIN index_notes USING (key)
       ORDER BY hits DESC, time DESC, key DESC`,
      titleTerms,
      isFound,
      limit,
    );
    return ids;
  }
  return { total, first };
}
