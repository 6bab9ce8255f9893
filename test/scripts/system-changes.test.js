import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/setup/process.js';
import { TOOLS } from '../../scripts/test/tools.js';
import { commandIn, createCheckout, describeOnLinux, quote, SYSTEM_FOLDERS } from './checkout.js';

const isFile = (name) => name.startsWith('/');
const NAMES = TOOLS.map((tool) => tool.name);
const FILES = Object.fromEntries(NAMES.filter(isFile).map((path) => [path, '']));
const POSTGRES = ['initdb', 'pg_ctl', 'postgres'];
const INSTALL_TEST = 'desktop-install.test.js';

/** A Debian that has all that the tests use, but for the commands that it is `lacking`. */
function createDebian({ uid, lacking = [], id = 'debian' }) {
  const files = { ...FILES, '/etc/os-release': `ID=${id}\n` };
  const checkout = createCheckout({ uid, files, hidden: SYSTEM_FOLDERS });
  const commands = NAMES.filter((name) => !isFile(name));
  for (const name of [...commands, ...POSTGRES, 'sudo', 'dpkg-deb', 'useradd', 'userdel']) {
    checkout.addCommand(name);
  }
  checkout.addCommand('dpkg', 'exit 1');
  checkout.addCommand('apt-get');
  for (const name of lacking) rmSync(join(checkout.bin, name));
  return checkout;
}

describeOnLinux('npm test', () => {
  test.each([
    ['root', 0, ''],
    ['an ordinary user', 1000, 'sudo '],
  ])('tells %s all the tools that are missing, and installs none', async (_, uid, sudo) => {
    const checkout = createDebian({
      uid,
      lacking: ['xdotool', 'pdftotext', 'pdfimages', 'openssl'],
    });
    const { code, output } = await checkout.run('test', { env: { CI: 'true' }, answer: 'y\n' });
    expect(output).toContain('missing: openssl, xdotool, pdftotext, pdfimages.');
    expect(commandIn(output)).toBe(
      `${sudo}apt-get update && ${sudo}apt-get install -y openssl xdotool poppler-utils`,
    );
    expect(code).toBe(1);
    for (const name of ['apt-get', 'sudo', 'eslint']) expect(checkout.calls(name)).toEqual([]);
  });

  test('installs no library or display unasked either', async () => {
    const checkout = createDebian({ uid: 0, lacking: ['Xvfb'] });
    const withoutDisplay = await checkout.run('test package', { env: { DISPLAY: '' } });
    expect(commandIn(withoutDisplay.output)).toMatch(/install -y xvfb xauth$/);
    checkout.addCommand('ldd', "echo '\tlibnss3.so => not found'");
    const withoutLibrary = await checkout.run('test package');
    expect(commandIn(withoutLibrary.output)).toMatch(/install -y .*libnss3/);
    expect(checkout.calls('apt-get')).toEqual([]);
  });

  test('asks of the unit step only what that step needs', async () => {
    const checkout = createDebian({ uid: 1000, lacking: ['xdotool', 'strace'] });
    expect(await checkout.run('test unit search')).toMatchObject({ code: 0 });
    expect(checkout.calls('vitest')).toEqual(['vitest run --project unit* search']);
  });

  test('leaves out the test that installs the .deb, and says how to ask for it', async () => {
    const checkout = createDebian({ uid: 0 });
    const env = { CI: 'true', RUSSET_ALLOW_SYSTEM_CHANGES: 'true' };
    const { code, output } = await checkout.run('test package', { env });
    expect(output).toMatch(/installs the \.deb is not run: .*--allow-system-changes/);
    expect(checkout.calls('vitest')).toEqual([expect.stringContaining(INSTALL_TEST)]);
    expect(code).toBe(0);
  });

  test('in CI, installs what is missing', async () => {
    const checkout = createDebian({ uid: 0, lacking: ['xdotool', 'initdb'] });
    checkout.addCommand('Xvfb', 'echo 77\nexec sleep 60');
    checkout.linkCommands('sleep', 'cp');
    const provide = (name) => `cp "$PATH/sudo" "$PATH/${name}"`;
    const cases = `*xdotool) ${provide('xdotool')};; *postgresql) ${provide('initdb')};;`;
    checkout.addCommand('apt-get', `case "$*" in ${cases} esac`);
    const [, flags] = /^npm test -- (.*)$/m.exec(readFileSync(join(root, '.ci', 'run'), 'utf8'));
    const { code, output } = await checkout.run(`test ${flags}`);
    expect(code, output).toBe(0);
    const installs = checkout.calls('apt-get').filter((call) => call.includes('install'));
    expect(installs.map((call) => call.split(' ').at(-1))).toEqual(['xdotool', 'postgresql']);
    expect(checkout.calls('vitest')).toHaveLength(4);
    expect(checkout.calls('unshare').at(-1)).toMatch(/--project web$/);
    expect(checkout.calls('vitest').join()).not.toContain(flags);
    expect(output).not.toContain('makes a user');
  });

  test('asks for the browsers on Debian, and elsewhere says that their tests are left out', async () => {
    const machine = { uid: 1000, lacking: ['firefox-esr', 'chromium'] };
    const onDebian = await createDebian(machine).run('test web');
    expect(commandIn(onDebian.output)).toMatch(/install -y chromium firefox-esr$/);
    const onUbuntu = await createDebian({ ...machine, id: 'ubuntu' }).run('test web');
    expect(onUbuntu).toMatchObject({
      code: 0,
      output: expect.stringContaining('they need chromium, firefox-esr.'),
    });
  });

  test('finds its tools on Windows, which has no sh, and asks for none of Linux’s', async () => {
    const checkout = createCheckout({ platform: 'win32', uid: 1000 });
    for (const name of [
      'git',
      'openssl',
      'pdftotext',
      'pdftoppm',
      'pdfinfo',
      'pdfimages',
      ...POSTGRES,
    ])
      checkout.addCommand(`${name}.exe`);
    const options = { env: { PATH: `"${checkout.bin}"` } };
    expect((await checkout.run('test', options)).output).toContain('missing: sqlite3.');
    checkout.addCommand('sqlite3.exe');
    expect(await checkout.run('test', options)).toMatchObject({ code: 0 });
  });
});

describeOnLinux('npm start', () => {
  test('offers an ordinary user the libraries that Electron lacks', async () => {
    const checkout = createDebian({ uid: 1000 });
    const ldd = quote(join(checkout.bin, 'ldd'));
    checkout.addCommand('ldd', "echo '\tlibnss3.so => not found'");
    checkout.addCommand('sudo', `echo '#!/bin/sh' > ${ldd}`);
    const { code, output } = await checkout.run('start', { answer: 'y\n' });
    expect(output).toContain('libraries that are missing: libnss3.so');
    expect(checkout.calls('sudo').at(-1)).toMatch(/^sudo apt-get install -y .*libnss3/);
    expect(checkout.calls('electron')).toHaveLength(1);
    expect(code).toBe(0);
  });
});
