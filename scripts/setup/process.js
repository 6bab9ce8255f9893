import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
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
  const result = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  const { status, signal, error } = result;
  if (error) fail(`Could not run ${command}: ${error.message}`);
  if (signal) fail(`${command} was ended by ${signal}.`);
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
  run(process.execPath, [toolPath(name, bin), ...args]);
}

/**
 * As `runTool`, while the script goes on. It resolves if the tool succeeds.
 * @param {string} name
 * @param {string[]} args
 * @param {string} [bin]
 */
export async function startTool(name, args, bin = name) {
  const child = spawn(process.execPath, [toolPath(name, bin), ...args], {
    cwd: root,
    stdio: 'inherit',
  });
  process.once('exit', () => child.kill());
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * The script behind a dependency's command.
 * @param {string} name
 * @param {string} [bin]
 */
export function toolPath(name, bin = name) {
  const folder = join(root, 'node_modules', name);
  const { bin: bins } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(folder, typeof bins === 'string' ? bins : bins[bin]);
}

/**
 * The path that a program would have in a folder, on this platform.
 * @param {string} folder
 * @param {string} name
 */
export function programPath(folder, name) {
  return join(folder, process.platform === 'win32' ? `${name}.exe` : name);
}

/** @param {string} path */
export function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The folders on the PATH. */
export function pathFolders() {
  const entries = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  // Windows allows quotes around an entry.
  return entries.map((entry) => entry.replace(/^"(.*)"$/, '$1'));
}

/** @param {string} command */
export function hasCommand(command) {
  return pathFolders().some((folder) => isProgram(programPath(folder, command)));
}

/**
 * The `tar` to run. Windows's own also reads zip files. Git's, which may come first on the PATH,
 * does not, and takes a drive letter for the name of a host.
 */
export function tarCommand() {
  if (process.platform !== 'win32') return 'tar';
  return join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'tar.exe');
}
