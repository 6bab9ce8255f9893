import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fail, hasCommand } from './process.js';
import { requirePackages } from './system-packages.js';

const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** @param {string} command what the user typed */
export function requireDisplay(command = 'npm start') {
  if (hasDisplay()) return;
  fail(
    [
      'Russet is a desktop app, and there is no display here (DISPLAY is not set).',
      'Run it from a desktop session, or connect with `ssh -X`.',
      `To run it unseen, install xvfb and xauth, then: xvfb-run -a ${command}`,
    ].join('\n'),
  );
}

/**
 * Where there is no display, starts a virtual one that lasts as long as this script.
 * @param {import('./system-packages.js').Permission} permission
 */
export async function ensureDisplay(permission) {
  if (hasDisplay()) return;
  if (!hasCommand('Xvfb')) {
    await requirePackages(['xvfb', 'xauth'], 'With no display, Xvfb is needed.', permission);
  }
  process.env.DISPLAY = await startVirtualDisplay();
}

/** Resolves to the name of a display that lasts as long as this script. */
export async function startVirtualDisplay() {
  const args = ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'];
  const xvfb = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  process.on('exit', () => xvfb.kill());
  const onEarlyExit = () => fail('Xvfb stopped before it offered a display.');
  xvfb.once('exit', onEarlyExit);
  // It writes the number and the newline apart, and exits if the second write finds no reader.
  const [number] = await once(createInterface({ input: xvfb.stdout }), 'line');
  xvfb.off('exit', onEarlyExit);
  xvfb.stdout.destroy();
  xvfb.unref();
  return `:${number}`;
}
