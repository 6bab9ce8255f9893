import { buildFolderTree } from '../../notes/folder-tree.js';
import type { NoteQueries } from '../../notes/library.js';
import type { ListedNote, ListQuery, NoteSummary, Range } from '../../notes/list.js';
import { fold, highlight, parseSearch, buildSnippet } from '../../notes/search-text.js';
import type {
  FolderId,
  PlacedFolder,
  NoteId,
  SmartFolderRow,
  SpaceId,
} from '../../notes/workspace.js';
import { summarize } from '../../notes/summary.js';
import type { Storage } from '../storage.js';
import type { Indexer } from './indexer.js';
import { conditionsOf } from './conditions.js';
import { createLinkQueries } from './links.js';
import { listOf } from './lists.js';
import { search, type Results } from './search.js';
import { summariesOf } from './summaries.js';

const MAX_HURRIED = 100;

export function createIndexQueries({ db, now }: Storage, { prepareSearch, hurry }: Indexer) {
  // Paging through results, and finding a note among them, reuse one ranking.
  let lastSearch: { signature: string; results: Results } | undefined;

  function resultsOf({ scope }: ListQuery, terms: readonly string[]) {
    const signature = JSON.stringify([prepareSearch(), scope === 'trash', terms]);
    if (lastSearch?.signature !== signature) {
      lastSearch = { signature, results: search(db, terms, scope === 'trash') };
    }
    const { total, first } = lastSearch.results;
    const ids = ({ offset, limit }: Range) => first(offset + limit).slice(offset, offset + limit);
    return {
      total: () => total,
      sections: () => [],
      ids,
      notes: (range: Range) => summariesOf(db, ids(range)),
      position(id: NoteId) {
        const at = first(first(1).includes(id) ? 1 : total).indexOf(id);
        return at < 0 ? null : at;
      },
    };
  }

  const smartFolders = () =>
    db
      .column<string>('SELECT row FROM index_smart_folders')
      .map((row) => JSON.parse(row) as SmartFolderRow)
      .sort((a, b) => a.name.localeCompare(b.name));

  function scopeList(query: Pick<ListQuery, 'scope' | 'sort'>): ReturnType<typeof listOf> {
    return listOf(db, query, conditionsOf(query.scope, context));
  }

  function select(query: ListQuery) {
    const terms = parseSearch(query.search);
    return { terms, list: terms.length > 0 ? resultsOf(query, terms) : scopeList(query) };
  }

  function fileNamesIn(id: NoteId) {
    const sql = 'SELECT name FROM index_files JOIN index_notes ON key = note WHERE id = ?';
    return db.column<string>(sql, id).join('\n');
  }

  function withMatch(summary: NoteSummary, terms: readonly string[]): ListedNote {
    const sql = 'SELECT text FROM index_texts JOIN index_notes USING (key) WHERE id = ?';
    const text = (db.value<string>(sql, summary.id) ?? '').trimStart();
    const title = highlight(summary.title, terms);
    const isInTitle = title.some(({ isMatch }) => isMatch);
    // The title's own line is searched last: it may go on past what the title shows.
    const snippet =
      buildSnippet(text.replace(/^.*/, ''), terms) ??
      (isInTitle ? undefined : buildSnippet(`${text}\n${fileNamesIn(summary.id)}`, terms)) ??
      highlight(summary.preview, []);
    return { ...summary, match: { title, snippet } };
  }

  const folders = () =>
    db
      .column<string>('SELECT row FROM index_folders')
      .map((row) => JSON.parse(row) as PlacedFolder);

  const context = { now, smartFolders, folderTree: () => buildFolderTree(folders()) };

  const queries: NoteQueries = {
    note: (id) => summariesOf(db, [id])[0] ?? null,
    smartFolders,
    links: createLinkQueries(db),
    page(query, range) {
      const { terms, list } = select(query);
      let notes = list.notes(range);
      const untitled = notes.filter(({ title }) => title === '').slice(0, MAX_HURRIED);
      if (untitled.length > 0) {
        hurry(untitled.map(({ spaceId, id }) => ({ space: spaceId, doc: id })));
        // Most often they are simply empty.
        const hurried = summariesOf(
          db,
          untitled.map(({ id }) => id),
        );
        if (hurried.some(({ title }) => title !== '')) notes = list.notes(range);
      }
      const sections = list.sections(now());
      return {
        total: sections.reduce((sum, { count }) => sum + count, 0) || list.total(),
        sections,
        offset: range.offset,
        notes: terms.length > 0 ? notes.map((each) => withMatch(each, terms)) : notes,
      };
    },
    titled: (title) =>
      summariesOf(
        db,
        db.column<NoteId>(
          'SELECT id FROM index_notes WHERE folded_title = ?',
          fold(summarize([title]).title),
        ),
      ),
    ids: (query, range) => select(query).list.ids(range),
    position: (query, id) => select(query).list.position(id),
    counts() {
      const rows = db.all<{ folderId: FolderId | null; count: number }>(
        `SELECT folder_id AS folderId, count(*) AS count FROM index_notes
         WHERE deleted_at IS NULL GROUP BY folder_id`,
      );
      const tags = db.all<{ tag: string; count: number }>(
        `SELECT tag, count(*) AS count FROM index_tags CROSS JOIN index_notes ON key = note
         WHERE deleted_at IS NULL GROUP BY tag`,
      );
      return {
        ...Object.fromEntries(
          smartFolders()
            .map(({ id }) => `?${id}` as const)
            .map((scope) => [scope, scopeList({ scope, sort: 'edited' }).total()]),
        ),
        ...Object.fromEntries(tags.map(({ tag, count }) => [`#${tag}`, count])),
        ...Object.fromEntries(
          rows.flatMap(({ folderId, count }) => (folderId ? [[folderId, count]] : [])),
        ),
        all: rows.reduce((sum, { count }) => sum + count, 0),
        trash: db.value<number>('SELECT count(*) FROM index_notes WHERE deleted_at IS NOT NULL'),
      };
    },
    folderTree: context.folderTree,
  };

  return {
    ...queries,
    folders,
    spaceOf: (table: 'notes' | 'folders', id: string) =>
      db.value<SpaceId>(`SELECT space FROM index_${table} WHERE id = ?`, id),
    /** The notes that were in the trash by `time`, by both this device's clock and the deleter's. */
    trashedBy: (time: number) =>
      db.all<{ id: NoteId; space: SpaceId }>(
        'SELECT id, space FROM index_notes WHERE deleted_at <= ?1 AND seen_deleted_at <= ?1',
        time,
      ),
  };
}

export type IndexQueries = ReturnType<typeof createIndexQueries>;
