import { app } from 'electron';
import type { Host } from '../host.js';
import type { AppWindow } from './app-window.js';
import { confirmLosingChanges } from './dialogs.js';
import type { Windows } from './windows.js';

/**
 * Asks before Russet quits while a failed write is waiting to be tried again. Ordinary saving does
 * not depend on this. Returns a function to call with each window.
 */
export function guardUnsavedChanges({ saving }: Host, windows: Windows) {
  // Quitting closes the last window, and closing that quits, but one answer is enough.
  let isLossAccepted = false;

  function mayEnd() {
    saving.retry();
    if (saving.problem === null) return true;
    isLossAccepted ||= confirmLosingChanges(windows.front?.native, saving.problem);
    return isLossAccepted;
  }

  app.on('before-quit', (event) => {
    if (mayEnd()) return;
    event.preventDefault();
    if (!windows.front) windows.showMain();
  });

  return ({ native }: AppWindow) =>
    native.on('close', (event) => {
      if (windows.all.length === 1 && !mayEnd()) event.preventDefault();
    });
}
