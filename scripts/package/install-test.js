// Whether this machine may have the .deb installed on it, and removed again, by a test.
import { spawnSync } from 'node:child_process';
import { lstatSync } from 'node:fs';
import { hasCommand, isRoot } from '../setup/process.js';

export const INSTALLED_PATHS = [
  '/opt/Russet',
  '/usr/bin/russet',
  '/usr/share/applications/app.russet.Russet.desktop',
  '/etc/apparmor.d/russet',
];

/** @param {string} path */
export const isPresent = (path) => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** Why the test may not run, or `undefined` if nothing is in the way. */
export function whyNoInstallTest() {
  if (process.platform !== 'linux') return 'it needs Linux.';
  // `npm test` sets this from its flag, so that running the test file by other means is safe too.
  if (process.env.RUSSET_ALLOW_SYSTEM_CHANGES !== 'true') {
    return 'it installs Russet and makes a user. As root, `npm test -- --allow-system-changes` runs it.';
  }
  const missing = ['dpkg', 'dpkg-deb', 'useradd', 'userdel'].find((name) => !hasCommand(name));
  if (!isRoot) return 'it needs root.';
  if (missing) return `it needs ${missing}.`;
  const isKnown = spawnSync('dpkg', ['--status', 'russet']).status === 0;
  const found = isKnown ? 'dpkg lists it' : INSTALLED_PATHS.find(isPresent);
  return found && `Russet is installed here (${found}), and the test would replace and remove it.`;
}
