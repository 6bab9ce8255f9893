import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { bin } from '../../package.json';
import { tempDir } from './temp.js';

/** The built `russet` command, on plain Node, for one data folder. `prefix` is a command to run it under. */
export function createCli(dataDir = tempDir(), program = bin.russet, prefix = []) {
  function start(args, input = '') {
    const [command, ...words] = [...prefix, process.execPath, program, ...args];
    const child = spawn(command, words, {
      env: { ...process.env, RUSSET_DATA_DIR: dataDir },
    });
    const result = { child, stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (chunk) => (result[stream] += chunk));
    child.stdin.on('error', () => {}).end(input);
    onTestFinished(() => void child.kill('SIGKILL'));
    result.done = once(child, 'close').then(([code]) => ({
      code,
      stdout: result.stdout,
      stderr: result.stderr,
    }));
    return result;
  }

  /** Expects success, and returns what was printed. */
  async function russet(args, input) {
    const { code, stdout, stderr } = await start(args, input).done;
    expect(code, stderr).toBe(0);
    return stdout.trimEnd();
  }

  return Object.assign(russet, {
    dataDir,
    start,
    attempt: (args, input) => start(args, input).done,
    json: async (args, input) => JSON.parse(await russet([...args, '--json'], input)),
  });
}
