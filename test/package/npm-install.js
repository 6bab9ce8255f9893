import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { npmCommand, root } from '../../scripts/setup/process.js';
import { endProcessGroup } from '../support/electron.js';
import { tempDir } from '../support/temp.js';

/** A user's shell has neither the checkout's tools nor what `npm test` says about the checkout. */
const userEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(package|lifecycle|command|config_local_prefix)|NODE_(ENV|PATH))/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_update_notifier: 'false',
  // Any attempt to compile fails.
  CC: 'false',
  CXX: 'false',
};

export async function exec(command, args, cwd, env = {}) {
  const options = { cwd, env: { ...userEnv, ...env } };
  const { stdout } = await promisify(execFile)(command, args, options).catch((cause) =>
    Promise.reject(new Error(`${cause.message}\n${cause.stdout}`, { cause })),
  );
  return stdout.trimEnd();
}

export const npm = (args, cwd) => exec(...npmCommand(args), cwd);

export async function pack(folder) {
  const [{ filename }] = JSON.parse(
    await npm(['pack', '--json', '--pack-destination', folder], root),
  );
  return join(folder, filename);
}

/** The URL of a new repository that holds the working tree, with its uncommitted changes. */
export async function commitWorkingTree(folder) {
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const name of (await exec('git', list, root)).split('\0')) {
    if (!fs.lstatSync(join(root, name), { throwIfNoEntry: false })?.isFile()) continue;
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.copyFileSync(join(root, name), join(folder, name));
  }
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '--no-verify', '-m', 'Working tree']])
    await exec('git', [...settings.flatMap((each) => ['-c', each]), ...args], folder);
  return `git+${pathToFileURL(folder)}`;
}

/** Installs into a new project, or with `--global` under a new prefix. */
export async function install(spec, prefix, flags = []) {
  const isGlobal = flags.includes('--global');
  fs.mkdirSync(prefix);
  if (!isGlobal) fs.writeFileSync(join(prefix, 'package.json'), '{ "type": "module" }');
  await npm(['install', spec, ...flags, ...(isGlobal ? ['--prefix', prefix] : [])], prefix);
  return {
    prefix,
    bin: join(prefix, isGlobal ? 'bin' : 'node_modules/.bin', 'russet'),
    folder: join(prefix, isGlobal ? 'lib' : '', 'node_modules', 'russet'),
  };
}

/** The installed command on a data folder of its own. Calling it expects success. */
export function createCommand(bin, env = {}) {
  const cwd = tempDir();
  const dataDir = join(cwd, 'my notes');

  function start(args, input) {
    const child = spawn(bin, ['--data-dir', 'my notes', ...args], {
      cwd,
      env: { ...userEnv, ...env },
      detached: true,
    });
    const result = { child, stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (chunk) => (result[stream] += chunk));
    child.stdin.on('error', () => {});
    if (input !== undefined) child.stdin.end(input);
    result.done = once(child, 'close').then(([code]) => ({ ...result, code }));
    onTestFinished(() => endProcessGroup(child));
    return result;
  }

  async function russet(args, input = '') {
    const { code, stdout, stderr } = await start(args, input).done;
    expect(code, stderr).toBe(0);
    return stdout.trimEnd();
  }

  return Object.assign(russet, { start, cwd, dataDir });
}

/** Waits for a running command to print something, and returns the pattern's first group. */
export async function printed(running, pattern) {
  const output = () => running.stdout + running.stderr;
  await expect.poll(output, { timeout: 90_000 }).toMatch(pattern);
  return pattern.exec(output())[1];
}
