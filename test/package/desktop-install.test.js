import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { version } from '../../package.json';
import {
  INSTALLED_PATHS,
  isPresent,
  whyNoInstallTest,
} from '../../scripts/package/install-test.js';
import { see } from '../support/app.js';
import { fingerprintFolder, tempDir } from '../support/temp.js';
import { createShell, createUser, system } from './desktop-user.js';

const RESOURCES = '/opt/Russet/resources';

/** Returns the executable that the desktop entry names. */
async function checkContents() {
  const entry = readFileSync('/usr/share/applications/app.russet.Russet.desktop', 'utf8');
  expect(entry).toContain('\nMimeType=x-scheme-handler/russet;\n');
  const [, executable] = /^Exec=(\S+) %U$/m.exec(entry);
  expect(existsSync('/usr/share/icons/hicolor/scalable/apps/russet.svg')).toBe(true);
  expect(statSync('/opt/Russet/chrome-sandbox')).toMatchObject({ uid: 0, mode: 0o104755 });

  expect(readdirSync(RESOURCES).join(' ')).toBe(
    'app.asar app.asar.unpacked apparmor-profile bin licences',
  );
  const binaries = readdirSync(RESOURCES, { recursive: true }).filter((at) => at.endsWith('.node'));
  expect(binaries).toEqual([expect.stringContaining(`/linux-${process.arch}/`)]);
  expect(readFileSync(`${RESOURCES}/licences/bundled-in-main.md`, 'utf8')).toContain('## yjs');

  const wire = await getCurrentFuseWire(executable);
  const fuses = {
    RunAsNode: '0',
    EnableNodeOptionsEnvironmentVariable: '0',
    EnableNodeCliInspectArguments: '0',
    OnlyLoadAppFromAsar: '1',
  };
  for (const [name, state] of Object.entries(fuses))
    expect(String.fromCharCode(wire[FuseV1Options[name]]), name).toBe(state);
  return executable;
}

async function checkCommand({ russet, start, home, dataDir }) {
  // Editors built on Electron leave these in their terminals.
  const env = { ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '--require=/nowhere' };
  expect((await start('russet', ['--version'], { env }).done).stdout).toBe(`${version}\n`);
  expect(await start('russet', ['cat', 'nothing']).done).toMatchObject({ code: 1, stdout: '' });
  expect(await start('russet', ['--no-such-flag']).done).toMatchObject({ code: 2, stdout: '' });
  expect((await start('russet', []).done).stderr).toMatch(/no display/);

  // Several times what a pipe holds, read by a program that is late.
  const long = `# Long\n\n${'crème brûlée '.repeat(30_000)}end`;
  await russet(['new'], { input: long });
  const piped = await start('sh', ['-c', 'russet cat Long | { sleep 1; cat; }']).done;
  expect(piped.stdout === `${long}\n`).toBe(true);

  writeFileSync(join(home, 'a file.md'), '# Imported\n\nquince');
  await russet(['import', 'a file.md']);
  expect(await russet(['search', 'quince'])).toContain('Imported');
  await russet(['export', 'exported']);
  expect(readdirSync(join(home, 'exported'), { recursive: true }).join()).toContain('Imported');

  const params = { name: 'createNote', arguments: { text: '# By an assistant' } };
  const input = `${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params })}\n`;
  const [{ text: id }] = JSON.parse(await russet(['mcp'], { input })).result.content;
  expect(await russet(['cat', id])).toBe('# By an assistant');

  const relay = start('russet', ['relay', '--port', '0', '--data-dir', 'relay']);
  await expect.poll(() => relay.stdout).toMatch(/^Listening on ws:.*\n/);
  const url = relay.stdout.trim().split(' ').at(-1);
  const token = readFileSync(/token is in (.*)/.exec(relay.stderr)[1], 'utf8').trim();
  const other = ['--data-dir', 'synced'];
  await russet([...other, 'new'], { input: 'Sent' });
  const sync = await start('russet', [...other, 'sync', '--relay', url, '--token', token]).done;
  expect(sync.code, sync.stderr).toBe(0);
  relay.child.kill('SIGTERM');
  expect((await relay.done).code).toBe(0);

  expect(readdirSync(dataDir)).not.toContain('chromium');
}

async function expectSandbox({ processes }) {
  const renderers = () => processes().filter(({ command }) => command.includes('--type=renderer'));
  await expect.poll(() => renderers().map((each) => each.hasSeccompFilter)).toContain(true);
  const browser = processes().find(({ command }) => !/--type=|--russet-run/.test(command));
  for (const { pidNamespaces, command } of renderers()) {
    expect(command).not.toContain('--no-sandbox');
    expect(pidNamespaces).toBeGreaterThan(browser.pidNamespaces);
  }
  return browser;
}

test('the .deb installs, serves an ordinary user, and leaves their notes when it goes', async () => {
  expect(whyNoInstallTest()).toBeUndefined();
  const out = tempDir();
  system(process.execPath, 'scripts/package.js', '--allow-fallback', '--quick', '--out', out);
  const deb = join(
    out,
    readdirSync(out).find((name) => name.endsWith('.deb')),
  );

  onTestFinished(() => void system('dpkg', '--purge', 'russet'));
  system('dpkg', '--install', deb);
  expect(whyNoInstallTest()).toMatch(/^Russet is installed here/);
  const executable = await checkContents();

  const user = createUser();
  await checkCommand(user);
  const root = createShell(tempDir());
  await root.russet(['new'], { input: 'As root' });
  expect(await root.russet(['ls'])).toContain('As root');

  const first = await user.openWindow(executable);
  await expectSandbox(user);
  await first.page.getByRole('button', { name: 'New Note', exact: true }).click();
  await first.page.keyboard.type('Orchard\nTyped in the window');
  await expect.poll(() => user.russet(['search', 'window'])).toContain('Orchard');
  await user.russet(['append', 'Orchard'], { input: 'Added by the command' });
  const both = /Typed in the window\s*Added by the command/;
  await see(first.page.getByRole('textbox', { name: 'Note' })).toHaveText(both);
  await first.quit();

  system('dpkg', '--install', deb);
  const second = await user.openWindow(executable);
  await second.page.getByRole('option', { name: 'Orchard' }).click();
  await see(second.page.getByRole('textbox', { name: 'Note' })).toHaveText(both);
  await second.quit();

  await expect.poll(user.processes).toEqual([]);
  const opened = user.start('russet', [], { env: { DISPLAY: process.env.DISPLAY } });
  const app = await expectSandbox(user);
  await expect.poll(() => readdirSync(user.dataDir)).toContain('socket.json');
  process.kill(app.pid, 'SIGTERM');
  expect((await opened.done).code).toBe(0);
  await expect.poll(user.processes).toEqual([]);

  const before = fingerprintFolder(user.dataDir);
  system('dpkg', '--purge', 'russet');
  expect(INSTALLED_PATHS.filter(isPresent)).toEqual([]);
  expect(before.map(([name]) => name)).toContain('russet.db');
  expect(fingerprintFolder(user.dataDir)).toEqual(before);
});
