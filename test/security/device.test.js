// Device links, and devices that are lost.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { callsOn } from '../../electron/cli/calls.js';
import { serveLocalSocket } from '../../electron/cli/local-socket.js';
import { bin } from '../../package.json';
import { createCli } from '../support/cli.js';
import {
  addDevice,
  append,
  eventually,
  keysOf,
  overviewOf,
  sortedTitles,
  startDevice,
  startFamily,
} from '../support/devices.js';
import { startHost } from '../support/host.js';
import { startStockServer, startTestRelay } from '../support/relay.js';
import { emptyRoom, moveTo } from './support.js';

test.runIf(process.platform === 'linux')(
  'at a terminal, `russet join` gives the notes to a device link’s maker only after a yes',
  async () => {
    const maker = await startDevice(await startTestRelay());
    await maker.actions.syncNow({});
    const link = await maker.actions.inviteDevice({});
    const host = startHost();
    await host.add('Diary');
    onTestFinished(await serveLocalSocket(host.dataDir, callsOn(host)));

    /** Resolves to all that the terminal showed. */
    async function joinAndAnswer(answer) {
      const line = `'${process.execPath}' ${bin.russet} join ${link}`;
      const child = spawn('script', ['-qec', line, '/dev/null'], {
        env: { ...process.env, RUSSET_DATA_DIR: host.dataDir },
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      const closed = once(child, 'close');
      let shown = '';
      child.stdout.setEncoding('utf8').on('data', (chunk) => (shown += chunk));
      await eventually(() => shown).toContain('[y/N]');
      child.stdin.write(`${answer}\r`);
      await closed;
      return shown;
    }

    expect(await joinAndAnswer('')).toMatch(/whoever made the link can read.*Nothing was joined/s);
    expect((await overviewOf(host)).status).toEqual({ state: 'off' });
    await joinAndAnswer('y');
    await eventually(maker.titles).toEqual(['Diary']);
  },
);

test('a cut-off closes the old space on the last five relays that were left', async () => {
  const relays = await Promise.all(Array.from({ length: 7 }, () => startTestRelay()));
  const owner = startHost();
  for (const relay of relays) await moveTo(owner, relay);
  const keys = keysOf(await owner.actions.inviteDevice({}));
  await owner.actions.cutOffDevices({});
  await owner.actions.syncNow({});

  const [oldest, ...others] = relays;
  for (const relay of others) {
    await expect(emptyRoom(relay, keys)).rejects.toThrow('has been replaced');
  }
  await expect(emptyRoom(oldest, keys)).resolves.toBeUndefined();
});

test.each([
  ['Russet’s relay', startTestRelay, false],
  ['the stock server', startStockServer, true],
])('a cut-off warns only if the relay cannot close a space: %s', async (_, start, isWarned) => {
  const owner = await startDevice(await start());
  onTestFinished(await serveLocalSocket(owner.dataDir, callsOn(owner)));
  const { code, stderr } = await createCli(owner.dataDir).attempt(['invite', '--reset']);
  expect(code, stderr).toBe(0);
  expect(stderr.includes('has not confirmed that it refuses the old key')).toBe(isWarned);
});

test('devices that a thief has cut off keep their notes, and can cut off again', async () => {
  const { owner, laptop: thief, diaryId } = await startFamily();
  await thief.actions.cutOffDevices({});
  await thief.actions.syncNow({});
  await eventually(async () => (await overviewOf(owner)).blocker).toBe('key-replaced');
  expect(await sortedTitles(owner)).toEqual(['Diary', 'Route']);

  await owner.actions.cutOffDevices({});
  await append(owner, diaryId, 'secret');
  const added = await addDevice(owner);
  expect(await sortedTitles(added)).toEqual(['Diary', 'Route']);
  expect(await added.read(diaryId)).toBe('Diary\nsecret');
  await thief.actions.syncNow({});
  expect(await thief.read(diaryId)).toBe('Diary');
});
