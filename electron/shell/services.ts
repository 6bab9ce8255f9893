import { app, type BrowserWindow } from 'electron';
import { openHost, type Host } from '../store/host.js';
import { confirmLosingChanges } from './dialogs.js';
import { installTextMenu } from './text-menu.js';
import { createWindowSession } from './window-session.js';

/** Saving never waits for this. It only keeps the window open while a failed write is waiting. */
function guardUnsavedChanges(window: BrowserWindow, { saving }: Host) {
  window.on('close', (event) => {
    saving.retry();
    if (saving.problem !== null && !confirmLosingChanges(window, saving.problem))
      event.preventDefault();
  });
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
  const host = openHost({ dataDir });
  app.on('will-quit', host.close);
  guardUnsavedChanges(window, host);
  installTextMenu(window);
  await host.welcome();
  return createWindowSession({ host, contents: window.webContents, onEnabledCommands });
}
