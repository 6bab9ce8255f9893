import { app, BrowserWindow, dialog, type WebContents } from 'electron';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../node/writing.js';
import { safeStem } from '../../shared/notes/file-names.js';

/** The countries that print on Letter paper, and not on A4. */
const LETTER_COUNTRIES = ['US', 'CA', 'MX', 'PH'];

/** Resolves also if the user cancels. */
export function printPage(contents: WebContents) {
  return new Promise<void>((resolve, reject) => {
    contents.print({}, (isPrinted, reason) => {
      if (isPrinted || /cancel/i.test(reason)) resolve();
      else reject(new Error(`Could not print: ${reason}`));
    });
  });
}

/** Asks where to save the page as it would print. Resolves to whether it was saved. */
export async function savePageAsPdf(contents: WebContents, title: string) {
  const window = BrowserWindow.fromWebContents(contents);
  if (!window) return false;
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(app.getPath('documents'), `${safeStem(title, 'Note')}.pdf`),
    filters: [{ name: 'PDF', extensions: ['pdf'] }],
  });
  if (canceled) return false;
  const pageSize = LETTER_COUNTRIES.includes(app.getLocaleCountryCode()) ? 'Letter' : 'A4';
  const pdf = await contents.printToPDF({ pageSize, generateTaggedPDF: true });
  await writeWhole(filePath, (to) => writeFile(to, pdf));
  return true;
}
