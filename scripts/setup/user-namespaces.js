// Whether Electron may make the user namespaces that Chromium's sandbox prefers. Linux can forbid
// them in many ways, so the answer comes from trying, and the kernel's settings only explain it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasCommand } from './process.js';

const APPARMOR = { name: 'kernel.apparmor_restrict_unprivileged_userns', value: '1' };
const RESTRICTIONS = [
  { name: 'user.max_user_namespaces', value: '0' },
  { name: 'kernel.unprivileged_userns_clone', value: '0' },
  APPARMOR,
];

// As Chromium does, this maps a user in a new namespace, and makes another inside it. AppArmor
// lets a program make the first, and refuses only the mapping.
const UNSHARE_ARGS = ['-Ur', 'unshare', '-Ur', 'true'];

/** @param {string} name */
function readSetting(name) {
  try {
    return readFileSync(join('/proc/sys', ...name.split('.')), 'utf8').trim();
  } catch {
    // Each kernel has only some of them.
    return undefined;
  }
}

const canUnshare = () => spawnSync('unshare', UNSHARE_ARGS).status === 0;

/**
 * AppArmor allows namespaces program by program, and a child inherits its parent's profile.
 * @param {string} electron
 */
function canUnshareUnder(electron) {
  const attempt = `require('child_process').execFileSync('unshare', ${JSON.stringify(UNSHARE_ARGS)})`;
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  return spawnSync(electron, ['-e', attempt], { env, timeout: 20_000 }).status === 0;
}

/**
 * Why that Electron may not make user namespaces, or `undefined` if it may.
 * @param {string} electron the binary's path
 */
export function whyNoUserNamespaces(electron) {
  const restriction = RESTRICTIONS.find(({ name, value }) => readSetting(name) === value);
  const cause = restriction ? ` (${restriction.name} is ${restriction.value})` : '';
  const problem = `This system does not let Electron make user namespaces${cause}.`;
  if (!hasCommand('unshare')) return restriction ? problem : undefined;
  const isAllowed = restriction === APPARMOR ? canUnshareUnder(electron) : canUnshare();
  return isAllowed ? undefined : problem;
}
