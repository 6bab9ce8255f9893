// The life of the tab that owns the storage, until it hands over, updates or forgets.
import { startApp } from '../../renderer/start.js';
import { afterStartUp } from '../../renderer/start-up.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { STORAGE_FOLDER } from '../ports/storage-folder.js';
import { createBridge } from './bridge.js';
import { clientUrl, tabLink, takeLinkFromAddress } from './links.js';
import type { Ownership } from './ownership.js';
import { showScreen } from './screens.js';
import { createStatus } from './status.js';
import { removeServiceWorker, restartAsNewVersion, watchForUpdates } from './updates.js';
import { followVisibleArea } from './visible-area.js';
import type { Opened, WorkerClient } from './worker-client.js';

/** After this long out of sight, a phone may have cut the connections without a word. */
const STALE_AFTER_MS = 10_000;
/** Long enough to take a photo or to fetch a password, and come back to a locked note. */
const CLOSE_LOCKED_AFTER_MS = 60_000;

function followVisibility(worker: WorkerClient) {
  let hiddenAt = 0;
  addEventListener('online', worker.wake);
  document.addEventListener('visibilitychange', () => {
    if (document.hidden) {
      hiddenAt = Date.now();
      return;
    }
    // By the clock, as timers stand still while a phone sleeps.
    const awayMs = Date.now() - hiddenAt;
    if (awayMs > CLOSE_LOCKED_AFTER_MS) void worker.request('closeLockedNotes', {});
    if (awayMs > STALE_AFTER_MS) worker.wake();
  });
}

export async function runTab({
  worker,
  opened,
  ownership,
  link = tabLink.read(),
  onShown,
}: {
  worker: WorkerClient;
  opened: Opened;
  ownership: Ownership;
  link: string | undefined;
  onShown: () => void;
}) {
  const status = createStatus(worker, opened);
  let isClosing = false;

  /** Resolves to whether it closed the host, which it cannot do twice. */
  async function close(options?: { isForced: boolean }) {
    if (isClosing) return false;
    isClosing = true;
    // This ends a word that is being composed, and lets no more be typed.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    document.body.inert = true;
    try {
      await new Promise((resolve) => setTimeout(resolve));
      await worker.close(options);
    } catch (error) {
      isClosing = false;
      throw error;
    } finally {
      document.body.inert = false;
    }
    status.stopGuarding();
    await app.stop();
    return true;
  }

  /** The other tab goes on asking until it is answered. */
  async function handOver() {
    if (worker.isAddingFile() || !(await close())) return;
    ownership.release();
    showScreen('handedOver');
  }

  async function takeUpdate() {
    if (worker.isAddingFile()) throw new Error('Wait until the file has been added.');
    if (await close()) await restartAsNewVersion();
  }

  async function forget() {
    if (!(await close({ isForced: true }))) return;
    try {
      tabLink.remove();
      if (!opened.isInMemory) {
        const root = await navigator.storage.getDirectory();
        await root.removeEntry(STORAGE_FOLDER, { recursive: true });
      }
      await removeServiceWorker();
      showScreen('forgotten');
    } catch (error) {
      showScreen('failed', `Not everything could be removed. ${messageOf(error)}`);
    }
    ownership.release();
  }

  const bridge = createBridge(worker, {
    clientUrl,
    isNew: opened.isNew && !link,
    status: status.current,
    onStatus: status.onChange,
    isServedBy: async (each) => (await worker.readRelayOf(each))?.host === location.host,
    keepFirstScreen: worker.keepFirstScreen,
    takeUpdate,
    forget,
  });
  Object.assign(window, { russet: bridge });
  followVisibleArea();
  followVisibility(worker);
  const app = await startApp(bridge);
  onShown();

  // Tabs that hold their notes in memory have nothing in common, so any number can run.
  if (opened.isInMemory) ownership.release();
  else ownership.onAsked(handOver);
  if (link) bridge.openAddress(link);
  addEventListener('hashchange', () => {
    // A tab that has handed over leaves the link there, for when it loads again.
    const next = !isClosing && takeLinkFromAddress();
    if (next) bridge.openAddress(next);
  });
  await afterStartUp;
  if (!opened.isInMemory) await watchForUpdates(status.markUpdateWaiting);
}
