import { createSignal, type Unsubscribe } from '../../workspace/index.js';
import type { Network } from '../../workspace/ports/socket.js';
import { shareRun } from '../../workspace/share-run.js';
import type { Hosting } from '../ports/hosting.js';
import type { SecretStore } from '../ports/secrets.js';
import type { Sync, SyncParts } from './service.js';

/** Sync's code loads when it is first needed, so a device that never syncs never pays for it. */
export type SyncLoader = {
  load: () => Promise<Sync>;
  /** `undefined` until it has loaded. */
  current: () => Sync | undefined;
  /** Calls back once sync has loaded, or at once if it has. */
  whenLoaded: (use: (sync: Sync) => void) => Unsubscribe;
  close: () => void;
};

export function createSyncLoader(
  ports: { secrets: SecretStore; loadNetwork: () => Promise<Network>; hosting: Hosting },
  hostParts: () => Omit<SyncParts, 'vault' | 'network' | 'hosting'>,
): SyncLoader {
  const loads = createSignal<Sync>();
  let sync: Sync | undefined;
  let isClosed = false;

  function refuseIfClosed() {
    if (isClosed) throw new Error('Russet is closing.');
  }

  async function open() {
    const { createSync } = await import('./service.js');
    const { openVault } = await import('./vault.js');
    const network = await ports.loadNetwork();
    const vault = await openVault(ports.secrets);
    refuseIfClosed();
    sync = createSync({ ...hostParts(), vault, network, hosting: ports.hosting });
    loads.emit(sync);
    return sync;
  }

  const openOnce = shareRun(open);

  return {
    async load() {
      refuseIfClosed();
      return sync ?? openOnce();
    },
    current: () => sync,
    whenLoaded(use) {
      if (!sync) return loads.subscribe(use);
      use(sync);
      return () => {};
    },
    close() {
      isClosed = true;
      sync?.close();
    },
  };
}
