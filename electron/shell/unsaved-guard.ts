import { app } from 'electron';
import type { Host } from '../host.js';
import type { AppWindow } from './app-window.js';
import { confirmLosingChanges } from './dialogs.js';
import type { Windows } from './windows.js';

/**
 * Saving never waits for this. It only keeps Russet open while a failed write is waiting.
 * Returns what to call with each window.
 */
export function guardUnsavedChanges({ saving }: Host, windows: Windows) {
  // Quitting closes the last window, and closing that quits, but one answer is enough.
  let isLossAccepted = false;

  function mayEnd() {
    saving.retry();
    if (saving.problem === null) return true;
    return (isLossAccepted ||= confirmLosingChanges(windows.front?.native, saving.problem));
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
