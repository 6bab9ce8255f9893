import { app } from 'electron';
import { join } from 'node:path';
import { installAppMenu } from './shell/app-menu.js';
import { refuseToStart } from './shell/dialogs.js';
import { openIpcDoor, sendEvent } from './shell/ipc-door.js';
import { bringToFront, openMainWindow } from './shell/main-window.js';
import { lockDownSession } from './shell/security.js';
import { installDictionary } from './shell/spelling.js';
import { findDataDir, prepareDataFolder } from './store/data-folder.js';

async function start() {
  const dataDir = findDataDir(process.argv, process.env);
  prepareDataFolder(dataDir);
  // Chromium keeps its single-instance lock here, so other data folders can be open beside this.
  app.setPath('userData', join(dataDir, 'chromium'));
  if (!app.requestSingleInstanceLock()) return app.exit(0);

  installDictionary();
  const menu = installAppMenu((id) => sendEvent(window.webContents, 'command', id));
  await app.whenReady();
  lockDownSession();
  const window = openMainWindow(dataDir);
  app.on('second-instance', () => bringToFront(window));
  app.on('activate', () => bringToFront(window));

  // The host loads while the window's own process starts.
  const services = import('./shell/services.js').then(({ startServices }) =>
    startServices({ dataDir, window, onEnabledCommands: menu.setEnabled }),
  );
  openIpcDoor(window.webContents, services);
  await services;
}

start().catch(refuseToStart);
