import { app } from 'electron';
import { join } from 'node:path';
import { cacheCompiledCode } from '../node/code-cache.js';
import { cacheFolder } from '../scripts/setup/cache.js';
import { installAppMenu } from './shell/app-menu.js';
import type { AppWindow } from './shell/app-window.js';
import { refuseToStart } from './shell/dialogs.js';
import { openIpcDoor } from './shell/ipc-door.js';
import { followPlatformConventions, listenForAddresses } from './shell/lifecycle.js';
import { startLog } from './shell/logging.js';
import { declarePageScheme, servePage } from './shell/page.js';
import { lockDownSession } from './shell/security.js';
import { installDictionary } from './shell/spelling.js';
import { createWindows } from './shell/windows.js';
import { findDataDir, prepareDataFolder } from './data-folder.js';

async function start() {
  const dataDir = findDataDir(process.argv, process.env);
  prepareDataFolder(dataDir);
  // Chromium keeps its single-instance lock here, so other data folders can be open beside this.
  app.setPath('userData', join(dataDir, 'chromium'));
  if (!app.requestSingleInstanceLock()) return app.exit(0);

  const log = startLog(dataDir);
  const deliverAddresses = listenForAddresses();
  installDictionary();
  declarePageScheme();
  const menu = installAppMenu((id) => {
    const window = windows.front ?? windows.showMain();
    window.tell('command', id);
  });
  await app.whenReady();
  lockDownSession();
  servePage();
  const windows = createWindows(dataDir);
  const main = windows.showMain();
  windows.onFrontChanged(() => menu.setEnabled(windows.front?.enabledCommands));
  followPlatformConventions(windows);

  // A signed package vouches for its code, and must not run any from a folder that others can write.
  if (process.platform === 'linux' || !app.isPackaged) cacheCompiledCode(cacheFolder('code'));
  // The host loads while the window's own process starts.
  const services = import('./shell/services.js').then(({ startServices }) =>
    startServices({ dataDir, windows, log }),
  );
  const door = openIpcDoor();
  function admit(window: AppWindow) {
    const session = services.then(({ serve }) => serve(window));
    door.admit(window.contents, session);
  }
  admit(main);
  windows.onOpen(admit);
  deliverAddresses(windows);
  await services;
}

start().catch(refuseToStart);
