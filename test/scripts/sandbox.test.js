import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { bin } from '../../package.json';
import { isRoot, root } from '../../scripts/setup/process.js';
import {
  commandIn,
  createCheckout,
  describeOnLinux,
  findProgram,
  quote,
  writeProgram,
} from './checkout.js';

const UBUNTU = {
  uid: 1000,
  files: {
    '/proc/sys/user/max_user_namespaces': '60000\n',
    '/proc/sys/kernel/unprivileged_userns_clone': '1\n',
    '/proc/sys/kernel/apparmor_restrict_unprivileged_userns': '1\n',
  },
};

// As under Ubuntu 24.04's AppArmor: without a profile, a namespace is made but maps no user.
const RESTRICTED_UNSHARE = `[ "$HAS_PROFILE" ] && exit 0
case "$*" in *-Ur*) echo 'write failed /proc/self/uid_map' >&2; exit 1;; esac`;

function placeElectron(checkout, { hasProfile = false } = {}) {
  const asNode = `HAS_PROFILE=${hasProfile ? 'yes' : ''} exec ${quote(process.execPath)} "$@"`;
  const lines = [`[ "$ELECTRON_RUN_AS_NODE" ] && ${asNode}`, 'echo electron "$@" >> "$CALLS"'];
  writeProgram(checkout.electron, `#!/bin/sh\n${lines.join('\n')}\n`);
}

function createMachine(machine) {
  const checkout = createCheckout(machine);
  const helper = join(dirname(checkout.electron), 'chrome-sandbox');
  writeFileSync(helper, '', { mode: 0o755 });
  placeElectron(checkout);
  checkout.addCommand('sudo');
  return { ...checkout, helper };
}

function createUbuntu() {
  const checkout = createMachine(UBUNTU);
  checkout.addCommand('unshare', RESTRICTED_UNSHARE);
  return checkout;
}

/** Runs a script as an ordinary user whom the real kernel allows no more user namespaces. */
function withoutNamespaces() {
  const limit = 'echo 1 > /proc/sys/user/max_user_namespaces';
  const script = `${limit}; exec unshare -U --map-user=1000 --map-group=1000 "$@"`;
  const args = ['-Ur', '/bin/sh', '-c', script, 'sh'];
  const canConfine = spawnSync('unshare', [...args, 'true']).status === 0;
  // A machine that cannot make these two namespaces is already such a machine.
  return canConfine ? { prefix: ['unshare', ...args] } : { pretend: { uid: 1000 } };
}

/** Root's `sudo` does the real thing. Anyone else's lends the helper a real setuid file's bits. */
function allowSudo(checkout) {
  checkout.linkCommands('chown', 'chmod', 'ln');
  const lend = `ln -sf ${quote(findProgram('su'))} "$3"`;
  checkout.addCommand('sudo', isRoot ? 'exec "$@"' : lend);
}

const bothSteps = ({ helper }) => [`sudo chown root:root ${helper}`, `sudo chmod 4755 ${helper}`];

describeOnLinux('with no user namespaces', () => {
  test.each(['start', 'dev', 'test package', 'bench', 'russet open'])(
    '%s prints a command that a shell reads rightly, and starts nothing',
    async (line) => {
      const checkout = createMachine();
      checkout.linkCommands('unshare', 'true');
      const { prefix = [], pretend } = withoutNamespaces();
      const russetOpen = [...prefix, process.execPath, join(root, bin.russet), 'open'];
      const { code, output } = await (line === 'russet open'
        ? checkout.exec(russetOpen, { pretend })
        : checkout.run(line, { prefix, pretend }));

      expect(output).toContain('does not let Electron make user namespaces');
      expect(output).not.toContain('no-sandbox');
      expect(code).toBe(1);
      for (const name of ['electron', 'electron-vite', 'vitest', 'sudo']) {
        expect(checkout.calls(name)).toEqual([]);
      }
      await checkout.exec(['/bin/sh', '-c', commandIn(output)]);
      expect(checkout.calls('sudo')).toEqual(bothSteps(checkout));
    },
  );

  test('a yes at the terminal runs the step once, and the app opens in its sandbox', async () => {
    const checkout = createUbuntu();
    allowSudo(checkout);
    const first = await checkout.run('start', { answer: 'y\n' });
    expect(first.output).toMatch(/apparmor_restrict_unprivileged_userns is 1[^]*Run it now\?/);
    expect(first.code).toBe(0);

    expect(await checkout.run('start')).toEqual({ code: 0, output: '' });
    expect(checkout.calls('sudo')).toEqual(bothSteps(checkout));
    const launch = `electron ${checkout.folder}`;
    expect(checkout.calls('electron')).toEqual([launch, launch]);
  });

  test.each([
    ['no', 'n\n'],
    ['Enter', '\n'],
    ['Ctrl+D', '\x04'],
  ])('%s at the terminal changes nothing, and leaves the command', async (_, answer) => {
    const checkout = createUbuntu();
    const { code, output } = await checkout.run('start', { answer });
    expect(commandIn(output)).toMatch(/^sudo chown .* && sudo chmod 4755 /);
    expect(code).toBe(1);
    expect([...checkout.calls('sudo'), ...checkout.calls('electron')]).toEqual([]);
  });

  test.each([
    ['fails', 'exit 1', 'The command failed.'],
    ['has no effect', 'exit 0', 'is still not setuid root'],
  ])('a step that %s is reported, and the app is not started', async (_, sudo, message) => {
    const checkout = createUbuntu();
    checkout.addCommand('sudo', sudo);
    const { code, output } = await checkout.run('start', { answer: 'yes\n' });
    expect(output).toContain(message);
    expect(code).toBe(1);
    expect(checkout.calls('electron')).toEqual([]);
  });

  test('without sudo, the command uses su', async () => {
    const checkout = createUbuntu();
    rmSync(join(checkout.bin, 'sudo'));
    checkout.addCommand('su', 'exec /bin/sh -c "$4"');
    checkout.addCommand('chown');
    checkout.addCommand('chmod');
    const { output } = await checkout.run('start');
    await checkout.exec(['/bin/sh', '-c', commandIn(output)]);
    expect(checkout.calls('chown')).toEqual([`chown root:root ${checkout.helper}`]);
    expect(checkout.calls('chmod')).toEqual([`chmod 4755 ${checkout.helper}`]);
  });

  test('on a nosuid file system, no useless step is offered', async () => {
    const checkout = createUbuntu();
    checkout.addCommand('findmnt', 'echo rw,nosuid,nodev,relatime');
    const { code, output } = await checkout.run('start');
    expect(output).toMatch(/mounted nosuid[^]*RUSSET_ELECTRON/);
    expect(output).not.toContain('chmod');
    expect(code).toBe(1);
  });

  test.each([
    ['user/max_user_namespaces', '0'],
    ['kernel/unprivileged_userns_clone', '0'],
    ['kernel/apparmor_restrict_unprivileged_userns', '1'],
  ])('with no unshare to try, %s decides', async (path, value) => {
    const files = { ...UBUNTU.files, [`/proc/sys/${path}`]: `${value}\n` };
    const { code, output } = await createMachine({ uid: 1000, files }).run('start');
    expect(output).toContain(`(${path.replace('/', '.')} is ${value})`);
    expect(code).toBe(1);
  });
});

describeOnLinux('nothing is asked', () => {
  async function expectLaunch(checkout, line, flags = '') {
    expect(await checkout.run(line)).toMatchObject({ code: 0 });
    expect(checkout.calls('electron')).toEqual([`electron ${checkout.folder}${flags}`]);
  }

  test('where namespaces work', async () => {
    const checkout = createMachine({ uid: 1000 });
    checkout.addCommand('unshare');
    await expectLaunch(checkout, 'start');
  });

  test('of an Electron that has an AppArmor profile', async () => {
    const checkout = createUbuntu();
    placeElectron(checkout, { hasProfile: true });
    await expectLaunch(checkout, 'start');
  });

  test('of a launcher script, which has no helper beside it', async () => {
    const checkout = createUbuntu();
    rmSync(checkout.helper);
    await expectLaunch(checkout, 'start');
  });

  test('of root, for whom Chromium has no sandbox', async () => {
    await expectLaunch(createMachine({ ...UBUNTU, uid: 0 }), 'start', ' --no-sandbox');
  });

  test('of someone who turns the sandbox off themselves', async () => {
    await expectLaunch(createUbuntu(), 'start --no-sandbox', ' --no-sandbox');
  });
});

describeOnLinux('an Electron that aborts all the same', () => {
  test('is said to have, with its signal', async () => {
    const checkout = createCheckout();
    checkout.standIn(checkout.electron, 'kill -KILL $$');
    const { code, output } = await checkout.run('start');
    expect(output).toContain('electron was ended by SIGKILL');
    expect(code).toBe(1);
  });
});
