import { spawnSync } from 'node:child_process';
import { asRoot, failWithCommand, offerToRun } from './privileged.js';
import { fail, hasCommand, isRoot, run } from './process.js';

/**
 * Whether the command that the user typed may install system packages.
 * @typedef {{ mayInstall: boolean }} Permission
 */

const ELECTRON_PACKAGES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1'];

/** @param {string} name */
function currentName(name) {
  // Debian 13 and Ubuntu 24.04 renamed some libraries for 64-bit time.
  const { status, stdout } = spawnSync('apt-cache', ['show', `${name}t64`], { encoding: 'utf8' });
  return status === 0 && stdout ? `${name}t64` : name;
}

/** @param {string[]} packages */
function install(packages) {
  console.log(`Installing ${packages.join(', ')}…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // One unreachable source fails the update but need not stop the install.
  spawnSync('apt-get', ['update', '-qq'], { env, stdio: 'inherit' });
  const args = ['install', '-y', '-qq', '--no-install-recommends', ...packages.map(currentName)];
  run('apt-get', args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
}

/**
 * Returns once missing Debian packages are installed, or ends the script with the command for it.
 * With permission, root installs them at once, and anyone else at a terminal is asked.
 * @param {string[]} packages
 * @param {string} reason
 * @param {Permission} permission
 */
export async function requirePackages(packages, reason, { mayInstall }) {
  if (!hasCommand('apt-get')) {
    fail(`${reason}\nInstall your system's equivalents of: ${packages.join(' ')}`);
  }
  if (mayInstall && isRoot) {
    console.log(reason);
    install(packages);
    return;
  }
  const line = asRoot([
    ['apt-get', 'update'],
    ['apt-get', 'install', '-y', ...packages.map(currentName)],
  ]);
  if (!mayInstall) failWithCommand(reason, line);
  await offerToRun(reason, line);
}

/** @param {string} binary */
function missingLibraries(binary) {
  const { stdout } = spawnSync('ldd', [binary], { encoding: 'utf8' });
  return [...(stdout ?? '').matchAll(/^\s*(\S+) => not found/gm)].map((match) => match[1]);
}

/**
 * @param {string} electron the binary's path
 * @param {Permission} permission
 */
export async function ensureSystemLibraries(electron, permission) {
  if (process.platform !== 'linux') return;
  const missing = missingLibraries(electron);
  if (missing.length === 0) return;
  const reason = `Electron needs libraries that are missing: ${missing.join(', ')}.`;
  await requirePackages(ELECTRON_PACKAGES, reason, permission);
  const left = missingLibraries(electron);
  if (left.length > 0) fail(`Electron still lacks these system libraries: ${left.join(', ')}.`);
}
