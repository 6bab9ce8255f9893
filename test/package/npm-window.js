import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { chromium } from 'playwright';
import { expect, onTestFinished } from 'vitest';
import { ZipFile } from 'yazl';
import { devDependencies } from '../../package.json';
import { electronCommand } from '../support/electron.js';
import { printed } from './npm-install.js';

/** A script that says its name, then runs the real Electron with a port for Playwright. */
function electronScript(name) {
  const binary = electronCommand().executablePath.replaceAll("'", "'\\''");
  return `#!/bin/sh\necho 'Running the ${name} one'\nexec '${binary}' "$@" --remote-debugging-port=0\n`;
}

export function placeElectron(folder, name) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'electron'), electronScript(name), { mode: 0o755 });
  return join(folder, 'electron');
}

/** Stands in for Electron's download site. It has nothing until `isUp` is set. */
export async function startElectronMirror() {
  const zip = new ZipFile();
  const path = process.platform === 'darwin' ? 'Electron.app/Contents/MacOS/Electron' : 'electron';
  zip.addBuffer(Buffer.from(electronScript('official')), path, { mode: 0o100755 });
  zip.end();
  const bytes = await buffer(zip.outputStream);
  const name = `electron-v${devDependencies.electron}-${process.platform}-${process.arch}.zip`;
  const sums = `${createHash('sha256').update(bytes).digest('hex')} *${name}\n`;

  const server = createServer(({ url }, response) => {
    const body = mirror.isUp && { [name]: bytes, 'SHASUMS256.txt': sums }[basename(url)];
    response.writeHead(body ? 200 : 404).end(body || '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const mirror = {
    isUp: false,
    // The second name wins over the first, and may be set in the user's npm settings.
    env: {
      ELECTRON_MIRROR: url,
      npm_config_electron_mirror: url,
      electron_use_remote_checksums: '1',
    },
  };
  return mirror;
}

/** Runs a command that opens the app, and takes hold of its window. */
export async function openWindow(russet, args = []) {
  const running = russet.start(args);
  const browser = await chromium.connectOverCDP(await printed(running, /listening on (ws:\S+)\s/));
  const [context] = browser.contexts();
  const page = context.pages()[0] ?? (await context.waitForEvent('page'));
  await page.getByRole('listbox', { name: 'Notes' }).waitFor();
  return {
    page,
    editor: page.getByRole('textbox', { name: 'Note' }),
    /** Ends the command, which must end the app, and returns all that was printed. */
    async stop() {
      running.child.kill('SIGTERM');
      const { code, stdout, stderr } = await running.done;
      expect(code, stderr).toBe(0);
      return stdout + stderr;
    },
  };
}
