// The locked notes that windows have open. Each is an ordinary body in a second update log, which is
// in memory only. Its edits are sealed into the lock's doc, and new entries there are opened into it.
// So merging and history work for it as for any note.
import * as Y from 'yjs';
import type { History } from '../../notes/library.js';
import { LOCKED } from '../../notes/lock-text.js';
import { notesWorkspace, type LockRow, type NoteId } from '../../notes/workspace.js';
import { totalLength } from '../../workspace/bytes.js';
import { createDocuments } from '../../workspace/documents.js';
import type { OpenDocument } from '../../workspace/index.js';
import { createMemoryTable } from '../../workspace/storage/memory-table.js';
import { createUpdateLog } from '../../workspace/storage/update-log.js';
import type { Write } from '../../workspace/storage/writer.js';
import { emptyDoc } from '../../workspace/yjs/updates.js';
import { bodyLines, bodySummary } from '../body-text.js';
import { createHistory } from '../history/history.js';
import type { LockContext } from './context.js';
import { findLostCells, hasSheet, mergeOpened, reportCrossing } from './merging.js';
import { openEntries, personalKey, type SealedDocs } from './sealed-doc.js';
import { viewSealedVersions } from './sealed-versions.js';
import { createOpener, createSealer, type Open, type Seal } from './sealing.js';

/** Typing must pause for this long before the list gets a new title. */
const TITLE_DELAY_MS = 500;
/** Entries are replaced by the whole state once they take this much more room than that would. */
const SLACK = { ratio: 1.25, bytes: 1024 };
const MAX_ENTRIES_WHILE_OPEN = 1000;
const BASE64_GROWTH = 4 / 3;

/** One lock of an open note. `merged` holds the entries that the body in memory has. */
type OpenLock = {
  row: LockRow;
  doc: ReturnType<SealedDocs['open']>;
  seal: Seal;
  open: Open;
  merged: Set<string>;
};

export type OpenNotes = {
  /** Rejects unless a window has given the note's password. */
  open: (id: NoteId) => Promise<OpenDocument>;
  /** Brings an open note up to date with its sealed docs. */
  refresh: (id: NoteId) => void;
  history: History;
  closeAll: () => void;
};

const writeAtOnce = {
  enqueue({ run, onCommit }: Write) {
    run();
    onCommit?.();
  },
  flush: () => true,
};

export function createOpenNotes(context: LockContext): OpenNotes {
  const { storage, library, attachments, personal, locks, sealedDocs, windowKeys } = context;
  const table = createMemoryTable();
  const log = createUpdateLog({ table, writer: writeAtOnce, createDoc: emptyDoc });
  const history = createHistory(
    {
      ...storage,
      log,
      versions: viewSealedVersions(context, (id) => lockToWrite(id)?.row),
      // A locked note's uses are those of its sealed files, and are kept under its lock's id.
      fileUses: { ...storage.fileUses, usesAnyFile: () => true },
    },
    library.notices,
  );
  const reporters = { history, notices: library.notices };
  const locksByNote = new Map<NoteId, OpenLock[]>();
  const retitled = new Set<NoteId>();
  const titleTimer = storage.scheduler.createTimer(writeTitles);

  const isActive = (noteId: NoteId, lockId: NoteId) =>
    locks.activeOf(noteId).some(({ id }) => id === lockId);

  /**
   * The latest, as an earlier lock's key may have been published. Once that one has been removed too,
   * a last keystroke still goes to it, and is taken back from there.
   */
  function lockToWrite(noteId: NoteId) {
    return locksByNote.get(noteId)?.[0];
  }

  function openLock(lock: LockRow): OpenLock | undefined {
    const pair = windowKeys.pairOf(lock);
    if (!pair) return undefined;
    const seal = createSealer('update', lock.publicKey);
    const open = createOpener('update', pair);
    return { row: lock, doc: sealedDocs.open(lock.id), seal, open, merged: new Set() };
  }

  /** The updates that the note's locks hold and its body in memory lacks. They then count as merged. */
  function takeNewUpdates(noteId: NoteId) {
    const all = locksByNote.get(noteId) ?? [];
    for (const lock of locks.activeOf(noteId)) {
      const added = all.some(({ row }) => row.id === lock.id) ? undefined : openLock(lock);
      if (added) all.push(added);
    }
    all.sort((a, b) => b.row.lockedAt - a.row.lockedAt);
    const fresh = all.map((lock) => {
      const entries = lock.doc.entries().filter((entry) => !lock.merged.has(entry));
      return { lock, opened: openEntries(entries, lock.open) };
    });
    for (const { lock, opened } of fresh) {
      for (const entry of opened.keys()) lock.merged.add(entry);
    }
    return fresh.flatMap(({ opened }) => [...opened.values()]);
  }

  function compact(noteId: NoteId, state: Uint8Array) {
    const lock = lockToWrite(noteId);
    if (!lock || !isActive(noteId, lock.row.id)) return;
    lock.merged = new Set([lock.doc.addState(lock.seal(state), lock.merged)]);
  }

  /** History keeps a cell that was lost here. One that lost as it arrived is only in its entry. */
  function compactOpenNote(noteId: NoteId, state: Uint8Array) {
    const ydoc = log.view(personalKey(noteId));
    const lock = lockToWrite(noteId);
    if (lock && hasSheet(ydoc)) {
      const unplaced = findLostCells(ydoc, [...openEntries(lock.merged, lock.open).values()]);
      reportCrossing(reporters, noteId, { unplaced, mayBeDoubled: false });
    }
    compact(noteId, state);
  }

  function compactIfWorthwhile(noteId: NoteId) {
    const entries = [...(lockToWrite(noteId)?.merged ?? [])];
    if (entries.length <= 1) return;
    const state = log.stateOf(personalKey(noteId));
    const size = totalLength(entries) / BASE64_GROWTH;
    if (size > state.length * SLACK.ratio + SLACK.bytes) compactOpenNote(noteId, state);
  }

  /** While the first line is empty the title stays, or the list would show the second line. */
  function writeTitles() {
    for (const noteId of retitled) {
      const [firstLine = ''] = bodyLines(log, personalKey(noteId));
      if (firstLine.trim() === '') continue;
      const { title } = bodySummary(log, personalKey(noteId));
      for (const lock of locks.activeOf(noteId)) {
        if (lock.title !== title) personal.tables.locks.update(lock.id, { title });
      }
    }
    retitled.clear();
  }

  function retitle(noteId: NoteId) {
    retitled.add(noteId);
    titleTimer.restart(TITLE_DELAY_MS);
  }

  function unload(noteId: NoteId) {
    for (const lock of locksByNote.get(noteId) ?? []) lock.doc.close();
    locksByNote.delete(noteId);
    table.deleteDoc(personalKey(noteId));
  }

  function load(noteId: NoteId) {
    locksByNote.set(noteId, []);
    const updates = takeNewUpdates(noteId);
    const merged = mergeOpened(noteId, updates);
    const state = Y.encodeStateAsUpdate(merged.ydoc);
    table.insert(personalKey(noteId), state);
    // An edit that was sealed without the password may have changed the first line.
    retitle(noteId);
    if (!merged.hasReplayed && merged.unplaced.length === 0 && !merged.mayBeDoubled) return;
    reportCrossing(reporters, noteId, merged);
    compact(noteId, state);
  }

  function connect(noteId: NoteId, ydoc: Y.Doc) {
    try {
      load(noteId);
    } catch (error) {
      unload(noteId);
      throw error;
    }
    const unbind = log.bind(personalKey(noteId), ydoc);
    return () => {
      writeTitles();
      compactIfWorthwhile(noteId);
      unbind();
      unload(noteId);
    };
  }

  function refresh(noteId: NoteId) {
    if (!locksByNote.has(noteId)) return;
    const updates = takeNewUpdates(noteId);
    if (updates.length === 0) return;
    const applyToBody = log.receive(personalKey(noteId), updates);
    applyToBody();
  }

  const documents = createDocuments({
    table: {
      has: () => true,
      touch: (id, _field, updatedAt) => personal.tables.notes.update(id as NoteId, { updatedAt }),
    },
    tableName: 'notes',
    name: 'body',
    now: storage.now,
    options: notesWorkspace.tables.notes.documents.body,
    connect: ({ id }, ydoc) => connect(id as NoteId, ydoc),
  });

  attachments.follow(log);
  log.onWrite((write) => {
    if (write.kind !== 'local') return;
    const lock = lockToWrite(write.key.doc as NoteId);
    lock?.merged.add(lock.doc.addEdit(lock.seal(write.update)));
  });
  log.onChange(({ doc, kind }) => {
    if (kind !== 'edited') return;
    const noteId = doc as NoteId;
    retitle(noteId);
    const isLong = (lockToWrite(noteId)?.merged.size ?? 0) > MAX_ENTRIES_WHILE_OPEN;
    if (isLong) compactOpenNote(noteId, log.stateOf(personalKey(noteId)));
  });

  return {
    async open(id) {
      if (!locks.activeOf(id).every(windowKeys.pairOf)) throw new Error(LOCKED);
      refresh(id);
      return documents.open(id);
    },
    refresh,
    history,
    closeAll() {
      documents.closeAll();
      titleTimer.stop();
    },
  };
}
