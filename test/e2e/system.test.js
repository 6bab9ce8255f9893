import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { whyNoUserNamespaces } from '../../scripts/setup/user-namespaces.js';
import { noteUrl } from '../../shared/richtext/addresses.js';
import { launch, MOD, see, seed } from '../support/app.js';
import { copy } from '../support/clipboard.js';
import { shareFolder, startDevice } from '../support/devices.js';
import { drop, writeFiles } from '../support/drop.js';
import { electronCommand } from '../support/electron.js';
import { startTestRelay, startWire } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import { checkThemes } from '../support/themes.js';

/** As the system does when a link is clicked while the app runs. */
function openAddress({ dataDir }, url) {
  const { executablePath, args } = electronCommand();
  return once(
    spawn(executablePath, [...args, '--data-dir', dataDir, url], { stdio: 'ignore' }),
    'exit',
  );
}

test('a link from outside shows its note, and an invite waits to be looked at', async () => {
  const wire = await startWire(await startTestRelay());
  const owner = await startDevice(wire);
  const { link } = await shareFolder(owner, await owner.addFolder('Choir'));
  owner.close();
  let id;
  const app = await launch({
    dataDir: await seed(async (host) => {
      id = await host.add('Linked');
      host.preferences.set('openNoteId', await host.add('Other'));
    }),
  });
  await see(app.editor).toHaveText('Other');
  await openAddress(app, noteUrl(id));
  await see(app.editor).toHaveText('Linked');

  const { attempts } = wire;
  await openAddress(app, link);
  await see(app.page.getByRole('textbox', { name: 'Link' })).toHaveValue(link);
  expect(wire.attempts).toBe(attempts);
  await app.press('Enter');
  await see(app.page.getByRole('dialog')).toContainText('Join “Choir”?');
});

test('the quick note’s link opens one, for a shortcut made in a Wayland desktop’s settings', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Other')) });
  const quick = await app.nextWindow(() => openAddress(app, 'russet://quick-note'));
  await see(quick.editor).toBeFocused();
  await quick.type('Ring Sam');
  await see(app.titles).toHaveText(['Ring Sam', 'Other']);
  if (process.platform !== 'linux') return;

  await app.electron.evaluate(() => (process.env.XDG_SESSION_TYPE = 'wayland'));
  await app.press(`${MOD}+,`);
  await app.page.getByLabel('Start a note from any app').check();
  await see(app.page.getByRole('dialog')).toContainText(/your desktop decides.*quick-note/s);
  await checkThemes(app, 'quick-note-wayland');
});

test('the log says what failed and where, with no words or secrets, and Help shows it', async () => {
  const app = await launch({ allowedErrors: /private words/ });
  await app.write('private words');
  await app.electron.evaluate(({ shell }) => {
    shell.showItemInFolder = (path) => void (globalThis.shown = path);
    console.error(
      'Could not try:',
      Object.assign(new Error('private words\n    at private.js:1:1'), { code: 'EIO' }),
    );
  });
  await app.page.evaluate(() =>
    window.russet.request('previewInvite', { link: 'russet://join/private' }),
  );
  await app.page.evaluate(() => console.error('private words'));

  await app.clickMenu('about');
  await see(app.page.getByRole('dialog', { name: 'About Russet' })).toContainText(app.dataDir);
  await checkThemes(app, 'about');
  await app.button('Show Log').click();
  await expect
    .poll(() => app.electron.evaluate(() => globalThis.shown))
    .toBe(join(app.dataDir, 'logs', 'russet.log'));
  const log = readFileSync(join(app.dataDir, 'logs', 'russet.log'), 'utf8');
  expect(log).toMatch(
    /Started: Russet \d.*Could not try: Error EIO.*previewInvite failed: Error < .*A page reported an error/s,
  );
  expect(log).not.toContain('private');
});

// Only Linux can show every system call of every process.
test.runIf(process.platform === 'linux')(
  'with sync off, no process reaches for the network',
  async () => {
    const [trace, wrapper] = ['trace', 'electron'].map((name) => join(tempDir(), name));
    const calls = 'connect,sendto,sendmsg,sendmmsg';
    const command = `exec strace -f --seccomp-bpf -qq -s 0 -e trace=${calls} -e signal=none -o "${trace}"`;
    const electron = process.env.RUSSET_ELECTRON;
    // A traced program cannot use the setuid helper, which is the only sandbox on some systems.
    const flags = whyNoUserNamespaces(electron) ? '--no-sandbox' : '';
    writeFileSync(wrapper, `#!/bin/sh\n${command} "${electron}" "$@" ${flags}\n`, {
      mode: 0o755,
    });
    vi.stubEnv('RUSSET_ELECTRON', wrapper);
    onTestFinished(vi.unstubAllEnvs);
    const relay = await startTestRelay();
    const remote = `http://127.0.0.1:${relay.port}`;
    const reached = () =>
      readFileSync(trace, 'utf8')
        .split('\n')
        .filter((line) => line.includes('sa_family=AF_INET'));

    const app = await launch({ env: { LANG: 'de_DE.UTF-8', LANGUAGE: 'de' } });
    await app.write(`Speling mistaeks ${remote}/link \n`);
    const html = `<p>Clip <img src="${remote}/a.png"><link rel="preconnect" href="${remote}"><iframe src="${remote}"></iframe></p>`;
    await copy(app, { text: 'Clip', html });
    await app.press(`${MOD}+V`);
    await see(app.editor).toContainText('Clip');
    await app.editor.getByRole('link').first().hover();
    await drop(app, app.list, writeFiles({ 'Page.html': html }));
    await see(app.note('Page')).toBeVisible();
    await app.clickMenu('syncSettings');
    await see(app.page.getByRole('dialog')).toBeVisible();
    expect(reached()).toEqual([]);

    // The trace does show a connection once the user asks for one.
    await app.page.evaluate((input) => window.russet.request('testRelay', input), {
      url: relay.url,
      token: relay.token,
    });
    await expect.poll(() => reached().join()).toContain(`htons(${relay.port})`);
  },
);
