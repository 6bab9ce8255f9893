import { app, nativeTheme, powerMonitor, session } from 'electron';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../node/log.js';
import { callsOn } from '../cli/calls.js';
import { serveLocalSocket } from '../cli/local-socket.js';
import { createBlobs } from '../../node/blobs.js';
import { DataFolderBusyError, DataFolderDamagedError } from '../../node/data-folder.js';
import { openHost, type Host } from '../host.js';
import type { AppWindow } from './app-window.js';
import { createDevicePresence } from '../../shared/host/device-presence.js';
import { serveAttachments } from './file-protocol.js';
import { sendEvent } from './ipc-door.js';
import { systemKeyring } from './keyring.js';
import { guardLockedNotes } from './locked-notes.js';
import { logFailures } from './logging.js';
import { createQuickNote } from './quick-note.js';
import {
  isRepairRequested,
  offerRepairOnDamage,
  offerRepairOrQuit,
  repairNow,
} from './repairing.js';
import { createSpellingLanguages } from './spelling-languages.js';
import { installTextMenu } from './text-menu.js';
import { guardUnsavedChanges } from './unsaved-guard.js';
import { serveWindow } from './serve-window.js';
import type { Windows } from './windows.js';

/** A command may hold the data folder for a moment. */
const BUSY_WAIT_MS = 10_000;
const BUSY_RETRY_MS = 100;
/** The rows, sync and the mirror wait this long after the page has loaded, to let the note show. */
const BACKGROUND_DELAY_MS = 600;

const resolveProxy = (url: string) => session.defaultSession.resolveProxy(url);

async function openHostWhenFree(dataDir: string) {
  const deadline = Date.now() + BUSY_WAIT_MS;
  for (;;) {
    try {
      if (isRepairRequested(dataDir)) await repairNow(dataDir);
      return openHost({ dataDir, sync: { keyring: systemKeyring, resolveProxy } });
    } catch (error) {
      if (error instanceof DataFolderDamagedError) return offerRepairOrQuit(dataDir, error.message);
      if (!(error instanceof DataFolderBusyError) || Date.now() > deadline) throw error;
    }
    await sleep(BUSY_RETRY_MS);
  }
}

function followTheme({ preferences }: Host) {
  function apply() {
    nativeTheme.themeSource = preferences.get('theme');
  }
  if (preferences.get('theme') !== 'system') apply();
  preferences.observe((key) => {
    if (key === 'theme') apply();
  });
}

async function afterFirstPaint(windows: Windows) {
  const contents = windows.front?.contents;
  if (contents?.isLoading()) {
    await new Promise<void>((resolve) =>
      contents.once('did-stop-loading', resolve).once('destroyed', resolve),
    );
  }
  await sleep(BACKGROUND_DELAY_MS);
}

/** Runs the page's first queries while its process is still starting, so that they are quick later. */
function readAhead({ actions, preferences }: Host, windows: Windows) {
  windows.front?.contents.once('did-navigate', () => {
    const query = { scope: preferences.get('scope'), sort: preferences.get('sort'), search: '' };
    // A failure comes again when the page asks, and is reported then.
    void Promise.allSettled([
      actions.countNotes({}),
      actions.listNotes({ query, offset: 0, limit: 1 }),
    ]);
  });
}

async function startSync(host: Host, preloaded: Promise<void>) {
  host.withSync((sync) => {
    powerMonitor.on('resume', sync.reconnect);
    void sync.start();
  });
  if (!host.hasSecrets()) return;
  await preloaded;
  await host.loadSync();
}

/** Opens the data folder and puts it at the windows' service. */
export async function startServices({
  dataDir,
  windows,
  log,
}: {
  dataDir: string;
  windows: Windows;
  log: Log;
}) {
  let locks: Host['locks'] | undefined = undefined;
  // Before any wait: a page that has loaded does not learn of a scheme that is added later.
  serveAttachments(createBlobs(dataDir), (hash) => locks?.current()?.openFile(hash));
  const host = await openHostWhenFree(dataDir);
  locks = host.locks;
  guardLockedNotes(host);
  app.on('will-quit', host.close);
  const guard = guardUnsavedChanges(host, windows);
  followTheme(host);
  logFailures(host, log);
  offerRepairOnDamage(host);
  host.backups.start();
  host.checkpointer.start();
  readAhead(host, windows);
  await host.welcome();

  const preloaded = host.storage.spaces
    .preload(afterFirstPaint(windows))
    .catch((error: unknown) => console.error('Could not load the notes’ rows:', error));
  // The windows can do without sync and without the local socket, so a failure is only logged.
  startSync(host, preloaded).catch((error: unknown) =>
    console.error('Could not start sync:', error),
  );
  serveLocalSocket(dataDir, callsOn(host)).then(
    (stop) => app.prependListener('will-quit', stop),
    (error: unknown) => console.error('Commands will not reach the app:', error),
  );
  if (host.mirror.folder()) void preloaded.then(host.mirror.start);
  const presence = createDevicePresence(host, windows, ({ contents }, peers) =>
    sendEvent(contents, 'peers', peers),
  );
  const quickNote = createQuickNote(host, windows);
  const spelling = createSpellingLanguages(host);

  return {
    serve(window: AppWindow) {
      if (!window.native.isDestroyed()) {
        guard(window);
        installTextMenu(window);
      }
      return serveWindow(window, { host, windows, presence, quickNote, spelling, log });
    },
  };
}
