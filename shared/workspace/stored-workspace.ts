// A workspace that is stored, and perhaps synced. It stands on the same storage and sync as
// Russet's own notes, as one space. Each runtime has an `openWorkspace` that gives it the ports.
import { sha256 } from '@noble/hashes/sha2.js';
import * as Y from 'yjs';
import { encodeUtf8 } from './bytes.js';
import { createYDoc } from './content/entry.js';
import type { ConnectDocument, DocumentAddress } from './documents.js';
import { createId } from './id.js';
import type { Network } from './ports/socket.js';
import type { Unsubscribe } from './signal.js';
import { workspaceOf, type DocId, type SpaceId } from './storage/doc-key.js';
import type { UpdateLog } from './storage/log-types.js';
import { createDocStorage, type StoragePorts } from './storage/storage.js';
import { syncWorkspace, type SyncSettings, type SyncStatus } from './sync/workspace-sync.js';
import { createWorkspace, type Workspace, type WorkspaceDefinition } from './workspace.js';
import { clientCountOf } from './yjs/store.js';

export type StoredWorkspace<TDefinition extends WorkspaceDefinition> = Omit<
  Workspace<TDefinition>,
  'close'
> & {
  /**
   * Resolves once the relay and this device have all of each other's changes. Rejects, saying why,
   * if the relay cannot be reached or refuses. While it is offline, sync keeps trying by itself.
   */
  whenSynced: () => Promise<void>;
  readonly syncStatus: SyncStatus;
  /** Why changes are not reaching the disk, or `null`. They are kept, and tried again each second. */
  readonly saveProblem: string | null;
  /** Calls back when `syncStatus` or `saveProblem` has changed. */
  observeStatus: (listener: () => void) => Unsubscribe;
  /** Rejects, and leaves the workspace open, if some change cannot be saved. */
  close: () => Promise<void>;
};

/** A doc's id is a hash of its address, as a row's id can be any text and an id on the relay cannot. */
function docIdOf({ table, name, id }: DocumentAddress) {
  return createId<DocId>(sha256(encodeUtf8(JSON.stringify([table, name, id]))));
}

function connectTo(log: UpdateLog, space: SpaceId): ConnectDocument {
  return (address, ydoc) => {
    const key = { space, doc: docIdOf(address) };
    const hasInitialMode = clientCountOf(ydoc) > 0;
    if (hasInitialMode && !log.has(key)) {
      // The log cannot tell a doc's initial mode from its id, so that is stored with the first
      // edit.
      const start = Y.encodeStateAsUpdate(ydoc);
      ydoc.once('update', () => {
        if (!log.has(key)) log.create(key, start);
      });
    }
    return log.bind(key, ydoc);
  };
}

/** The workspace closes the ports when it closes. If this throws, the caller closes them. */
export function createStoredWorkspace<TDefinition extends WorkspaceDefinition>(
  definition: TDefinition,
  ports: StoragePorts & { close: () => void },
  connection?: { network: Network; settings: SyncSettings },
): StoredWorkspace<TDefinition> {
  const storage = createDocStorage(ports, createYDoc);
  const { log, writer } = storage;
  const space = definition.id as SpaceId;
  const ydoc = new Y.Doc();
  const unbind = log.bind(workspaceOf(space), ydoc);
  const workspace = createWorkspace(definition, { ydoc, connectDocument: connectTo(log, space) });
  const sync = connection && syncWorkspace(storage, { space, ydoc, ...connection });
  let isClosed = false;

  function refuseUnsaved() {
    writer.retry();
    if (writer.problem) throw new Error(`Some changes could not be saved. ${writer.problem}`);
  }

  return {
    ...workspace,
    async whenSynced() {
      if (!sync) throw new Error('This workspace was opened without `sync`.');
      await sync.whenSynced();
    },
    get syncStatus(): SyncStatus {
      return sync?.status() ?? { state: 'off' };
    },
    get saveProblem() {
      return writer.problem;
    },
    observeStatus(listener) {
      const stopSync = sync?.onStatus(listener);
      const stopSaving = writer.onProblem(() => listener());
      return () => {
        stopSync?.();
        stopSaving();
      };
    },
    async close() {
      if (isClosed) return;
      refuseUnsaved();
      isClosed = true;
      // Closing a doc may still set its row's time.
      for (const documents of Object.values(workspace.documents)) {
        for (const each of Object.values<{ closeAll: () => void }>(documents)) each.closeAll();
      }
      sync?.close();
      unbind();
      workspace.close();
      writer.close();
      ports.close();
    },
  };
}
