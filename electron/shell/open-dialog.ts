import { dialog, type BrowserWindow, type OpenDialogOptions } from 'electron';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Host } from '../host.js';

/** Each remembers a folder of its own. */
type Purpose = 'attach' | 'import' | 'mirror';

async function existingFolder(path: unknown) {
  if (typeof path !== 'string') return undefined;
  const stats = await stat(path).catch(() => undefined);
  return stats?.isDirectory() ? path : undefined;
}

/**
 * Asks for files or folders, and resolves to none if the user cancels. It starts where they last
 * chose one, as Electron 43 and later would start in Downloads every time.
 */
export async function choosePaths(
  { storage: { settings } }: Host,
  window: BrowserWindow,
  purpose: Purpose,
  options: OpenDialogOptions,
) {
  // Not a preference, as a page may read and set those.
  const setting = `lastFolder.${purpose}`;
  const defaultPath = await existingFolder(settings.get(setting));
  const { filePaths } = await dialog.showOpenDialog(window, {
    ...options,
    ...(defaultPath && { defaultPath }),
  });
  if (filePaths[0]) settings.set(setting, dirname(filePaths[0]));
  return filePaths;
}
