import { spawnSync } from 'node:child_process';

const BRING_UP_LOOPBACK = 'PATH=$PATH:/usr/sbin:/sbin ip link set lo up && exec "$@"';

/**
 * What to put before a command so that it runs in a network namespace with only loopback. It is
 * empty if this user may not make one.
 */
export function loopbackOnlyPrefix() {
  const prefix = ['unshare', '-Urn', 'sh', '-c', BRING_UP_LOOPBACK, 'sh'];
  const isPossible = spawnSync('unshare', [...prefix.slice(1), 'true']).status === 0;
  return isPossible ? prefix : [];
}
