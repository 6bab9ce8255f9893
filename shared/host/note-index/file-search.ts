// Finds notes by the words in their attachments. Each term may be in the note's own text, or on any page.
import type { FileMatch } from '../../notes/file-texts.js';
import type { NoteId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';
import { matchesOf } from './search.js';

/** The subqueries for the keys of the notes and of the pages that have a term. Each takes `match`. */
function lookupOf(term: string) {
  const { long, short } = matchesOf([term]);
  const kind = long ? 'trigrams' : 'pairs';
  return {
    notes: `SELECT rowid FROM index_${kind} WHERE index_${kind} MATCH ?`,
    pages: `SELECT rowid FROM index_page_${kind} WHERE index_page_${kind} MATCH ?`,
    match: long || short,
  };
}

/** SQL over `index_notes`, and its values, for the notes that have a term anywhere. */
export function hasTerm(term: string): [sql: string, ...values: string[]] {
  const { notes, pages, match } = lookupOf(term);
  const holders = `SELECT note FROM index_pages AS page JOIN index_files USING (hash)
    WHERE page.key IN (${pages})`;
  return [`key IN (${notes} UNION ALL ${holders})`, match, match];
}

/** The same, for the notes whose own text lacks one of the terms. */
export function lacksOwnTerm(terms: readonly string[]): [sql: string, ...values: string[]] {
  const lookups = terms.map(lookupOf);
  const sql = lookups.map(({ notes }) => `key NOT IN (${notes})`).join(' OR ');
  return [`(${sql})`, ...lookups.map(({ match }) => match)];
}

/** A quick test of whether attachments can add anything to a search. */
export const isAnyOnAPage = (db: Database, terms: readonly string[]) =>
  terms.map(lookupOf).some(({ pages, match }) => db.value(`${pages} LIMIT 1`, match) !== undefined);

/** The first of a note's attachments' pages that have the most terms. */
export function findBestPage(db: Database, id: NoteId, terms: readonly string[]) {
  const lookups = terms.map(lookupOf);
  const hits = lookups.map(({ pages }) => `EXISTS (${pages} AND rowid = page.key)`).join(' + ');
  const [best] = db.all<FileMatch & { text: string }>(
    `SELECT hash, name, page, text FROM index_files JOIN index_pages AS page USING (hash)
     WHERE note = (SELECT key FROM index_notes WHERE id = ?)
     ORDER BY ${hits} DESC, place, page LIMIT 1`,
    id,
    ...lookups.map(({ match }) => match),
  );
  return best;
}
