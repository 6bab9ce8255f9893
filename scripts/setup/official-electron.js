import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { cacheFolder, fillCache } from './cache.js';
import { downloadEnvironment } from './download-settings.js';
import { whyUnsupportedNode } from './node-version.js';
import { LOCALLY, npmCommand, root, tarCommand } from './process.js';

const TIMEOUT_MINUTES = 10;

/**
 * Runs a step and returns its output, or throws the line that says why it failed.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function runStep(command, args, options) {
  const timeout = TIMEOUT_MINUTES * 60_000;
  const result = spawnSync(command, args, { ...options, timeout, encoding: 'utf8' });
  const { status, signal, stdout, stderr, error } = result;
  if (error && 'code' in error && error.code === 'ETIMEDOUT') {
    throw new Error(`it was not done after ${TIMEOUT_MINUTES} minutes`);
  }
  if (error) throw error;
  if (status === 0) return stdout;
  const lines = (stderr ?? '').trim().split(/\r?\n/);
  const cause = lines.find((line) => /^(\w*Error|npm (error|ERR!))/.test(line)) ?? lines[0];
  throw new Error(cause || `${command} ended with ${signal ?? status}`);
}

/**
 * The `electron` package, which knows the binary's hash and holds the binary once it is unpacked.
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
    runStep(...npmCommand(['install', spec, '--prefix', work, '--engine-strict=false', ...flags]));
    return work;
  });
  return join(folder, 'node_modules', 'electron');
}

/** @param {string} folder */
function binaryIn(folder) {
  const pathFile = join(folder, 'path.txt');
  if (!fs.existsSync(pathFile)) return undefined;
  const binary = join(folder, 'dist', fs.readFileSync(pathFile, 'utf8'));
  return fs.existsSync(binary) ? binary : undefined;
}

/**
 * Returns the path of the checked zip.
 * @param {string} folder
 * @returns {string}
 */
function download(folder) {
  const program = join(root, 'scripts', 'setup', 'download-electron.js');
  // A slow download draws its progress on stderr.
  const output = runStep(process.execPath, [program, folder], {
    env: downloadEnvironment(),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const { zip, cause } = JSON.parse(output);
  if (!zip) throw new Error(cause);
  return zip;
}

/**
 * @param {string} folder
 * @param {string} zip
 */
function unpack(folder, zip) {
  if (process.platform !== 'win32') {
    runStep(process.execPath, [join(folder, 'install.js')], { env: downloadEnvironment() });
    return;
  }
  // Electron's unzipper needs the Visual C++ runtime, which a clean Windows lacks.
  const dist = join(folder, 'dist');
  fs.mkdirSync(dist, { recursive: true });
  runStep(tarCommand(), ['-xf', zip], { cwd: dist });
  fs.writeFileSync(join(folder, 'path.txt'), 'electron.exe');
}

/**
 * @param {'downloaded' | 'unpacked'} step
 * @param {unknown} error
 */
function describeFailure(step, error) {
  const cause = error instanceof Error ? error.message : String(error);
  const problem = `The official Electron could not be ${step} (${cause}).`;
  if (!/certificate/i.test(cause)) return problem;
  return `${problem}\nIf your network has its own certificate authority, name its file in NODE_EXTRA_CA_CERTS.`;
}

/** The version of Darwin in macOS 13. */
const OLDEST_DARWIN = 22;

function whyUnsupportedSystem() {
  if (process.arch === 'ia32' || process.arch === 'arm') {
    return `Electron is made only for 64-bit systems, and this Node.js is 32-bit (${process.arch}).`;
  }
  const isOldMac = process.platform === 'darwin' && Number.parseInt(release()) < OLDEST_DARWIN;
  return isOldMac ? 'Electron needs macOS 13 or later.' : undefined;
}

/**
 * The official binary, downloaded if need be, or else sentences on why there is none.
 * @returns {Promise<{ binary: string, problem?: never } | { binary?: never, problem: string }>}
 */
export async function findOfficialElectron() {
  /** @type {'downloaded' | 'unpacked'} */
  let step = 'downloaded';
  try {
    const unsupported = whyUnsupportedSystem();
    if (unsupported) return { problem: unsupported };
    const folder = await findPackage();
    const installed = binaryIn(folder);
    if (installed) return { binary: installed };
    const problem = whyUnsupportedNode();
    if (problem) return { problem };

    console.error('Downloading Electron…');
    const zip = download(folder);
    step = 'unpacked';
    unpack(folder, zip);
    const binary = binaryIn(folder);
    if (!binary) throw new Error('the download held no binary');
    return { binary };
  } catch (error) {
    return { problem: describeFailure(step, error) };
  }
}
