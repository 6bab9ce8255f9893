import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool } from './process.js';

const INPUTS = [
  'electron',
  'renderer',
  'shared',
  'relay',
  'node',
  'web',
  'scripts',
  'electron.vite.config.ts',
  'vite.web.config.ts',
  'tsconfig.library.json',
  'tsconfig.web-library.json',
  'package.json',
  'package-lock.json',
];
const stamp = join(root, 'out', '.built');

/**
 * @param {string} path
 * @returns {number}
 */
function lastChange(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => lastChange(join(path, name))));
}

export function build() {
  // Not on stdout, where `npm pack` prints the tarball's name.
  console.error('Building…');
  runTool('electron-vite', ['build', '--logLevel', 'warn']);
  runTool('vite', ['build', '--config', 'vite.web.config.ts', '--logLevel', 'warn']);
  rmSync(join(root, 'out', 'workspace'), { recursive: true, force: true });
  for (const project of ['tsconfig.library.json', 'tsconfig.web-library.json']) {
    runTool('typescript', ['-p', project], 'tsc');
  }
  writeFileSync(stamp, '');
}

/** Builds unless the last build is newer than all of its inputs. */
export function ensureBuild() {
  const builtAt = existsSync(stamp) ? statSync(stamp).mtimeMs : 0;
  if (INPUTS.some((input) => lastChange(join(root, input)) >= builtAt)) build();
}
