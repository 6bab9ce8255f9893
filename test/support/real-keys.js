// Apps that get real X keys, each on a display of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { chromium } from 'playwright';
import { onTestFinished, vi } from 'vitest';
import { npmCommand, root } from '../../scripts/setup/process.js';
import { launch } from './app.js';
import { endProcessGroup } from './electron.js';
import { freePort } from './servers.js';

async function startDisplay() {
  const args = ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'];
  const xvfb = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void xvfb.kill());
  const [number] = await once(createInterface({ input: xvfb.stdout }), 'line');
  return `:${number}`;
}

function createKeyboard(display) {
  const env = { ...process.env, DISPLAY: display, LANG: 'C.UTF-8' };
  const run = (command, ...args) => promisify(execFile)(command, args, { env });
  const xdotool = (...args) => run('xdotool', ...args);
  return {
    xdotool,
    /** With no window manager, nothing else gives a window the keyboard. */
    focus: (id) => xdotool('windowfocus', '--sync', String(id)),
    async setLayout(layout) {
      // X resets the layout when xdotool's keyboard is first used.
      await xdotool('key', 'shift');
      await run('setxkbmap', layout);
    },
  };
}

/** Launches the app under Playwright, with a real keyboard of this layout beside Playwright's. */
export async function launchWithRealKeys({ dataDir, layout }) {
  const display = await startDisplay();
  const keyboard = createKeyboard(display);
  await keyboard.setLayout(layout);
  const app = await launch({ dataDir, env: { DISPLAY: display, XDG_SESSION_TYPE: 'x11' } });

  async function focus(window) {
    const native = await app.electron.browserWindow(window.page);
    await keyboard.focus(
      await native.evaluate((each) => each.getNativeWindowHandle().readUInt32LE()),
    );
  }

  await app.editor.waitFor();
  await focus(app);
  return { ...app, focus, xdotool: keyboard.xdotool };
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

  const { xdotool } = createKeyboard(env.DISPLAY);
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
