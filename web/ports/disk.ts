// Where a browser keeps the notes: in the origin's private file system, or else in memory.
import type { Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import { encodeUtf8 } from '../../shared/workspace/bytes.js';
import type { Durability } from '../../shared/workspace/ports/durability.js';
import { createQueue } from '../../shared/workspace/queue.js';
import { createMemoryFiles, createPrivateFiles, type FileStore } from './file-store.js';
import { FIRST_SCREEN_FILE, STORAGE_FOLDER } from './storage-folder.js';
import { loadSqlite, toDatabase, type WebDatabase } from './sqlite.js';

const CACHE_KB = 16 * 1024;
/** The files of a tab that has just closed or crashed stay locked for a moment. */
const LOCKED_FILES = { tries: 50, waitMs: 100 };

export type Disk = {
  db: WebDatabase;
  durability: Durability;
  files: FileStore;
  /** Replaces what the page shows as it starts, and leaves nothing of what was there. */
  keepFirstScreen: (markup: string) => void;
  close: () => void;
};

export async function openMemoryDisk(): Promise<Disk> {
  const sqlite = await loadSqlite();
  const db = toDatabase(sqlite, new sqlite.oo1.DB(':memory:'));
  db.exec('PRAGMA secure_delete = ON');
  return {
    db,
    durability: { syncToDisk: async () => {}, runningCheckpoint: () => undefined },
    files: createMemoryFiles(),
    keepFirstScreen() {},
    close: db.close,
  };
}

async function openPool(sqlite: Sqlite3Static) {
  const options = {
    directory: `${STORAGE_FOLDER}/database`,
    // Without this, SQLite answers any failure to open its files by deleting them.
    preserveOnInitFailure: true,
    forceReinitIfPreviouslyFailed: true,
    // The database, its WAL, and a journal while the WAL is turned on. Each costs time at every start.
    initialCapacity: 3,
    verbosity: 0,
  };
  for (let tries = 1; ; tries += 1) {
    try {
      return await sqlite.installOpfsSAHPoolVfs(options);
    } catch (error) {
      if (tries === LOCKED_FILES.tries) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, LOCKED_FILES.waitMs));
  }
}

/** `undefined` if this browser offers no such storage, as in a private window or on plain http. */
async function openFolder() {
  if (!globalThis.FileSystemFileHandle?.prototype.createSyncAccessHandle) return undefined;
  const root = await navigator.storage.getDirectory().catch(() => undefined);
  return root?.getDirectoryHandle(STORAGE_FOLDER, { create: true });
}

/** `undefined` if there is no lasting storage. Only one worker of an origin can have it open. */
export async function openLastingDisk(): Promise<Disk | undefined> {
  const [sqlite, folder] = await Promise.all([loadSqlite(), openFolder()]);
  if (!folder) return undefined;
  const pool = await openPool(sqlite);
  const db = toDatabase(sqlite, new pool.OpfsSAHPoolDb('/russet.db'));
  // With no shared memory to be had, a WAL needs exclusive locking.
  db.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
    PRAGMA journal_size_limit = 8388608; PRAGMA wal_autocheckpoint = 2000;
    PRAGMA secure_delete = ON; PRAGMA cache_size = -${CACHE_KB}`);

  /** SQLite flushes the whole WAL at a commit under `FULL`. This one changes nothing. */
  async function syncToDisk() {
    const version = db.value<number>('PRAGMA user_version');
    try {
      db.exec(`PRAGMA synchronous = FULL; PRAGMA user_version = ${version}`);
    } finally {
      db.exec('PRAGMA synchronous = NORMAL');
    }
  }

  const ownFiles = createPrivateFiles(folder);
  const firstScreenWrites = createQueue();

  async function writeFirstScreen(markup: string) {
    const writer = await ownFiles.create(FIRST_SCREEN_FILE);
    try {
      writer.write(encodeUtf8(markup));
    } finally {
      writer.close();
    }
  }

  return {
    db,
    keepFirstScreen(markup) {
      firstScreenWrites
        .run(() => writeFirstScreen(markup))
        .catch((error: unknown) => console.error('Could not keep the first screen:', error));
    },
    durability: { syncToDisk, runningCheckpoint: () => undefined },
    files: createPrivateFiles(await folder.getDirectoryHandle('attachments', { create: true })),
    close() {
      db.close();
      pool.pauseVfs();
    },
  };
}
