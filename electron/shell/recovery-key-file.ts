import { app, dialog, type BrowserWindow } from 'electron';
import { join } from 'node:path';
import { writeFile } from 'node:fs/promises';
import { writeWhole } from '../../node/writing.js';
import { describeRecoveryKey } from '../../shared/notes/sync-text.js';

/** Asks where to save the key, as a file that only its owner can read. Resolves to whether it was saved. */
export async function saveRecoveryKey(window: BrowserWindow, key: string) {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(app.getPath('documents'), 'Russet recovery key.txt'),
    filters: [{ name: 'Text', extensions: ['txt'] }],
  });
  if (canceled) return false;
  await writeWhole(filePath, (to) => writeFile(to, describeRecoveryKey(key), { mode: 0o600 }));
  return true;
}
