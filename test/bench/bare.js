import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { launchElectron } from '../support/electron.js';
import { BLANK_APP } from './measure.js';

/** Returns the page's path. */
export async function buildBareEditor(scratch) {
  const [root, outDir] = [
    fileURLToPath(new URL('bare-editor', import.meta.url)),
    scratch('bare-editor'),
  ];
  await build({ root, base: './', logLevel: 'error', configFile: false, build: { outDir } });
  return join(outDir, 'index.html');
}

/** With a server's address, the editor syncs through plain y-websocket. */
export async function launchBareEditor(page, dataDir, text, serverUrl) {
  // It checks spelling, as any Electron app does once it has a dictionary.
  cpSync('out/main/en-US.bdic', join(dataDir, 'Dictionaries', 'en-US-10-1.bdic'));
  const app = await launchElectron({ appPath: BLANK_APP, dataDir, env: { BENCH_PAGE: page } });
  await app.page.waitForFunction(() => window.openText);
  await app.page.evaluate((args) => window.openText(...args), [text, serverUrl]);
  return app;
}
