// electron-builder calls these by their names.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../setup/process.js';

/** The build lists the licences of the scripts it bundles. The rest comes in by other ways. */
const LICENCES = {
  'russet.txt': 'LICENSE',
  'bundled-in-main.md': 'out/main/licences.md',
  'bundled-in-window.md': 'out/renderer/licences.md',
  'dictionary-en.txt': 'out/main/en-US.licence.txt',
  'sqlite-binding.txt': 'node_modules/@photostructure/sqlite/LICENSE',
  'node-gyp-build.txt': 'node_modules/node-gyp-build/LICENSE',
  'tailwindcss.txt': 'node_modules/tailwindcss/LICENSE',
  'inter.txt': 'node_modules/@fontsource-variable/inter/LICENSE',
  'jetbrains-mono.txt': 'node_modules/@fontsource-variable/jetbrains-mono/LICENSE',
};

/** False tells electron-builder neither to rebuild nor to collect node_modules. */
export const beforeBuild = () => false;

/**
 * Takes out the app that an Electron comes with, and puts in the licences.
 * @param {import('electron-builder').AfterPackContext} context
 */
export function afterExtract({ appOutDir, electronPlatformName }) {
  const bundle =
    electronPlatformName === 'darwin' ? 'Electron.app/Contents/Resources' : 'resources';
  const resources = join(appOutDir, bundle);
  for (const name of ['app', 'default_app.asar']) {
    rmSync(join(resources, name), { recursive: true, force: true });
  }
  rmSync(join(appOutDir, 'version'), { force: true });

  mkdirSync(join(resources, 'licences'), { recursive: true });
  for (const [name, source] of Object.entries(LICENCES)) {
    copyFileSync(join(root, source), join(resources, 'licences', name));
  }
}
