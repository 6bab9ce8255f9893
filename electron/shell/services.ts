import { app, nativeTheme, powerMonitor, type BrowserWindow } from 'electron';
import { setTimeout as sleep } from 'node:timers/promises';
import { callsOn } from '../cli/calls.js';
import { serveLocalSocket } from '../cli/local-socket.js';
import { DataFolderBusyError } from '../store/data-folder.js';
import { openHost, type Host } from '../store/host.js';
import { confirmLosingChanges } from './dialogs.js';
import { serveAttachments } from './file-protocol.js';
import { systemKeyring } from './keyring.js';
import { installTextMenu } from './text-menu.js';
import { createWindowSession } from './window-session.js';

/** A command may hold the data folder for a moment. */
const BUSY_WAIT_MS = 10_000;
/** Sync waits this long after the page has loaded, so that it does not slow the first paint. */
const SYNC_DELAY_MS = 600;

async function openHostWhenFree(dataDir: string) {
  for (const deadline = Date.now() + BUSY_WAIT_MS; ; await sleep(100)) {
    try {
      return openHost({ dataDir, sync: { keyring: systemKeyring } });
    } catch (error) {
      if (!(error instanceof DataFolderBusyError) || Date.now() > deadline) throw error;
    }
  }
}

/** Saving never waits for this. It only keeps the window open while a failed write is waiting. */
function guardUnsavedChanges(window: BrowserWindow, { saving }: Host) {
  window.on('close', (event) => {
    saving.retry();
    if (saving.problem !== null && !confirmLosingChanges(window, saving.problem))
      event.preventDefault();
  });
}

function followTheme({ preferences }: Host) {
  const apply = () => (nativeTheme.themeSource = preferences.get('theme'));
  if (preferences.get('theme') !== 'system') apply();
  preferences.observe((key) => key === 'theme' && apply());
}

async function startSync(window: BrowserWindow, host: Host) {
  host.withSync((sync) => {
    powerMonitor.on('resume', sync.reconnect);
    void sync.start();
  });
  if (!host.hasSecrets()) return;
  const { webContents } = window;
  if (webContents.isLoading())
    await new Promise<void>((resolve) => webContents.once('did-stop-loading', resolve));
  await sleep(SYNC_DELAY_MS);
  await host.loadSync();
}

/** Opens the data folder and puts it at the window's service. Returns how to answer the window. */
export async function startServices({
  dataDir,
  window,
  onEnabledCommands,
}: {
  dataDir: string;
  window: BrowserWindow;
  onEnabledCommands: (ids: readonly string[]) => void;
}) {
  const host = await openHostWhenFree(dataDir);
  app.on('will-quit', host.close);
  guardUnsavedChanges(window, host);
  followTheme(host);
  serveAttachments(host.attachments.blobs);
  installTextMenu(window);
  await host.welcome();

  // The window can do without either.
  startSync(window, host).catch((error: unknown) => console.error('Could not start sync:', error));
  serveLocalSocket(dataDir, callsOn(host)).then(
    (stop) => app.prependListener('will-quit', stop),
    (error: unknown) => console.error('Commands will not reach the app:', error),
  );
  return createWindowSession({ host, contents: window.webContents, onEnabledCommands });
}
