// On Linux, Chromium's sandbox needs user namespaces, or else its helper, chrome-sandbox, to be
// setuid root. With neither, as on Ubuntu 24.04, Electron aborts before any of Russet's code runs.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asRoot, offerToRun } from './privileged.js';
import { fail, isRoot } from './process.js';
import { whyNoUserNamespaces } from './user-namespaces.js';

/** Setuid, and executable by all: the bits that Chromium checks. */
const REQUIRED_MODE = 0o4001;

/** @param {string} path */
function isSetuidRoot(path) {
  const { uid, mode } = statSync(path);
  return uid === 0 && (mode & REQUIRED_MODE) === REQUIRED_MODE;
}

/** @param {string} path */
function isOnNosuidMount(path) {
  const args = ['--noheadings', '--output', 'OPTIONS', '--target', path];
  const { stdout } = spawnSync('findmnt', args, { encoding: 'utf8' });
  return /\bnosuid\b/.test(stdout ?? '');
}

/**
 * Returns once that Electron can start its sandbox, or ends the script with what to do.
 * @param {string} electron the binary's path
 * @param {string[]} [args] what the user passes on to it
 */
export async function ensureSandbox(electron, args = []) {
  if (process.platform !== 'linux' || isRoot) return;
  // Russet never turns the sandbox off for an ordinary user, but they may do so themselves.
  if (args.includes('--no-sandbox') || 'ELECTRON_DISABLE_SANDBOX' in process.env) return;
  const helper = join(dirname(realpathSync(electron)), 'chrome-sandbox');
  // A launcher script, such as a distribution's, keeps its Electron and its helper elsewhere.
  if (!existsSync(helper)) return;
  const problem = whyNoUserNamespaces(electron);
  if (!problem) return;

  const reason = `${problem}\nChromium's sandbox then needs its helper to be setuid root.`;
  if (isOnNosuidMount(helper)) {
    fail(
      `${reason}\nThat cannot work for ${helper}, as its file system is mounted nosuid.\n` +
        'Copy its folder to another file system, and name the `electron` there in RUSSET_ELECTRON.',
    );
  }
  if (isSetuidRoot(helper)) return;
  const line = asRoot([
    ['chown', 'root:root', helper],
    ['chmod', '4755', helper],
  ]);
  await offerToRun(reason, line);
  if (!isSetuidRoot(helper)) {
    fail(`${helper} is still not setuid root. Its file system may not keep owners or modes.`);
  }
}
