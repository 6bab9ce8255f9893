import { existsSync } from 'node:fs';
import { nodeTimers } from '../node/timers.js';
import type { Timers } from '../shared/workspace/ports/timers.js';
import { actions } from '../shared/notes/actions.js';
import { preferences as preferenceDefinitions } from '../shared/notes/preferences.js';
import type { FolderId, NoteId, SpaceId } from '../shared/notes/workspace.js';
import {
  bindActions,
  createKv,
  createSignal,
  type OpenDocument,
} from '../shared/workspace/index.js';
import { fileActions } from './files/actions.js';
import { createJobs } from './files/jobs.js';
import { createMirror } from './files/mirror/service.js';
import type { Sync, SyncOptions } from '../shared/host/sharing/service.js';
import { createAttachments } from '../shared/host/attachments/attachments.js';
import { explainDamage } from '../shared/workspace/storage/damage.js';
import { secretsPath } from './data-folder.js';
import { createHistory } from '../shared/host/history/history.js';
import { createLibrary } from '../shared/host/library.js';
import { createLostNotes } from '../shared/host/lost-notes.js';
import { createIndexer } from '../shared/host/note-index/indexer.js';
import { createIndexQueries } from '../shared/host/note-index/queries.js';
import { createNotices } from '../shared/host/notices.js';
import { createBackups } from './recovery/backups.js';
import { openStorage, type Storage } from '../shared/host/storage.js';
import { createStrays } from '../shared/host/orphaned-notes.js';
import { createUndoHistories } from '../shared/host/undo-histories.js';

const TRASH_CHECK_INTERVAL_MS = 60 * 60 * 1000;

export type HostOptions = {
  dataDir: string;
  now?: () => number;
  timers?: Timers;
  sync?: SyncOptions;
};

/** Takes ownership of a data folder. It needs no Electron, and several can run in one process. */
export function openHost({ dataDir, now = Date.now, timers = nodeTimers, sync }: HostOptions) {
  const storage = openStorage(dataDir, now, timers);
  try {
    return createHost(storage, sync);
  } catch (error) {
    storage.close();
    throw explainDamage(error, storage.damage, dataDir);
  }
}

function createHost(storage: Storage, syncOptions: SyncOptions = {}) {
  const indexer = createIndexer(storage);
  const queries = createIndexQueries(storage, indexer);
  const notices = createNotices(storage);
  const history = createHistory(storage, notices);
  const attachments = createAttachments(storage);
  const lostNotes = createLostNotes(storage, notices);
  const syncLoads = createSignal<Sync>();
  let sync: Sync | undefined;
  let openingSync: Promise<Sync> | undefined;
  let isClosed = false;

  function index() {
    indexer.refresh();
    return queries;
  }

  async function openSync() {
    const { createSync } = await import('../shared/host/sharing/service.js');
    const { openVault } = await import('../shared/host/sharing/vault.js');
    const vault = await openVault(storage.dataDir, syncOptions.keyring);
    if (isClosed) throw new Error('Russet is closing.');
    const parts = { storage, library, indexer, strays, lostNotes, attachments, vault };
    sync = createSync(parts, syncOptions);
    syncLoads.emit(sync);
    return sync;
  }

  /** Sync's code loads when it is first needed, so a device that never syncs never pays for it. */
  async function loadSync(): Promise<Sync> {
    if (isClosed) throw new Error('Russet is closing.');
    if (sync) return sync;
    openingSync ??= openSync().finally(() => (openingSync = undefined));
    return openingSync;
  }

  /** Whether this device knows all that others have done in a space: always, if it has no others. */
  const isUpToDate = (space: SpaceId) =>
    sync?.isUpToDate(space) ||
    storage.db.value('SELECT 1 FROM sync_spaces WHERE space = ?', space) === undefined;

  const library = createLibrary(storage, index, {
    sync: loadSync,
    history,
    notices,
    indexNow: indexer.indexNow,
    lostNotes,
    isUpToDate,
  });
  const strays = createStrays(storage, library, lostNotes, isUpToDate);
  const boundActions = bindActions(actions, library);
  const jobs = createJobs();
  const backups = createBackups(storage, () => jobs.isAnyRunning() || indexer.backlog() > 0);
  const preferences = createKv(preferenceDefinitions, storage.settings);
  const collapseFolder = (id: FolderId) =>
    preferences.set('collapsedFolderIds', [...preferences.get('collapsedFolderIds'), id]);
  const fileParts = { storage, library, indexer, attachments, collapseFolder };
  const mirror = createMirror(fileParts);

  indexer.onConflict(strays.suspect);
  indexer.resume();
  library.settleDrafts();
  library.eraseExpired();
  const trashTimer = setInterval(library.eraseExpired, TRASH_CHECK_INTERVAL_MS).unref();

  /** The index is enough while a space is not loaded, as nothing can have changed in it. */
  function spaceOfBody(id: NoteId) {
    const listed = index().spaceOf('notes', id);
    return listed && !storage.spaces.isLoaded(listed) ? listed : library.spaceOfNote(id).id;
  }

  async function openBody(id: NoteId): Promise<OpenDocument> {
    const body = await storage.spaces.bodiesOf(spaceOfBody(id)).open(id);
    const { close } = body;
    body.close = () => {
      close();
      if (isClosed) return;
      library.settleDraft(id);
      strays.poke();
    };
    return body;
  }

  return {
    actions: boundActions,
    fileActions: bindActions(fileActions, { ...fileParts, jobs, mirror }),
    mirror,
    backups,
    preferences,
    attachments,
    undoHistories: createUndoHistories(storage.spaces),
    notices,
    openBody,
    closedBodies: {
      read(doc: NoteId) {
        const key = { space: spaceOfBody(doc), doc };
        return storage.log.isOpen(key) ? [] : storage.log.read(key);
      },
      onChange: storage.log.onChange,
    },
    folders: () => index().folders(),
    onNotesChanged: indexer.onNotesChanged,
    onFoldersChanged: indexer.onFoldersChanged,
    whenIndexed: indexer.catchUp,
    saving: storage.writer as Pick<Storage['writer'], 'problem' | 'onProblem' | 'retry'>,
    /** For sync and tests. */
    storage,
    loadSync,
    /** Whether sync has ever been set up here, or something joined. */
    hasSecrets: () => existsSync(secretsPath(storage.dataDir)),
    /** Calls back with sync once its code has loaded, or at once if it has. */
    withSync: (use: (sync: Sync) => void) =>
      sync ? (use(sync), () => {}) : syncLoads.subscribe(use),

    /** In a new data folder, adds the welcome note and selects it. */
    async welcome() {
      if (!library.claimWelcome()) return;
      const [{ welcomeNote }, { writeDocument }] = await Promise.all([
        import('../shared/host/welcome.js'),
        import('../shared/richtext/fragment.js'),
      ]);
      const id = await boundActions.createNote({ folderId: null, text: '' });
      const body = await openBody(id);
      writeDocument(body.asRichText(), welcomeNote());
      body.close();
      preferences.set('openNoteId', id);
    },

    close() {
      if (isClosed) return;
      isClosed = true;
      clearInterval(trashTimer);
      jobs.cancelAll();
      mirror.close();
      backups.close();
      sync?.close();
      strays.close();
      storage.spaces.closeBodies();
      indexer.close();
      storage.close();
    },
  };
}

export type Host = ReturnType<typeof openHost>;
