import { expect, test } from 'vitest';
import { bin } from '../../../package.json';
import { createCli } from '../../support/cli.js';
import { eventually } from '../../support/devices.js';
import { seed } from '../../support/app.js';
import { startLocalNetwork } from '../../support/local-network.js';
import { startTestRelay } from '../../support/relay.js';

test('the command restores, makes a view-only link, moves, and cuts off a device', async () => {
  const [first, second] = [await startTestRelay(), await startTestRelay()];
  const [owner, restored, viewer] = [createCli(), createCli(), createCli()];
  expect((await owner.attempt(['recovery-key'])).stderr).toContain('Set up sync first');
  await owner(['new', '--folder', 'Trip'], 'Route');
  const setUp = await owner.attempt(['sync', '--relay', first.url, '--token', first.token]);
  expect(setUp.stderr).toMatch(/starts a new set of notes.*russet recovery-key/s);

  expect((await owner.attempt(['invite', '--view-only'])).code).toBe(2);
  await viewer(['join', await owner(['invite', 'Trip', '--view-only'])]);
  const refused = await viewer.attempt(['append', 'Route'], 'no');
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('viewing only')]);

  const key = await owner(['recovery-key']);
  await owner(['append', 'Route'], 'moved');
  await owner(['sync', '--relay', second.url, '--token', second.token]);
  await viewer(['sync']);
  expect(await viewer(['cat', 'Route', '--text'])).toBe('Route\nmoved');
  await first.close();
  await restored(['join', ...key.toLowerCase().split('-'), '--relay', second.url]);
  expect(await restored(['cat', 'Route', '--text'])).toBe('Route\nmoved');

  const reset = await restored.attempt(['invite', '--reset']);
  expect(reset.stderr).toMatch(/“Trip”.*recovery key has changed/s);
  await owner(['append', 'Route'], 'meanwhile');
  const stopped = await owner.attempt(['sync']);
  expect([stopped.code, stopped.stderr]).toEqual([1, expect.stringContaining('key was replaced')]);
  await owner(['join', reset.stdout.trim()]);
  await restored(['sync']);
  expect(await restored(['cat', 'Route', '--text'])).toBe('Route\nmoved\nmeanwhile');
  expect(await restored(['recovery-key'])).not.toBe(key);
}, 120_000);

test('a device and a guest find a hosting computer again after its address changes', async (context) => {
  const [desk, elsewhere] = await startLocalNetwork(context, '192.168.77.1', '192.168.77.2');
  const dataDir = await seed(
    async (host) => {
      await host.actions.startHosting({});
      await host.add('Route', await host.addFolder('Trip'));
    },
    { sync: { hosting: { host: '127.0.0.1', port: 0 } } },
  );
  const host = createCli(dataDir, bin.russet, desk.prefix);
  const [laptop, guest] = [0, 1].map(() => createCli(undefined, bin.russet, elsewhere.prefix));
  const hosting = host.start(['sync', '--watch']);
  await eventually(() => hosting.stderr).toContain('Up to date');
  await laptop(['join', await host(['invite'])]);
  await guest(['join', await host(['invite', 'Trip'])]);

  desk.setAddress('192.168.77.9');
  await laptop(['append', 'Route'], 'laptop');
  await laptop(['sync']);
  await guest(['append', 'Route'], 'guest');
  await guest(['sync']);
  const lines = async (cli) => (await cli(['cat', 'Route', '--text'])).split('\n').sort();
  expect(await lines(guest)).toEqual(['Route', 'guest', 'laptop']);
  await eventually(() => lines(host)).toEqual(['Route', 'guest', 'laptop']);
}, 120_000);
