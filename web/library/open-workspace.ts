// `russet/workspace/web`. Every name here is a promise to others, and is in docs/workspace.md.
import { messageOf } from '../../shared/workspace/errors.js';
import { STORAGE_TABLES } from '../../shared/workspace/storage/storage.js';
import {
  createStoredWorkspace,
  type StoredWorkspace,
} from '../../shared/workspace/stored-workspace.js';
import {
  checkSyncSettings,
  type SyncSettings,
} from '../../shared/workspace/sync/workspace-sync.js';
import type { WorkspaceDefinition } from '../../shared/workspace/workspace.js';
import { webCodecs } from '../ports/codecs.js';
import { webNetwork } from '../ports/network.js';
import { loadSqlite, setUpTables } from '../ports/sqlite.js';
import { createWebTimers } from '../ports/timers.js';
import { openJournal, type Journal } from './journal.js';
import { openJournaledDatabase } from './journaled-database.js';

/** A page that has just been reloaded may find its own earlier lock, for a moment. */
const LOCK_WAIT_MS = 2000;

export type OpenWorkspaceOptions = {
  /** Names this workspace's storage within the origin. */
  dataDir: string;
  /** It can be added to a workspace that has been used without it. */
  sync?: SyncSettings;
};

/** Resolves to the function that unlocks. */
function lock(name: string, dataDir: string) {
  if (!navigator.locks) throw new Error('A workspace can be stored only on https or localhost.');
  const options = { signal: AbortSignal.timeout(LOCK_WAIT_MS) };
  return new Promise<() => void>((resolve, reject) => {
    const hold = () => new Promise<void>(resolve);
    navigator.locks.request(name, options, hold).catch((cause: unknown) => {
      reject(new Error(`Another tab or worker is using the workspace in ${dataDir}.`, { cause }));
    });
  });
}

/** Opens a workspace in a page or a worker. Rejects if another one has it open, or it cannot be stored. */
export async function openWorkspace<TDefinition extends WorkspaceDefinition>(
  definition: TDefinition,
  { dataDir, sync }: OpenWorkspaceOptions,
): Promise<StoredWorkspace<TDefinition>> {
  if (typeof dataDir !== 'string' || dataDir === '') {
    throw new TypeError('`dataDir` must be a name.');
  }
  if (sync) checkSyncSettings(sync);
  const name = `russet/workspace ${dataDir}`;
  const sqlite = await loadSqlite();
  const unlock = await lock(name, dataDir);
  let opened: Journal | undefined;

  try {
    const journal = await openJournal(name);
    opened = journal;
    const db = openJournaledDatabase(sqlite, journal);
    setUpTables(db, STORAGE_TABLES);
    const ports = {
      db,
      durability: { syncToDisk: journal.flush, runningCheckpoint: () => undefined },
      codecs: webCodecs,
      timers: createWebTimers(),
      onDamage: () => console.error(`Something in the workspace in ${dataDir} is damaged.`),
      close: db.close,
    };
    const workspace = createStoredWorkspace(
      definition,
      ports,
      sync && { network: webNetwork, settings: sync },
    );
    const closeDatabase = workspace.close;
    let isClosed = false;

    async function flush() {
      try {
        await journal.flush();
      } catch (cause) {
        throw new Error(`Some changes could not be saved. ${messageOf(cause)}`, { cause });
      }
    }

    workspace.close = async () => {
      if (isClosed) return;
      await flush();
      await closeDatabase();
      await flush();
      isClosed = true;
      journal.close();
      unlock();
    };
    return workspace;
  } catch (error) {
    opened?.close();
    unlock();
    throw error;
  }
}
