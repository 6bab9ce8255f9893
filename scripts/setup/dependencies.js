import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, LOCALLY, root, runNpm } from './process.js';

/** Installs the locked dependencies, unless this very lock file is already installed. */
export function ensureDependencies() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    fail(`Russet needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  }
  const stamp = join(root, 'node_modules', '.russet-lock-hash');
  const hash = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;

  console.error('Installing dependencies…');
  // Every native dependency ships its binaries, so none needs its install script.
  runNpm([
    'ci',
    ...LOCALLY,
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ]);
  writeFileSync(stamp, hash);
}
