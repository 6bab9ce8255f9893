// Puts locked notes together. docs/locks.md gives the model.
//
// A password that is given in a window is remembered for all windows, until they have been idle for a
// while. The `russet` command and MCP never get the use of it. A command gives the password with each
// call.
import type { History, Library } from '../../notes/library.js';
import { LOCK_IDLE_MINUTES } from '../../notes/limits.js';
import type { LockActions } from '../../notes/locks.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId } from '../../notes/workspace.js';
import type { OpenDocument } from '../../workspace/index.js';
import type { Attachments } from '../attachments/attachments.js';
import type { Indexer } from '../note-index/indexer.js';
import type { Storage } from '../storage.js';
import type { LockContext } from './context.js';
import { createLockActions } from './lock-actions.js';
import type { LockState } from './lock-state.js';
import { createOpenKeys } from './open-keys.js';
import { createOpenNotes } from './open-notes.js';
import { openPasswordKeys } from './password.js';
import { createScrubber, type ClearCopies } from './scrub.js';
import { createPlainSealer } from './seal-plain.js';
import { createSealedDocs } from './sealed-doc.js';
import { createSealedFiles, type OpenedFile } from './sealed-files.js';
import { createSettler } from './settle.js';
import { createUpkeep, type Upkeep } from './upkeep.js';

const IDLE_MS = LOCK_IDLE_MINUTES * 60 * 1000;

export type LockParts = {
  storage: Storage;
  library: Library;
  indexer: Indexer;
  attachments: Attachments;
  state: LockState;
  clearCopies: ClearCopies;
  /** The windows' keys have been opened or closed. */
  onKeysChanged: () => void;
  /** A sealed copy of the file with this plain hash has arrived. */
  onFileArrived: (hash: string) => void;
  onProblem: (warning: string) => void;
};

export type LockService = {
  forCommands: LockActions;
  forWindows: LockActions;

  /** Opens the locked notes to windows. Rejects if the password is wrong. */
  openKeys: (password: string) => Promise<void>;
  closeKeys: () => void;
  /** Someone is using a window, so the idle time starts again. */
  keepKeysOpen: () => void;
  /** Whether windows may show a locked note now. */
  canOpen: (id: NoteId) => boolean;
  areKeysOpen: () => boolean;

  openBody: (id: NoteId) => Promise<OpenDocument>;
  history: History;
  openFile: (hash: string) => OpenedFile | undefined;
  settle: Upkeep['run'];
  close: () => void;
};

export function createLockService(parts: LockParts): LockService {
  const { storage, library, indexer, attachments, state, clearCopies } = parts;
  const { spaces, scheduler } = storage;
  const personal = spaces.get(PERSONAL_SPACE);
  const locks = spaces.locks();
  const windowKeys = createOpenKeys();
  const sealedDocs = createSealedDocs(storage.log);
  const context: LockContext = {
    storage,
    library,
    attachments,
    personal,
    locks,
    sealedDocs,
    windowKeys,
  };
  const files = createSealedFiles(context, state);
  const plain = createPlainSealer(context, files);
  const openNotes = createOpenNotes(context);
  const scrubber = createScrubber(context, { indexer, files, state, clearCopies });
  const settler = createSettler(context, { files, plain, scrubber, state });
  const upkeep = createUpkeep(context, {
    settler,
    scrubber,
    files,
    state,
    onSealedDocChanged: refreshSoon,
    onProblem: parts.onProblem,
  });
  const idleTimer = scheduler.createTimer(closeKeys, { isBackground: true });

  /** Not at once, as the sealed doc is in the middle of its change. */
  function refreshSoon(id: NoteId) {
    queueMicrotask(() => {
      try {
        openNotes.refresh(id);
      } catch (error) {
        console.error(`Could not read a change to locked note ${id}:`, error);
      }
    });
  }

  function closeKeys() {
    idleTimer.stop();
    windowKeys.clear();
    // Also if there were none, as a window may hold a password that was typed and not yet sent.
    parts.onKeysChanged();
  }

  personal.tables.locks.observe((lockIds) => {
    for (const lockId of lockIds) {
      const lock = personal.tables.locks.get(lockId);
      if (lock) refreshSoon(lock.noteId);
    }
  });
  attachments.blobs.onArrival((sealedHash) => {
    const row = files.rows().find((each) => each.sealedHash === sealedHash);
    if (row) parts.onFileArrived(row.hash);
  });

  return {
    forCommands: createLockActions(context, { plain, settler }, createOpenKeys()),
    forWindows: createLockActions(context, { plain, settler }, windowKeys),

    async openKeys(password) {
      windowKeys.add(await openPasswordKeys(personal, password));
      idleTimer.restart(IDLE_MS);
      upkeep.recheckAll();
      parts.onKeysChanged();
    },
    closeKeys,
    keepKeysOpen() {
      if (idleTimer.isSet) idleTimer.restart(IDLE_MS);
    },
    canOpen: (id) => locks.activeOf(id).every(windowKeys.pairOf),
    areKeysOpen: () => windowKeys.count() > 0,

    openBody: openNotes.open,
    history: openNotes.history,
    openFile: files.open,
    settle: upkeep.run,
    close() {
      openNotes.closeAll();
      idleTimer.stop();
      windowKeys.clear();
      upkeep.close();
    },
  };
}
