// An ordinary user of an installed Russet, made for one test.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { expect, onTestFinished } from 'vitest';
import { endProcessGroup } from '../support/electron.js';
import { tempDir } from '../support/temp.js';

export const system = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe' }).trim();

function describeProcess(pid) {
  try {
    const read = (name) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
    const status = read('status');
    const field = (name) => new RegExp(`^${name}:\\s*(.*)$`, 'm').exec(status)[1].split('\t');
    return {
      pid: Number(pid),
      uid: Number(field('Uid')[0]),
      command: read('cmdline').replaceAll('\0', ' '),
      hasSeccompFilter: field('Seccomp')[0] === '2',
      pidNamespaces: field('NSpid').length,
    };
  } catch {
    return undefined;
  }
}

/** Runs programs as `ids` (or as root), with no display unless given one. */
export function createShell(home, ids) {
  function start(command, args, { env, input } = {}) {
    const child = spawn(command, args, {
      ...ids,
      cwd: home,
      detached: true,
      env: { PATH: '/usr/bin:/bin', HOME: home, LANG: 'en_US.UTF-8', ...env },
    });
    const running = { child, stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (chunk) => (running[stream] += chunk));
    child.stdin.on('error', () => {}).end(input);
    running.done = once(child, 'close').then(([code]) => ({
      code,
      stdout: running.stdout,
      stderr: running.stderr,
    }));
    onTestFinished(async () => {
      endProcessGroup(child);
      await running.done;
    });
    return running;
  }

  /** Expects success with nothing on stderr, and returns what was printed. */
  async function russet(args, options) {
    const { stdout, ...rest } = await start('russet', args, options).done;
    expect(rest).toEqual({ code: 0, stderr: '' });
    return stdout.trimEnd();
  }

  return { start, russet };
}

export function createUser() {
  const [name, home] = [`russet-test-${randomBytes(3).toString('hex')}`, tempDir()];
  system('useradd', '--no-create-home', '--home-dir', home, '--shell', '/bin/false', name);
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(system('id', flag, name)));
  onTestFinished(() => void system('userdel', '--force', name));
  chownSync(home, uid, gid);
  const shell = createShell(home, { uid, gid });
  const processes = () =>
    readdirSync('/proc')
      .filter((entry) => /^\d+$/.test(entry))
      .map(describeProcess)
      .filter((each) => each?.uid === uid && each.command);

  /** Starts the app as its desktop entry does, and takes hold of its window. */
  async function openWindow(executable) {
    const env = { DISPLAY: process.env.DISPLAY };
    const app = shell.start(executable, ['--remote-debugging-port=0'], { env });
    const address = /ws:\/\/127\.0\.0\.1:\S+(?=\n)/;
    await expect.poll(() => app.stderr).toMatch(address);
    const browser = await chromium.connectOverCDP(address.exec(app.stderr)[0]);
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await page.getByRole('listbox', { name: 'Notes' }).waitFor();
    async function quit() {
      await browser.close();
      app.child.kill('SIGTERM');
      expect((await app.done).code, app.stderr).toBe(0);
    }
    return { page, quit };
  }

  return { ...shell, home, dataDir: join(home, '.local/share/russet'), processes, openWindow };
}
