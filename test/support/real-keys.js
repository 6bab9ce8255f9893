// An app that is started as a user starts it, and gets real X keys on a display of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { chromium } from 'playwright';
import { onTestFinished, vi } from 'vitest';
import { npmCommand, root } from '../../scripts/setup/process.js';
import { endProcessGroup } from './electron.js';
import { freePort } from './servers.js';

async function startDisplay() {
  const args = ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'];
  const xvfb = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void xvfb.kill());
  const [number] = await once(createInterface({ input: xvfb.stdout }), 'line');
  return `:${number}`;
}

/** Runs `npm start`. Its `page` is reached by a debugging port on loopback. */
export async function startWithRealKeys(dataDir) {
  const env = { ...process.env, DISPLAY: await startDisplay(), LANG: 'en_US.UTF-8' };
  const port = await freePort();
  const flags = ['--data-dir', dataDir, '--ozone-platform=x11', `--remote-debugging-port=${port}`];
  const child = spawn(...npmCommand(['start', '--', ...flags]), {
    cwd: root,
    env,
    detached: true,
    stdio: 'ignore',
  });
  onTestFinished(() => endProcessGroup(child));

  const patience = { timeout: 60_000, interval: 200 };
  const browser = await vi.waitFor(
    () => chromium.connectOverCDP(`http://127.0.0.1:${port}`),
    patience,
  );
  const page = await vi.waitUntil(() => browser.contexts()[0].pages()[0], patience);
  const editor = page.getByRole('textbox', { name: 'Note' });
  await editor.waitFor();

  const xdotool = (...args) => promisify(execFile)('xdotool', args, { env });
  // With no window manager, nothing else gives the window the keyboard.
  await xdotool('search', '--sync', '--onlyvisible', '--class', 'russet', 'windowfocus', '--sync');

  return {
    page,
    editor,
    /**
     * Takes xdotool's names for keys. It binds a character that the keyboard lacks to a spare key
     * for as long as the delay, so a busy app may miss one.
     */
    press: (...keys) => xdotool('key', '--delay', '60', ...keys),
  };
}
