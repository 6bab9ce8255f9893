import { actions } from '../../shared/notes/actions.js';
import { preferences as preferenceDefinitions } from '../../shared/notes/preferences.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { bindActions, createKv, type OpenDocument } from '../../shared/workspace/index.js';
import { databasePath, prepareDataFolder } from './data-folder.js';
import { openDatabase } from './database.js';
import { createLibrary } from './library.js';
import { lockDataFolder } from './lock.js';
import { createIndexer } from './note-index/indexer.js';
import { createIndexQueries } from './note-index/queries.js';
import { ensureIndexTables } from './note-index/tables.js';
import { createSettingsStorage } from './settings.js';
import { createSpaces } from './spaces.js';
import type { Sqlite } from './sqlite.js';
import { createUpdateLog } from './update-log.js';
import { createWriter } from './writer.js';

const TRASH_CHECK_INTERVAL_MS = 60 * 60 * 1000;

type HostOptions = { dataDir: string; now?: () => number };

/** Takes ownership of a data folder. It needs no Electron, and several can run in one process. */
export function openHost({ dataDir, now = Date.now }: HostOptions) {
  prepareDataFolder(dataDir);
  const unlock = lockDataFolder(dataDir);
  let db: Sqlite | undefined;
  try {
    db = openDatabase(dataDir);
    return createHost({ db, dataDir, now, unlock });
  } catch (error) {
    db?.close();
    unlock();
    throw error;
  }
}

function createHost({
  db,
  dataDir,
  now,
  unlock,
}: Required<HostOptions> & { db: Sqlite; unlock: () => void }) {
  ensureIndexTables(db);
  const writer = createWriter(db, `${databasePath(dataDir)}-wal`);
  const settings = createSettingsStorage(db, writer);
  const log = createUpdateLog(db, writer);
  const spaces = createSpaces(log, now);
  const indexer = createIndexer({ db, writer, log, spaces, now });
  const queries = createIndexQueries(db, now, indexer.prepareSearch);

  function index() {
    indexer.refresh();
    return queries;
  }

  const library = createLibrary({ spaces, log, index, settings, now });
  const boundActions = bindActions(actions, library);
  const preferences = createKv(preferenceDefinitions, settings);

  indexer.resume();
  library.settleDrafts();
  library.eraseExpired();
  const trashTimer = setInterval(library.eraseExpired, TRASH_CHECK_INTERVAL_MS).unref();
  let isClosed = false;

  async function openBody(id: NoteId): Promise<OpenDocument> {
    const body = await library.spaceOfNote(id).documents.notes.body.open(id);
    const { close } = body;
    body.close = () => {
      close();
      if (!isClosed) library.settleDraft(id);
    };
    return body;
  }

  return {
    actions: boundActions,
    preferences,
    openBody,
    folders: () => index().folders(),
    onNotesChanged: indexer.onNotesChanged,
    onFoldersChanged: indexer.onFoldersChanged,
    saving: writer as Pick<typeof writer, 'problem' | 'onProblem' | 'retry'>,
    /** For storage, sync and tests. */
    storage: { db, log, spaces },

    /** In a new data folder, adds the welcome note and selects it. */
    async welcome() {
      if (!library.claimWelcome()) return;
      const [{ welcomeNote }, { writeDocument }] = await Promise.all([
        import('./welcome.js'),
        import('../../shared/richtext/fragment.js'),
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
      spaces.closeBodies();
      indexer.close();
      spaces.close();
      writer.close();
      db.close();
      unlock();
    },
  };
}

export type Host = ReturnType<typeof openHost>;
