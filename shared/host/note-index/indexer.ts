// Keeps the index in step with the update log. A change waits in one of two lanes:
//
//   prompt       Rows, and the titles of edited notes. They are indexed before anything is read from
//                the index, or else a moment after the change. They wait in memory, in `prompt`.
//   background   Whole texts, and rows that came from another device in bulk. They are indexed a
//                slice at a time, once typing pauses. Texts wait in the `unindexed` table.
//
// That table is written with each update, so it also shows what a crash left undone in either lane.
// The index has transactions of its own, after the log's, so a failure here never stops a save.
import type { BodyKey } from '../../notes/library.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { FolderId, NoteId, SpaceId } from '../../notes/workspace.js';
import { createSignal, type Unsubscribe } from '../../workspace/index.js';
import type { Slice, Timer } from '../../workspace/scheduler.js';
import { workspaceOf } from '../../workspace/storage/doc-key.js';
import type { DocChange } from '../../workspace/storage/log-types.js';
import { pauseBeforeIndexing, type BodyDigest } from '../body-text.js';
import type { RowsChanged } from '../spaces.js';
import type { Storage } from '../storage.js';
import { createBodyIndexer } from './bodies.js';
import { mergeSegments } from './merging.js';
import { createIndexRecords } from './records.js';
import { createRowIndexer, type FolderChange } from './rows.js';

const SUMMARY_DELAY_MS = 120;
const TEXT_DELAY_MS = 1000;
const RETRY_MS = 2000;
/** Longer slices index much faster, as each commit has a fixed cost. Typing gets short ones. */
const SLICE_MS = { typing: 10, idle: 60 };
/** Someone counts as typing for this long after a keystroke. */
const TYPING_MS = 3000;
/** What a search may spend on texts that are waiting, and how many it takes in on any machine. */
const BEFORE_SEARCH = { ms: 100, texts: 10 };
/** More rows or titles than this from another device at once are bulk. */
const BULK = { rows: 100, summaries: 20 };
/** During bulk work, the list is told to refresh this seldom. */
const BULK_ANNOUNCE_MS = 400;

export type Indexer = {
  /** Indexes all that is in the prompt lane. */
  refresh: () => void;
  /** Takes up what a crash, or a rebuild of the index, left undone. */
  resume: () => void;
  /** Gives titles now to those of these notes that are waiting in the background. */
  indexTitlesNow: (keys: readonly BodyKey[]) => void;
  /** Indexes one note's text ahead of its turn. */
  indexNow: (key: BodyKey) => void;
  /** Saves reading a note that was just stored, for a caller who has read it already. */
  offer: (id: NoteId, digest: BodyDigest) => void;
  /** Takes in some waiting texts. Returns a number that changes whenever the index does. */
  prepareSearch: () => number;
  /** Resolves once everything stored so far is listed and searchable. */
  catchUp: () => Promise<void>;
  /** How many notes are waiting, where that is enough to notice. */
  backlog: () => number;
  /** Bulk work takes shorter turns while this holds. */
  isTyping: () => boolean;
  /** Call when something else has changed what a search finds. */
  markChanged: () => void;
  /** Calls back when a note has gained an attachment. */
  onFilesAdded: (listener: () => void) => Unsubscribe;
  onNotesChanged: (listener: () => void) => Unsubscribe;
  onFoldersChanged: (listener: (changes: FolderChange[]) => void) => Unsubscribe;
  /** Calls back for a note that a second space holds too. */
  onConflict: (listener: (key: BodyKey) => void) => Unsubscribe;
  close: () => void;
};

/** Row ids by space. A space with no ids has had a change to its workspace doc, but to no such row. */
type RowIds = Map<SpaceId, Set<string>>;

function addIds(rowIds: RowIds, space: SpaceId, ids: Iterable<string>) {
  const inSpace = rowIds.get(space) ?? new Set();
  for (const id of ids) inSpace.add(id);
  rowIds.set(space, inSpace);
}

const createPromptLane = () => ({
  notes: new Map() as RowIds,
  folders: new Map() as RowIds,
  summaries: new Map<NoteId, SpaceId>(),
  hasSmartFolders: false,
});

/** @param isDownloading whether sync is taking in what a relay held when it connected */
export function createIndexer(storage: Storage, isDownloading = () => false): Indexer {
  const { db, writer, log, spaces, unindexed, scheduler, durability } = storage;
  const noteChanges = createSignal();
  const folderChanges = createSignal<FolderChange[]>();
  const conflicts = createSignal<BodyKey>();
  const fileAdditions = createSignal();
  const records = createIndexRecords(db, fileAdditions.emit);
  const rows = createRowIndexer(storage, records, conflicts.emit);
  const bodies = createBodyIndexer(storage, records);
  const timers = {
    rows: scheduler.createTimer(refresh),
    summaries: scheduler.createTimer(refresh),
    background: scheduler.createTimer(workAfterCheckpoint),
    announce: scheduler.createTimer(noteChanges.emit),
  };

  let prompt = createPromptLane();
  const bulkNotes: RowIds = new Map();
  let revision = 0;
  let typingUntil = 0;
  /** Texts are waiting for a download to end. Reading a note comes before finding it. */
  let isPaused = false;
  let isClosed = false;

  const isTyping = () => scheduler.now() < typingUntil;
  const hasBackgroundWork = () => bulkNotes.size > 0 || unindexed.nextNote() !== undefined;

  function start(timer: Timer, delayMs: number) {
    if (!isClosed) timer.start(delayMs);
  }

  function restartBackground(delayMs: number) {
    if (!isClosed) timers.background.restart(delayMs);
  }

  /** Runs `change` once the log is saved, so that the index is never ahead of it. Returns if it did. */
  function tryToWrite(change: () => void) {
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

  /** A space that is behind stays marked, or a crash would leave its unannounced rows unindexed. */
  function markRowsIndexed(space: SpaceId) {
    if (spaces.isWhole(space)) unindexed.remove(workspaceOf(space));
  }

  function indexPromptLane() {
    const folders: FolderChange[] = [];
    let hasChanged = prompt.hasSmartFolders;
    for (const [space, ids] of prompt.folders) {
      for (const id of ids) folders.push(rows.indexFolder(space, id as FolderId));
    }
    if (prompt.hasSmartFolders) {
      records.putSmartFolders(spaces.get(PERSONAL_SPACE).tables.smartFolders.getAll());
    }
    for (const [space, ids] of prompt.notes) {
      for (const id of ids) rows.indexNote(space, id as NoteId);
      if (ids.size > 0) hasChanged = true;
      if (!bulkNotes.has(space)) markRowsIndexed(space);
    }
    for (const [doc, space] of prompt.summaries) {
      if (bodies.indexSummary({ space, doc })) hasChanged = true;
    }
    return { folders, hasChanged: hasChanged || folders.length > 0 };
  }

  function refresh() {
    if (prompt.notes.size + prompt.folders.size + prompt.summaries.size === 0) return;
    let result = { folders: [] as FolderChange[], hasChanged: false };
    const isWritten = tryToWrite(() => {
      result = indexPromptLane();
    });
    if (!isWritten) return;
    prompt = createPromptLane();
    start(timers.background, TEXT_DELAY_MS);
    if (result.folders.length > 0) folderChanges.emit(result.folders);
    if (!result.hasChanged) return;
    revision += 1;
    const isImporting = bodies.offered.size > 0;
    if (isImporting) start(timers.announce, BULK_ANNOUNCE_MS);
    else noteChanges.emit();
  }

  /** Adds to `done` each note that it indexes. Returns whether that was all of them. */
  function indexBulkNotes(slice: Slice, done: BodyKey[]) {
    for (const [space, ids] of bulkNotes) {
      for (const doc of ids as Set<NoteId>) {
        if (!slice.hasTime() && done.length > 0) return false;
        rows.indexNote(space, doc);
        done.push({ space, doc });
      }
      markRowsIndexed(space);
    }
    return true;
  }

  /** Works on both lanes for about `sliceMs`. Returns whether the index could be written. */
  function work(sliceMs = isTyping() ? SLICE_MS.typing : SLICE_MS.idle, minTexts = 0) {
    refresh();
    if (prompt.notes.size > 0) return false;
    if (!hasBackgroundWork()) return true;

    const slice = scheduler.startSlice(sliceMs);
    const done: BodyKey[] = [];
    const isWritten = tryToWrite(() => {
      if (!indexBulkNotes(slice, done)) return;
      // Merging comes before more texts, unless someone is waiting for those.
      const isUrgent = minTexts > 0;
      const isMerged = mergeSegments(db, () => !isUrgent && slice.hasTime());
      if (isMerged || isUrgent) bodies.indexWaitingTexts(slice, minTexts);
    });
    if (!isWritten) return false;

    for (const { space, doc } of done) {
      bulkNotes.get(space)?.delete(doc);
      if (bulkNotes.get(space)?.size === 0) bulkNotes.delete(space);
    }
    revision += 1;
    const hasMore = hasBackgroundWork();
    start(timers.announce, hasMore ? BULK_ANNOUNCE_MS : 0);
    if (hasMore) restartBackground(0);
    return true;
  }

  function workAfterCheckpoint() {
    const checkpoint = durability.runningCheckpoint();
    isPaused = isDownloading() && (bulkNotes.size > 0 || unindexed.count() > BULK.rows);
    if (checkpoint) {
      void checkpoint.then(() => restartBackground(0));
    } else if (isPaused && bulkNotes.size === 0) {
      // The list then gives titles to the rows that it shows.
      noteChanges.emit();
      restartBackground(BULK_ANNOUNCE_MS);
    } else {
      work();
    }
  }

  function addPromptRows(space: SpaceId, table: 'notes' | 'folders', ids: Iterable<string>) {
    addIds(prompt[table], space, ids);
    start(timers.rows, 0);
  }

  function addNotesMaybeInBulk(space: SpaceId, ids: string[]) {
    if (ids.length <= BULK.rows) return addPromptRows(space, 'notes', ids);
    // Texts are indexed in the order of their ids. With rows in that order too, few pages change.
    addIds(bulkNotes, space, ids.sort());
    restartBackground(0);
  }

  function addWholeSpace(space: SpaceId) {
    if (space === PERSONAL_SPACE) prompt.hasSmartFolders = true;
    addPromptRows(space, 'folders', rows.allIds(space, 'folders'));
    addNotesMaybeInBulk(space, rows.allIds(space, 'notes'));
  }

  function onRowsChanged({ space, table, ids, isLocal }: RowsChanged) {
    switch (table) {
      case 'notes':
        return isLocal ? addPromptRows(space, table, ids) : addNotesMaybeInBulk(space, [...ids]);
      case 'folders':
        // In a shared space, what was in a folder that goes moves to the top.
        return space === PERSONAL_SPACE ? addPromptRows(space, table, ids) : addWholeSpace(space);
      case 'shares':
        return (ids as Set<SpaceId>).forEach(addWholeSpace);
      case 'smartFolders':
        prompt.hasSmartFolders = true;
    }
  }

  function onDocChanged({ space, doc, kind }: DocChange) {
    // Even if no row changed, as that is what takes the workspace out of `unindexed`.
    if (doc === 'workspace') return addPromptRows(space, 'notes', []);
    bodies.offered.delete(doc);
    if (kind === 'removed') return;
    if (kind === 'created') return start(timers.background, BULK_ANNOUNCE_MS);
    const isBulk = kind === 'received' && (isPaused || prompt.summaries.size > BULK.summaries);
    if (isBulk) return start(timers.background, 0);
    prompt.summaries.set(doc, space);
    start(timers.summaries, SUMMARY_DELAY_MS);
    if (kind !== 'edited' || !log.isOpen({ space, doc })) return;
    typingUntil = scheduler.now() + TYPING_MS;
    restartBackground(pauseBeforeIndexing(log, { space, doc }));
  }

  spaces.onRowsChanged(onRowsChanged);
  log.onChange(onDocChanged);
  writer.onProblem((problem) => {
    if (problem === null) start(timers.rows, 0);
  });

  return {
    refresh,
    resume() {
      unindexed.spaces().forEach(addWholeSpace);
      work();
    },
    indexTitlesNow(keys) {
      const waiting = keys.filter(unindexed.has);
      if (waiting.length > 0) tryToWrite(() => waiting.forEach(bodies.indexSummary));
    },
    indexNow(key) {
      refresh();
      tryToWrite(() => bodies.indexText(key));
      revision += 1;
      noteChanges.emit();
    },
    offer: (id, digest) => bodies.offered.set(id, digest),
    prepareSearch() {
      work(BEFORE_SEARCH.ms, BEFORE_SEARCH.texts);
      return revision;
    },
    async catchUp() {
      await durability.runningCheckpoint();
      while (!isClosed && work() && hasBackgroundWork()) {
        await (durability.runningCheckpoint() ?? scheduler.waitForNextTurn());
      }
    },
    backlog() {
      const count = unindexed.count();
      return count > BULK.rows || bulkNotes.size > 0 ? count : 0;
    },
    isTyping,
    markChanged() {
      revision += 1;
      start(timers.announce, BULK_ANNOUNCE_MS);
    },
    onFilesAdded: fileAdditions.subscribe,
    onNotesChanged: noteChanges.subscribe,
    onFoldersChanged: folderChanges.subscribe,
    onConflict: conflicts.subscribe,
    close() {
      work(BEFORE_SEARCH.ms, 1);
      isClosed = true;
      for (const timer of Object.values(timers)) timer.stop();
    },
  };
}
