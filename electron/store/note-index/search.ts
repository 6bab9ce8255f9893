import type { NoteId } from '../../../shared/notes/workspace.js';
import type { Sqlite, SqlValue } from '../../../node/sqlite.js';
import { pairQuery } from './pairs.js';

const isShort = (term: string) => Array.from(term).length < 3;

/** In quotes, nothing is FTS5 syntax. */
const quote = (term: string) => `"${term.replaceAll('"', '""')}"`;

/** The FTS5 queries for the trigram table and for the pair table. Either may be empty. */
export const matchesOf = (terms: readonly string[]) => ({
  long: terms
    .filter((term) => !isShort(term))
    .map(quote)
    .join(' '),
  short: terms.filter(isShort).map(pairQuery).join(' '),
});

/**
 * The notes that contain every folded term: those with the most terms in their title first,
 * then by relevance, then newest first.
 */
export function searchIds(db: Sqlite, terms: readonly string[], isInTrash: boolean) {
  const { long, short } = matchesOf(terms);
  const [table, match] = long ? ['index_trigrams', long] : ['index_pairs', short];
  const conditions = [`${table} MATCH ?`, `deleted_at IS ${isInTrash ? 'NOT NULL' : 'NULL'}`];
  const values: SqlValue[] = [match];
  if (long && short) {
    conditions.push('+note.key IN (SELECT rowid FROM index_pairs WHERE index_pairs MATCH ?)');
    values.push(short);
  }

  return db.column<NoteId>(
    `SELECT note.id FROM ${table} CROSS JOIN index_notes AS note ON note.key = ${table}.rowid
     WHERE ${conditions.join(' AND ')}
     ORDER BY (SELECT count(*) FROM json_each(?) WHERE instr(folded_title, value)) DESC,
       ${long ? 'rank,' : ''} updated_at DESC, note.key DESC`,
    ...values,
    JSON.stringify(terms),
  );
}
