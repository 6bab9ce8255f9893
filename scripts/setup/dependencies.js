import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { whyUnsupportedNode } from './node-version.js';
import { fail, LOCALLY, root, runNpm } from './process.js';

/** All that decides what npm installs: it picks native packages by platform, processor and Node. */
function describeInstall() {
  const lock = readFileSync(join(root, 'package-lock.json'));
  const hash = createHash('sha256').update(lock).digest('hex');
  return [hash, process.platform, process.arch, process.versions.node].join(' ');
}

/** Installs the locked dependencies, unless this very Node.js has installed this very lock file. */
export function ensureDependencies() {
  const problem = whyUnsupportedNode();
  if (problem) fail(problem);
  const stamp = join(root, 'node_modules', '.russet-lock-hash');
  const install = describeInstall();
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === install) return;

  console.error('Installing dependencies…');
  // Every native dependency ships its binaries, so none needs its install script.
  runNpm([
    'ci',
    ...LOCALLY,
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
  writeFileSync(stamp, install);
}
