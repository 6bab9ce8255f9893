import { app, BrowserWindow, dialog, type WebContents } from 'electron';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../node/writing.js';
import { safeStem } from '../../shared/notes/file-names.js';

export const printPage = (contents: WebContents) =>
  new Promise<void>((resolve, reject) =>
    contents.print({}, (isPrinted, reason) =>
      isPrinted || /cancel/i.test(reason)
        ? resolve()
        : reject(new Error(`Could not print: ${reason}`)),
    ),
  );

/** Asks where to save the page as it would print. Resolves to whether it was saved. */
export async function savePageAsPdf(contents: WebContents, title: string) {
  const window = BrowserWindow.fromWebContents(contents);
  if (!window) return false;
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(app.getPath('documents'), `${safeStem(title, 'Note')}.pdf`),
    filters: [{ name: 'PDF', extensions: ['pdf'] }],
  });
  if (canceled) return false;
  const pageSize = ['US', 'CA', 'MX', 'PH'].includes(app.getLocaleCountryCode()) ? 'Letter' : 'A4';
  const pdf = await contents.printToPDF({ pageSize, generateTaggedPDF: true });
  await writeWhole(filePath, (to) => writeFile(to, pdf));
  return true;
}
