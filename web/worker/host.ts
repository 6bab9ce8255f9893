// The browser's host: the portable one on the web's ports.
import { createHost, type HostSettings, type PortableHost } from '../../shared/host/host.js';
import type { Hosting } from '../../shared/host/ports/hosting.js';
import { HOST_TABLES } from '../../shared/host/storage.js';
import type { Timers } from '../../shared/workspace/ports/timers.js';
import { BLOBS_TABLE, createWebBlobs, type WebBlobs } from '../ports/blobs.js';
import { webCodecs } from '../ports/codecs.js';
import type { Disk } from '../ports/disk.js';
import { createWebSecrets, SECRETS_TABLE } from '../ports/secrets.js';
import { setUpTables } from '../ports/sqlite.js';

const NO_HOSTING: Hosting = {
  start: () => Promise.reject(new Error('A browser cannot be a relay.')),
  folderId: () => 'browser',
  search: async () => [],
};

export type WebHost = PortableHost & Pick<Disk, 'keepFirstScreen'> & { blobs: WebBlobs };

/** The host closes the disk when it closes. */
export function createWebHost(disk: Disk, timers: Timers, settings: HostSettings): WebHost {
  const { db, durability, files, keepFirstScreen } = disk;
  setUpTables(db, HOST_TABLES + BLOBS_TABLE + SECRETS_TABLE);
  const blobs = createWebBlobs(db, files);
  const host = createHost(
    {
      db,
      durability,
      codecs: webCodecs,
      timers,
      onDamage: () => console.error('Something that this browser has stored is damaged.'),
      blobs,
      secrets: createWebSecrets(db, durability),
      loadNetwork: async () => (await import('../ports/network.js')).webNetwork,
      hosting: NO_HOSTING,
      async clearCopies() {
        keepFirstScreen('');
        await blobs.removeLeftovers();
      },
    },
    settings,
  );
  let isClosed = false;

  return {
    ...host,
    blobs,
    keepFirstScreen,
    close() {
      if (isClosed) return;
      isClosed = true;
      host.close();
      disk.close();
    },
  };
}
