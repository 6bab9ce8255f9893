import {
  app,
  dialog,
  BrowserWindow,
  type MessageBoxOptions,
  type MessageBoxSyncOptions,
} from 'electron';
import { tmpdir } from 'node:os';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../shared/workspace/errors.js';
import { DataFolderError } from '../../node/data-folder.js';

/** Attaches the message to a window if there is one, so that the window cannot cover it. */
export function showMessage(options: MessageBoxOptions) {
  const window = BrowserWindow.getFocusedWindow() ?? BrowserWindow.getAllWindows()[0];
  const all = { title: 'Russet', ...options };
  return window ? dialog.showMessageBox(window, all) : dialog.showMessageBox(all);
}

/** Says why Russet cannot start, on stderr and in a dialog, and exits. */
export async function refuseToStart(error: unknown) {
  console.error(error instanceof DataFolderError ? error.message : error);
  // Showing a dialog starts Chromium, which must not write into a folder that was refused.
  const scratch = app.isReady() ? undefined : mkdtempSync(join(tmpdir(), 'russet-'));
  if (scratch) app.setPath('userData', scratch);
  await app.whenReady();
  await showMessage({
    type: 'error',
    message: 'Russet cannot open your notes',
    detail: messageOf(error),
    buttons: ['Quit'],
  });
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  app.exit(1);
}

export function confirmLosingChanges(window: BrowserWindow | undefined, problem: string) {
  const options: MessageBoxSyncOptions = {
    type: 'warning',
    title: 'Russet',
    message: 'Your latest changes are not saved yet',
    detail: `${problem} Russet keeps trying for as long as it is open. If you quit now, those changes are lost.`,
    buttons: ['Keep Russet Open', 'Quit and Lose Changes'],
    defaultId: 0,
    cancelId: 0,
  };
  const choice = window
    ? dialog.showMessageBoxSync(window, options)
    : dialog.showMessageBoxSync(options);
  return choice === 1;
}
