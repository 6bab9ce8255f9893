// `russet/workspace/node`. Every name here is a promise to others, and is in docs/workspace.md.
import { join, resolve } from 'node:path';
import { STORAGE_TABLES } from '../shared/workspace/storage/storage.js';
import {
  createStoredWorkspace,
  type StoredWorkspace,
} from '../shared/workspace/stored-workspace.js';
import { checkSyncSettings, type SyncSettings } from '../shared/workspace/sync/workspace-sync.js';
import type { WorkspaceDefinition } from '../shared/workspace/workspace.js';
import { createNetwork } from './network/network.js';
import { openStoragePorts } from './storage-ports.js';

/** Not the app's `russet.db`, so that the two can never take each other's data for their own. */
const DATABASE_NAME = 'workspace.db';

export type OpenWorkspaceOptions = {
  /** A folder for this workspace's files. It is made if need be. */
  dataDir: string;
  /** It can be added to a folder that has been used without it. */
  sync?: SyncSettings;
};

/** Opens a workspace on the disk. Rejects if another process has the folder open, or it cannot be used. */
export async function openWorkspace<TDefinition extends WorkspaceDefinition>(
  definition: TDefinition,
  { dataDir, sync }: OpenWorkspaceOptions,
): Promise<StoredWorkspace<TDefinition>> {
  if (typeof dataDir !== 'string' || dataDir === '') {
    throw new TypeError('`dataDir` must be the path of a folder.');
  }
  if (sync) checkSyncSettings(sync);
  const ports = openStoragePorts(join(resolve(dataDir), DATABASE_NAME), { tables: STORAGE_TABLES });
  try {
    const connection = sync && { network: createNetwork(), settings: sync };
    return createStoredWorkspace(definition, ports, connection);
  } catch (error) {
    ports.close();
    throw ports.damage.explain(error);
  }
}
