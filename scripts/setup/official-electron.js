import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, fillCache } from './cache.js';
import { LOCALLY, npmCommand, root } from './process.js';

const DOWNLOAD_TIMEOUT_MS = 10 * 60_000;

/**
 * Runs a download, and throws the line of its output that says why it failed.
 * @param {string} command
 * @param {string[]} args
 */
function download(command, args) {
  const options = { encoding: /** @type {const} */ ('utf8'), timeout: DOWNLOAD_TIMEOUT_MS };
  const { status, stderr, error } = spawnSync(command, args, options);
  if (error) throw error;
  if (status !== 0)
    throw new Error(/^(\w*Error|npm error).*$/m.exec(stderr)?.[0] ?? 'the download failed');
}

/**
 * The `electron` package, which downloads the binary into its own folder and checks its hash.
 * An installed Russet keeps it in the user's cache, as its own folder may be read-only. Nor could
 * it be a dependency: electron-builder refuses that, and npm skips an optional one on Node 20.
 */
async function findPackage() {
  const inCheckout = join(root, 'node_modules', 'electron');
  if (fs.existsSync(inCheckout)) return inCheckout;

  const { devDependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
  const folder = cacheFolder(`official-electron-${devDependencies.electron}`);
  await fillCache(folder, (work) => {
    const flags = [...LOCALLY, '--ignore-scripts', '--no-audit', '--fetch-retries=0'];
    const spec = `electron@${devDependencies.electron}`;
    download(...npmCommand(['install', spec, '--prefix', work, '--engine-strict=false', ...flags]));
    return work;
  });
  return join(folder, 'node_modules', 'electron');
}

/** @param {string} folder */
function binaryIn(folder) {
  const pathFile = join(folder, 'path.txt');
  const binary = fs.existsSync(pathFile) && join(folder, 'dist', fs.readFileSync(pathFile, 'utf8'));
  return binary && fs.existsSync(binary) ? binary : undefined;
}

/** The official binary, downloaded if need be, or else the cause of its absence. */
export async function findOfficialElectron() {
  try {
    const folder = await findPackage();
    if (!binaryIn(folder)) {
      console.error('Downloading Electron…');
      download(process.execPath, [join(folder, 'install.js')]);
    }
    return { binary: binaryIn(folder), cause: 'the download held no binary' };
  } catch (error) {
    return { cause: error instanceof Error ? error.message : String(error) };
  }
}
