import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fail, hasCommand, isRoot, run } from './process.js';

const ELECTRON_PACKAGES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1'];

/** @param {string} name */
function currentName(name) {
  // Debian 13 and Ubuntu 24.04 renamed some libraries for 64-bit time.
  const { status, stdout } = spawnSync('apt-cache', ['show', `${name}t64`], { encoding: 'utf8' });
  return status === 0 && stdout ? `${name}t64` : name;
}

/**
 * Installs Debian packages as root; tells anyone else the command to run.
 * @param {string[]} packages
 * @param {string} reason
 */
export function installPackages(packages, reason) {
  if (!hasCommand('apt-get')) {
    fail(`${reason}\nInstall your system's equivalents of: ${packages.join(' ')}`);
  }
  if (!isRoot) {
    const names = packages.map(currentName).join(' ');
    fail(
      `${reason}\nRun this, then try again:\n\n  sudo apt-get update && sudo apt-get install -y ${names}`,
    );
  }
  console.log(`${reason}\nInstalling ${packages.join(', ')}…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // One unreachable source fails the update but need not stop the install.
  spawnSync('apt-get', ['update', '-qq'], { env, stdio: 'inherit' });
  run(
    'apt-get',
    ['install', '-y', '-qq', '--no-install-recommends', ...packages.map(currentName)],
    {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    },
  );
}

/** @param {string} binary */
function missingLibraries(binary) {
  const { stdout } = spawnSync('ldd', [binary], { encoding: 'utf8' });
  return [...(stdout ?? '').matchAll(/^\s*(\S+) => not found/gm)].map((match) => match[1]);
}

/** @param {string} electron the binary's path */
export function ensureSystemLibraries(electron) {
  if (process.platform !== 'linux') return;
  const missing = missingLibraries(electron);
  if (missing.length === 0) return;
  installPackages(
    ELECTRON_PACKAGES,
    `Electron needs libraries that are missing: ${missing.join(', ')}.`,
  );
  const left = missingLibraries(electron);
  if (left.length > 0) fail(`Electron still lacks these system libraries: ${left.join(', ')}.`);
}

/** The tests query the SQL views with the system's own command, as users do. */
export function ensureSqliteCommand() {
  if (!hasCommand('sqlite3')) installPackages(['sqlite3'], 'The tests need the sqlite3 command.');
}

/** The folder of PostgreSQL's server programs, which Debian keeps off the PATH. */
export function findPostgres() {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian) : [];
  const initdb = process.platform === 'win32' ? 'initdb.exe' : 'initdb';
  return [
    ...(process.env.PATH ?? '').split(delimiter),
    // GitHub's Windows runners set this.
    process.env.PGBIN ?? '',
    ...versions.sort((a, b) => Number(b) - Number(a)).map((each) => join(debian, each, 'bin')),
  ].find((folder) => folder && existsSync(join(folder, initdb)));
}

/** The relay's tests start a PostgreSQL of their own, and use none that is already running. */
export function ensurePostgres() {
  if (findPostgres()) return;
  installPackages(
    ['postgresql'],
    'The tests need PostgreSQL’s initdb and pg_ctl, on the PATH or in the folder that PGBIN names.',
  );
}

/** A test traces the app's system calls, to show that it opens no connection. */
export function ensureStrace() {
  if (process.platform === 'linux' && !hasCommand('strace'))
    installPackages(['strace'], 'The tests need strace.');
}

/** The soak test presses real keys, in apps that each have a display of their own. */
export function ensureXdotool() {
  if (process.platform === 'linux' && !(hasCommand('xdotool') && hasCommand('Xvfb')))
    installPackages(['xdotool', 'xvfb'], 'The tests need xdotool and Xvfb.');
}
