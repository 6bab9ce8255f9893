// The desktop's host: the portable one on Node's ports, with files and backups added.
import { hostname } from 'node:os';
import { createBlobs, type BlobFiles } from '../node/blobs.js';
import type { Checkpointer } from '../node/checkpointer.js';
import type { DamageAlarm } from '../node/damage.js';
import type { ResolveProxy } from '../node/network/routes.js';
import { createSecretFile, type OpenKeyring } from '../node/secret-file.js';
import { openStoragePorts, type NodeStoragePorts } from '../node/storage-ports.js';
import { createHost, type HostPorts, type PortableHost } from '../shared/host/host.js';
import type { FolderId } from '../shared/notes/workspace.js';
import { bindActions } from '../shared/workspace/index.js';
import type { Timers } from '../shared/workspace/ports/timers.js';
import { databasePath, refuseKnownDamage, secretsPath } from './data-folder.js';
import { TABLES } from './database.js';
import { fileActions, type FileActions } from './files/actions.js';
import type { HostServices } from './files/host-services.js';
import { createJobs } from './files/jobs.js';
import { createMirror } from './files/mirror/service.js';
import { createHosting, type HostingOptions } from './hosting.js';
import { createBackups, type Backups } from './recovery/backups.js';

export type HostOptions = {
  dataDir: string;
  now?: () => number;
  timers?: Timers;
  sync?: {
    /** Asked only when there is a secret to keep, as asking can make the system prompt. */
    keyring?: OpenKeyring;
    /** Only the app can read the system's proxy settings. */
    resolveProxy?: ResolveProxy;
    hosting?: HostingOptions;
    computerName?: string;
    roomFillBytes?: number;
  };
};

export type Host = PortableHost & {
  dataDir: string;
  blobs: BlobFiles;
  checkpointer: Checkpointer;
  damage: DamageAlarm;
  /** The actions that need a file system: import, export and the mirror's. */
  fileActions: FileActions;
  mirror: ReturnType<typeof createMirror>;
  backups: Backups;
  /** Cancels running jobs, and gives up the data folder. Closing twice is harmless. */
  close: () => void;
};

/** Takes ownership of a data folder. It needs no Electron, and several can run in one process. */
export function openHost(options: HostOptions): Host {
  const { dataDir, timers } = options;
  const storagePorts = openStoragePorts(databasePath(dataDir), {
    tables: TABLES,
    timers,
    refuseKnownDamage: () => refuseKnownDamage(dataDir),
  });
  try {
    return createDesktopHost(storagePorts, options);
  } catch (error) {
    storagePorts.close();
    throw storagePorts.damage.explain(error);
  }
}

function createDesktopHost(
  storagePorts: NodeStoragePorts,
  { dataDir, now = Date.now, sync = {} }: HostOptions,
): Host {
  const { checkpointer, damage } = storagePorts;
  const blobs = createBlobs(dataDir);
  blobs.clearIncoming();
  const ports: HostPorts = {
    ...storagePorts,
    blobs,
    secrets: createSecretFile(secretsPath(dataDir), sync.keyring),
    async loadNetwork() {
      const { createNetwork } = await import('../node/network/network.js');
      return createNetwork(sync.resolveProxy);
    },
    hosting: createHosting(dataDir, sync.hosting ?? {}),
    async clearCopies(cleared) {
      await mirror.clearLocked(cleared);
      await backups.clear(cleared.docs);
    },
  };
  const host = createHost(ports, {
    now,
    isMac: process.platform === 'darwin',
    computerName: () => sync.computerName ?? hostname().replace(/\.local$/, ''),
    roomFillBytes: sync.roomFillBytes,
  });
  const { storage, library, indexer, attachments, preferences } = host;

  const services: HostServices = {
    dataDir,
    storage,
    library,
    indexer,
    attachments,
    blobs,
    collapseFolder(id: FolderId) {
      preferences.set('collapsedFolderIds', [...preferences.get('collapsedFolderIds'), id]);
    },
  };
  const jobs = createJobs();
  const mirror = createMirror(services);
  const isWritingInBulk = () => jobs.isAnyRunning() || indexer.backlog() > 0;
  const backups = createBackups({ dataDir, storage, damage }, isWritingInBulk);
  let isClosed = false;

  return {
    ...host,
    dataDir,
    blobs,
    checkpointer,
    damage,
    fileActions: bindActions(fileActions, { ...services, jobs, mirror }),
    mirror,
    backups,
    close() {
      if (isClosed) return;
      isClosed = true;
      jobs.cancelAll();
      mirror.close();
      backups.close();
      host.close();
      storagePorts.close();
    },
  };
}
