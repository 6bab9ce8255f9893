import { summarize } from '../../../shared/notes/summary.js';
import type { FolderId, FolderRow, NoteId, SpaceId } from '../../../shared/notes/workspace.js';
import { createSignal } from '../../../shared/workspace/index.js';
import { bodyLines } from '../body-text.js';
import type { Spaces } from '../spaces.js';
import type { Sqlite } from '../sqlite.js';
import type { DocKey, UpdateLog } from '../update-log.js';
import type { Writer } from '../writer.js';
import { createIndexRecords } from './records.js';

const SUMMARY_DELAY_MS = 120;
const TEXT_IDLE_MS = 1000;
const SLICE_MS = 10;
/** How long a search may spend on text that is not indexed yet. The rest follows in slices. */
const SEARCH_CATCH_UP_MS = 100;
const RETRY_MS = 2000;

type DirtyRows = { notes: Set<string>; folders: Set<string> };
export type FolderChange = { id: FolderId; row: FolderRow | undefined };

/**
 * Keeps the index in step with the log, at three speeds: rows before anything is read, titles a
 * moment after a key, and the full text when typing pauses. The `unindexed` table, written with
 * each update, says what a crash left undone. A failure here never stops a save.
 */
export function createIndexer({
  db,
  writer,
  log,
  spaces,
  now,
}: {
  db: Sqlite;
  writer: Writer;
  log: UpdateLog;
  spaces: Spaces;
  now: () => number;
}) {
  const records = createIndexRecords(db);
  const noteChanges = createSignal();
  const folderChanges = createSignal<FolderChange[]>();
  const dirtyRows = new Map<SpaceId, DirtyRows>();
  const dirtySummaries = new Map<NoteId, SpaceId>();
  const timers: Partial<Record<'rows' | 'summaries' | 'texts', NodeJS.Timeout>> = {};
  let revision = 0;
  let isClosed = false;

  function schedule(name: keyof typeof timers, delayMs: number, work: () => void) {
    if (isClosed) return;
    timers[name] ??= setTimeout(() => {
      timers[name] = undefined;
      work();
    }, delayMs);
  }

  /** Runs `change` once the log is saved, so that the index is never ahead of it. */
  function attempt(change: () => void) {
    try {
      if (writer.flush()) {
        db.transaction(change);
        return true;
      }
    } catch (error) {
      console.error('Could not update the index:', error);
    }
    schedule('texts', RETRY_MS, indexInBackground);
    return false;
  }

  function announce() {
    revision += 1;
    noteChanges.emit();
  }

  function markRows(space: SpaceId, table: keyof DirtyRows, ids: Iterable<string>) {
    const rows = dirtyRows.get(space) ?? { notes: new Set(), folders: new Set() };
    dirtyRows.set(space, rows);
    for (const id of ids) rows[table].add(id);
    schedule('rows', 0, refresh);
  }

  function indexRows(space: SpaceId, rows: DirtyRows) {
    const { tables } = spaces.get(space);
    for (const id of rows.notes as Set<NoteId>) {
      const row = tables.notes.get(id);
      if (!row) records.deleteNote(space, id);
      else {
        // The body may have been stored before its row was.
        if (!records.has(space, id))
          db.run('INSERT OR IGNORE INTO unindexed VALUES (?, ?)', space, id);
        records.putNote(space, row, now());
      }
    }
    db.run("DELETE FROM unindexed WHERE space = ? AND doc = 'workspace'", space);
    return [...(rows.folders as Set<FolderId>)].map((id) => {
      const row = tables.folders.get(id);
      if (row) records.putFolder(space, row);
      else records.deleteFolder(space, id);
      return { id, row };
    });
  }

  function readLines(key: DocKey) {
    try {
      return bodyLines(log, key);
    } catch (error) {
      console.error(`Could not read note ${key.doc}:`, error);
      return [];
    }
  }

  /** Brings rows and titles up to date. */
  function refresh() {
    if (dirtyRows.size === 0 && dirtySummaries.size === 0) return;
    let hasChanged = dirtyRows.size > 0;
    let folders: FolderChange[] = [];
    const isDone = attempt(() => {
      folders = [...dirtyRows].flatMap(([space, rows]) => indexRows(space, rows));
      for (const [doc, space] of dirtySummaries) {
        if (records.putSummary(space, doc, summarize(readLines({ space, doc })))) hasChanged = true;
      }
    });
    if (!isDone) return;
    dirtyRows.clear();
    dirtySummaries.clear();
    schedule('texts', TEXT_IDLE_MS, indexInBackground);
    if (folders.length > 0) folderChanges.emit(folders);
    if (hasChanged) announce();
  }

  const nextUnindexed = () =>
    db.all<{ space: SpaceId; doc: NoteId }>(
      "SELECT * FROM unindexed WHERE doc <> 'workspace' LIMIT 1",
    )[0];

  /** Indexes whole texts for about `budgetMs`. Returns whether that changed anything. */
  function indexTexts(budgetMs: number) {
    refresh();
    if (dirtyRows.size > 0 || !nextUnindexed()) return false;
    const deadline = performance.now() + budgetMs;
    const isDone = attempt(() => {
      for (
        let key = nextUnindexed();
        key;
        key = performance.now() < deadline ? nextUnindexed() : undefined
      ) {
        const lines = [...readLines(key)];
        records.putSummary(key.space, key.doc, summarize(lines));
        records.putText(key.space, key.doc, lines.join('\n'));
        db.run('DELETE FROM unindexed WHERE space = ? AND doc = ?', key.space, key.doc);
      }
    });
    if (isDone && nextUnindexed()) restartTexts(0);
    return isDone;
  }

  function indexInBackground() {
    if (indexTexts(SLICE_MS)) announce();
  }

  function restartTexts(delayMs: number) {
    clearTimeout(timers.texts);
    timers.texts = undefined;
    schedule('texts', delayMs, indexInBackground);
  }

  spaces.onRowsChanged(({ space, table, ids }) => markRows(space, table, ids));
  writer.onProblem((problem) => problem === null && schedule('rows', 0, refresh));
  log.onAppend(({ space, doc }) => {
    // Marked even if no row changed, as that is what clears the doc's entry in `unindexed`.
    if (doc === 'workspace') return markRows(space, 'notes', []);
    dirtySummaries.set(doc, space);
    schedule('summaries', SUMMARY_DELAY_MS, refresh);
    restartTexts(TEXT_IDLE_MS);
  });

  return {
    refresh,
    /** Takes up what a crash, or a rebuild of the index, left undone. */
    resume() {
      for (const space of db.column<SpaceId>(
        "SELECT space FROM unindexed WHERE doc = 'workspace'",
      )) {
        for (const table of ['notes', 'folders'] as const) {
          markRows(space, table, db.column(`SELECT id FROM index_${table} WHERE space = ?`, space));
          markRows(
            space,
            table,
            spaces
              .get(space)
              .tables[table].getAll()
              .map(({ id }) => id),
          );
        }
      }
      indexInBackground();
    },
    prepareSearch() {
      if (indexTexts(SEARCH_CATCH_UP_MS)) announce();
      return revision;
    },
    onNotesChanged: noteChanges.subscribe,
    onFoldersChanged: folderChanges.subscribe,
    close() {
      indexTexts(SEARCH_CATCH_UP_MS);
      isClosed = true;
      for (const timer of Object.values(timers)) clearTimeout(timer);
    },
  };
}
