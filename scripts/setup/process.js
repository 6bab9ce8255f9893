import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');
export const isRoot = process.getuid?.() === 0;

/** Chromium refuses to start its sandbox as root. Everyone else keeps it. */
export const sandboxFlags = isRoot ? ['--no-sandbox'] : [];

/**
 * Ends the script with a message that says what to do.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`\n${message}\n`);
  process.exit(1);
}

/**
 * Runs a command in the project's folder, and ends the script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) fail(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * How to run npm with no shell: the one that started this script, or the one that came with Node.
 * @param {string[]} args
 * @returns {[string, string[]]}
 */
export function npmCommand(args) {
  const onWindows = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const npm = [process.env.npm_execpath, onWindows].find(
    (path) => path?.endsWith('npm-cli.js') && existsSync(path),
  );
  return npm ? [process.execPath, [npm, ...args]] : ['npm', args];
}

/** Keeps an install in its folder, though an outer npm's settings arrive in the environment. */
export const LOCALLY = ['--global=false', '--location=project', '--dry-run=false'];

/** @param {string[]} args */
export const runNpm = (args) => run(...npmCommand(args));

/**
 * Runs a dependency's command.
 * @param {string} name the package
 * @param {string[]} args
 * @param {string} [bin] the command, where it is not named after the package
 */
export function runTool(name, args, bin = name) {
  const folder = join(root, 'node_modules', name);
  const { bin: bins } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  run(process.execPath, [join(folder, typeof bins === 'string' ? bins : bins[bin]), ...args]);
}

/** @param {string} command */
export function hasCommand(command) {
  return spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
}
