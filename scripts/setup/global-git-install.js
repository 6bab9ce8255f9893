// For `npm install --global GIT_URL`, npm runs a second install in its clone, and that one inherits
// `--global`. It replaces the folder that the first is filling with a link to the clone, which is
// about to be deleted. These two steps put the folder back.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { LOCALLY, root, runNpm } from './process.js';

const { name, dependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));

/** Turns such a link into an empty folder, and returns its path. A link made by `npm link` stays. */
export function reclaimGlobalFolder() {
  const { _PACOTE_NO_PREPARE_: isInClone, npm_config_global_prefix: prefix } = process.env;
  if (!isInClone || !prefix) return undefined;
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!fs.existsSync(folder) || !fs.lstatSync(folder).isSymbolicLink()) return undefined;
  if (fs.realpathSync(folder) !== fs.realpathSync(root)) return undefined;
  fs.unlinkSync(folder);
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}

/**
 * Installs again the dependencies that were lost with the folder.
 * @param {string} folder
 */
export function refillGlobalFolder(folder) {
  const manifest = join(folder, 'package.json');
  fs.rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  fs.writeFileSync(manifest, JSON.stringify({ dependencies }));
  runNpm(['install', '--prefix', folder, '--no-package-lock', '--ignore-scripts', ...LOCALLY]);
  fs.rmSync(manifest);
}
