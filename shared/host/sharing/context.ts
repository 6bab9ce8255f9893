import type { Library } from '../../notes/library.js';
import type { Network } from '../../workspace/ports/socket.js';
import type { Queue } from '../../workspace/queue.js';
import type { Storage } from '../storage.js';
import type { Memberships } from './memberships.js';
import type { OwnRelay } from './own-relay.js';
import type { Retirement } from './retirement.js';
import type { ShareKeys } from './share-keys.js';
import type { Vault } from './vault.js';

/** What the parts of sharing work with. */
export type SharingContext = {
  storage: Storage;
  library: Library;
  vault: Vault;
  network: Network;
  relay: OwnRelay;
  memberships: Memberships;
  shareKeys: ShareKeys;
  retirement: Retirement;
  /** Changes of keys and relays run in this queue, so that each finds the last one complete. */
  accountChanges: Queue;
  /** Aborted when the host closes. */
  signal: AbortSignal;
  /** Makes hosting and the running syncs match the vault, after that has changed. */
  restart: () => Promise<void>;
  /** Something that the overview reports may have changed. */
  onChange: () => void;
};
