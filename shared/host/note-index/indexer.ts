import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { FolderId, NoteId, SpaceId } from '../../notes/workspace.js';
import { createContentHandle, createSignal } from '../../workspace/index.js';
import {
  bodySummary,
  digestOf,
  pauseBeforeIndexing,
  readBody,
  type BodyDigest,
} from '../body-text.js';
import type { Storage } from '../storage.js';
import type { DocKey, UpdateLog } from '../../workspace/storage/update-log.js';
import { emptyDoc } from '../../workspace/yjs/updates.js';
import { mergeSegments } from './merging.js';
import { createIndexRecords } from './records.js';
import { createRowIndexer, type FolderChange } from './rows.js';

const SUMMARY_DELAY_MS = 120;
const TEXT_IDLE_MS = 1000;
/** Longer slices index much faster, as each commit has a fixed cost. Typing gets short ones. */
const SLICE_MS = { typing: 10, idle: 60 };
/** About what a modest machine indexes. A short note still costs as much as the second number. */
const [CHARACTERS_PER_MS, MIN_CHARACTERS] = [4000, 600];
const TYPING_MS = 3000;
/** How long a search may spend on text that is not indexed yet. The rest follows in slices. */
const SEARCH_CATCH_UP_MS = 100;
/** However slow the machine, a search takes in this many. */
const SEARCH_CATCH_UP_TEXTS = 10;
const RETRY_MS = 2000;
/** More than this from another device at once is bulk, and is done in slices. */
const MAX_AT_ONCE = 100;
const BULK_ANNOUNCE_MS = 400;

const EMPTY = digestOf(createContentHandle(emptyDoc('note')));

type Marks = Map<SpaceId, Set<string>>;

function mark(marks: Marks, space: SpaceId, ids: Iterable<string>) {
  const marked = marks.get(space) ?? new Set();
  marks.set(space, marked);
  for (const id of ids) marked.add(id);
}

/**
 * Keeps the index in step with the log, at three speeds: rows before anything is read, titles a
 * moment after a key, and the full text when typing pauses. The `unindexed` table, written with
 * each update, says what a crash left undone. A failure here never stops a save.
 */
export function createIndexer({ db, writer, checkpointer, log, spaces, now }: Storage) {
  const records = createIndexRecords(db);
  const [noteChanges, folderChanges] = [createSignal(), createSignal<FolderChange[]>()];
  const conflicts = createSignal<{ space: SpaceId; doc: NoteId }>();
  const rows = createRowIndexer(db, spaces, records, {
    now,
    onConflict: (space, doc) => conflicts.emit({ space, doc }),
  });
  const dirty = {
    notes: new Map() as Marks,
    folders: new Map() as Marks,
    summaries: new Map<NoteId, SpaceId>(),
  };
  const offered = new Map<NoteId, BodyDigest>();
  const bulkNotes: Marks = new Map();
  const timers: Partial<Record<'rows' | 'summaries' | 'texts' | 'announce', NodeJS.Timeout>> = {};
  let revision = 0;
  let typingUntil = 0;
  let areSmartFoldersDirty = false;
  let isClosed = false;

  const isTyping = () => performance.now() < typingUntil;

  function schedule(name: keyof typeof timers, delayMs: number, work: () => void) {
    if (isClosed) return;
    timers[name] ??= setTimeout(() => {
      timers[name] = undefined;
      work();
    }, delayMs);
  }

  function restartBackground(delayMs: number) {
    clearTimeout(timers.texts);
    timers.texts = undefined;
    schedule('texts', delayMs, workInTurn);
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
    restartBackground(RETRY_MS);
    return false;
  }

  /** A damaged note is indexed as empty, so that it holds up no other. */
  function orEmpty<TRead>(key: DocKey, read: (log: UpdateLog, key: DocKey) => TRead, empty: TRead) {
    try {
      return read(log, key);
    } catch (error) {
      console.error(`Could not read note ${key.doc}:`, error);
      return empty;
    }
  }

  const readSummary = (key: DocKey) =>
    offered.get(key.doc as NoteId)?.summary ?? orEmpty(key, bodySummary, EMPTY.summary);

  const markIndexed = ({ space, doc }: DocKey) =>
    db.run('DELETE FROM unindexed WHERE space = ? AND doc = ?', space, doc);

  /** Rows that are still arriving are in the log, but have not been announced. */
  function markRowsIndexed(space: SpaceId) {
    if (!log.isArriving({ space, doc: 'workspace' })) markIndexed({ space, doc: 'workspace' });
  }

  /** Brings rows and titles up to date, but for those that came in bulk. */
  function refresh() {
    if (dirty.notes.size + dirty.folders.size + dirty.summaries.size === 0) return;
    let hasChanged =
      areSmartFoldersDirty ||
      [...dirty.notes.values(), ...dirty.folders.values()].some(({ size }) => size > 0);
    let folders: FolderChange[] = [];
    const isDone = attempt(() => {
      folders = [...dirty.folders].flatMap(([space, ids]) =>
        [...ids].map((id) => rows.folder(space, id as FolderId)),
      );
      if (areSmartFoldersDirty) {
        records.putSmartFolders(spaces.get(PERSONAL_SPACE).tables.smartFolders.getAll());
      }
      for (const [space, ids] of dirty.notes) {
        for (const id of ids) rows.note(space, id as NoteId);
        if (!bulkNotes.has(space)) markRowsIndexed(space);
      }
      for (const [doc, space] of dirty.summaries) {
        if (records.putSummary(space, doc, readSummary({ space, doc }))) hasChanged = true;
      }
    });
    if (!isDone) return;
    for (const marks of Object.values(dirty)) marks.clear();
    areSmartFoldersDirty = false;
    schedule('texts', TEXT_IDLE_MS, workInTurn);
    if (folders.length > 0) folderChanges.emit(folders);
    if (!hasChanged) return;
    revision += 1;
    if (offered.size > 0) schedule('announce', BULK_ANNOUNCE_MS, noteChanges.emit);
    else noteChanges.emit();
  }

  const nextUnindexed = () =>
    db.all<{ space: SpaceId; doc: NoteId }>(
      "SELECT * FROM unindexed WHERE doc <> 'workspace' LIMIT 1",
    )[0];
  const hasWork = () => bulkNotes.size > 0 || nextUnindexed() !== undefined;

  /** Indexes rows that came in bulk, then whole texts, for about `budgetMs`. Returns if it could. */
  function work(budgetMs = isTyping() ? SLICE_MS.typing : SLICE_MS.idle, minTexts = 0) {
    refresh();
    if (dirty.notes.size > 0 || !hasWork()) return dirty.notes.size === 0;
    const deadline = performance.now() + budgetMs;
    const done: [SpaceId, string][] = [];
    const isDone = attempt(() => {
      for (const [space, ids] of bulkNotes) {
        for (const id of ids) {
          if (performance.now() > deadline && done.length > 0) return;
          rows.note(space, id as NoteId);
          done.push([space, id]);
        }
        markRowsIndexed(space);
      }
      const isMerged = mergeSegments(db, minTexts > 0 ? 0 : deadline);
      if (!isMerged && minTexts === 0) return;
      // Reading takes about a third of the time that indexing a text does, unless it was offered.
      const leftMs = deadline - performance.now();
      const readBy = performance.now() + leftMs / 3;
      let room = leftMs * CHARACTERS_PER_MS;
      const texts = [];
      const hasTime = () => texts.length < minTexts || (room > 0 && performance.now() < readBy);
      for (let key = nextUnindexed(); key; key = hasTime() ? nextUnindexed() : undefined) {
        const body = offered.get(key.doc) ?? orEmpty(key, readBody, EMPTY);
        offered.delete(key.doc);
        room -= Math.max(body.text.length, MIN_CHARACTERS);
        records.putSummary(key.space, key.doc, body.summary);
        texts.push({ ...key, ...body });
        markIndexed(key);
      }
      records.putTexts(texts);
    });
    if (!isDone) return false;
    for (const [space, id] of done) {
      if (bulkNotes.get(space)?.delete(id) && !bulkNotes.get(space)?.size) bulkNotes.delete(space);
    }
    revision += 1;
    schedule('announce', hasWork() ? BULK_ANNOUNCE_MS : 0, noteChanges.emit);
    if (hasWork()) restartBackground(0);
    return true;
  }

  function workInTurn() {
    if (checkpointer.running) void checkpointer.running.then(() => restartBackground(0));
    else work();
  }

  function markRows(
    space: SpaceId,
    table: 'notes' | 'folders',
    ids: readonly string[] | ReadonlySet<string>,
    mayWait = false,
  ) {
    const all = [...ids];
    const isBulk = mayWait && table === 'notes' && all.length > MAX_AT_ONCE;
    // Texts are indexed in the order of their ids. With rows in that order too, few pages change.
    mark(isBulk ? bulkNotes : dirty[table], space, isBulk ? all.sort() : all);
    if (isBulk) restartBackground(0);
    else schedule('rows', 0, refresh);
  }

  function markSpace(space: SpaceId) {
    areSmartFoldersDirty ||= space === PERSONAL_SPACE;
    markRows(space, 'folders', rows.all(space, 'folders'));
    markRows(space, 'notes', rows.all(space, 'notes'), true);
  }

  spaces.onRowsChanged(({ space, table, ids, isLocal }) => {
    if (table === 'shares') (ids as Set<SpaceId>).forEach(markSpace);
    else if (table === 'smartFolders') areSmartFoldersDirty = true;
    // In a shared space, what was in a folder that goes moves to the top.
    else if (table === 'folders' && space !== PERSONAL_SPACE) markSpace(space);
    else if (table !== 'erased') markRows(space, table, ids, !isLocal);
  });
  writer.onProblem((problem) => problem === null && schedule('rows', 0, refresh));
  log.onChange(({ space, doc, kind }) => {
    // Marked even if no row changed, as that is what clears the doc's entry in `unindexed`.
    if (doc === 'workspace') return markRows(space, 'notes', []);
    offered.delete(doc);
    if (kind === 'removed') return;
    if (kind === 'created') return schedule('texts', BULK_ANNOUNCE_MS, workInTurn);
    if (kind === 'received' && dirty.summaries.size > MAX_AT_ONCE / 5) {
      return schedule('texts', 0, workInTurn);
    }
    dirty.summaries.set(doc, space);
    schedule('summaries', SUMMARY_DELAY_MS, refresh);
    if (kind !== 'edited' || !log.isOpen({ space, doc })) return;
    typingUntil = performance.now() + TYPING_MS;
    restartBackground(pauseBeforeIndexing(log, { space, doc }));
  });

  return {
    refresh,
    /** Bulk work takes shorter turns while this holds. */
    isTyping,
    /** Takes up what a crash, or a rebuild of the index, left undone. */
    resume() {
      db.column<SpaceId>("SELECT space FROM unindexed WHERE doc = 'workspace'").forEach(markSpace);
      work();
    },
    /** Gives titles now to notes that are on screen and still waiting their turn. */
    hurry(keys: readonly { space: SpaceId; doc: NoteId }[]) {
      const waiting = keys.filter(({ space, doc }) =>
        db.value('SELECT 1 FROM unindexed WHERE space = ? AND doc = ?', space, doc),
      );
      if (waiting.length > 0) {
        attempt(() =>
          waiting.forEach((key) => records.putSummary(key.space, key.doc, readSummary(key))),
        );
      }
    },
    /** Indexes one note's text ahead of its turn. */
    indexNow(key: { space: SpaceId; doc: NoteId }) {
      refresh();
      attempt(() => {
        records.putTexts([{ ...key, ...orEmpty(key, readBody, EMPTY) }]);
        markIndexed(key);
      });
      revision += 1;
      noteChanges.emit();
    },
    /** Saves reading a note that was just stored, for a caller who has read it already. */
    offer: (id: NoteId, digest: BodyDigest) => void offered.set(id, digest),
    prepareSearch() {
      work(SEARCH_CATCH_UP_MS, SEARCH_CATCH_UP_TEXTS);
      return revision;
    },
    /** Resolves once everything stored so far is listed and searchable. */
    async catchUp() {
      await checkpointer.running;
      while (!isClosed && work() && hasWork()) {
        await (checkpointer.running ?? new Promise(setImmediate));
      }
    },
    /** How many notes are waiting, where that is enough to notice. */
    backlog() {
      const count = db.value<number>('SELECT count(*) FROM unindexed') ?? 0;
      return count > MAX_AT_ONCE || bulkNotes.size > 0 ? count : 0;
    },
    onNotesChanged: noteChanges.subscribe,
    onFoldersChanged: folderChanges.subscribe,
    /** Calls back for a note that a second space holds too. */
    onConflict: conflicts.subscribe,
    close() {
      work(SEARCH_CATCH_UP_MS, 1);
      isClosed = true;
      for (const timer of Object.values(timers)) clearTimeout(timer);
    },
  };
}

export type Indexer = ReturnType<typeof createIndexer>;
