// macOS and Windows check spelling themselves. On Linux, Chromium would download a dictionary,
// so Russet brings an English one, and leaves Chromium nowhere to download from until the user
// asks for another language.
import { app } from 'electron';
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { builtPath } from './page.js';

/** The name under which Chromium looks for it. */
const DICTIONARY = 'en-US-10-1.bdic';

/** A download from here fails without a connection. */
export const NO_DOWNLOADS = 'about:blank#';

/** Call before the app is ready. */
export function installDictionary() {
  app.on('session-created', (session) => {
    session.setSpellCheckerDictionaryDownloadURL(NO_DOWNLOADS);
    if (process.platform === 'linux') session.setSpellCheckerLanguages(['en-US']);
  });
  const folder = join(app.getPath('userData'), 'Dictionaries');
  if (process.platform !== 'linux' || existsSync(join(folder, DICTIONARY))) return;
  try {
    mkdirSync(folder, { recursive: true });
    copyFileSync(builtPath('main', 'en-US.bdic'), join(folder, DICTIONARY));
  } catch (error) {
    console.error('Could not install the spelling dictionary:', error);
  }
}
